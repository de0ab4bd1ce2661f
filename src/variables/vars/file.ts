/** `--vars`. A file's name says little about its format, so what is not JSON is tried as YAML. */
import { Refusal } from "../../base/refusal.js";
import { offsetOfUnit } from "../../base/utf8.js";
import type { Document } from "../../diagnostics/document.js";
import type { Report } from "../../diagnostics/report.js";
import { JsonRefusal, parseJson } from "../../formats/json.js";
import { openTextFile } from "../text-file.js";
import { type Define, Flattener } from "./flatten.js";
import { readYaml } from "./yaml.js";

export async function readVarsFile(
  name: string,
  content: Buffer,
  report: Report,
  define: Define,
): Promise<void> {
  const document = openTextFile(name, content, report);
  if (document === undefined) return;
  try {
    const notJson = readAsJson(document, report, define);
    if (notJson !== undefined) await readAsYaml(document, notJson, report, define);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report.error(name, error.kind, error.message);
  }
  document.locateMarks();
}

/** Returns the reason if the file is not JSON. */
function readAsJson(document: Document, report: Report, define: Define): JsonRefusal | undefined {
  const text = document.input.window;
  const complain = (offset: number, message: string): void =>
    report.errorAt(document, offset, "invalid-vars-file", message);
  try {
    new Flattener(text, false, define, complain).flatten(parseJson(text, "jsonc"));
  } catch (error) {
    if (!(error instanceof JsonRefusal)) throw error;
    if (error.fault === "syntax") return error;
    if (error.fault === "duplicate") complain(error.offset, `${error.key} is defined twice`);
    else report.errorAt(document, error.offset, error.kind, error.message);
  }
  return undefined;
}

async function readAsYaml(
  document: Document,
  notJson: JsonRefusal,
  report: Report,
  define: Define,
): Promise<void> {
  const text = document.input.window;
  const complain = (unit: number, message: string): void => {
    const offset = report.hasRoom() ? offsetOfUnit(text, unit) : 0;
    report.errorAt(document, offset, "invalid-vars-file", message);
  };
  const { root, faults, hasJsonComment } = await readYaml(text);
  if (hasJsonComment || (faults.length > 0 && beginsAsJson(text, notJson.offset))) {
    const note = hasJsonComment ? " (only JSON can have // and /* comments)" : "";
    report.errorAt(document, notJson.offset, "invalid-vars-file", notJson.message + note);
    return;
  }
  for (const { unit, message } of faults) complain(unit, message);
  if (faults.length === 0 && root !== undefined)
    new Flattener(text, true, define, complain).flatten(root);
}

/** Whether JSON's reading got as far as a quoted key, so that its complaint is the likelier help. */
function beginsAsJson(text: Buffer, end: number): boolean {
  const read = text.toString("latin1", 0, end);
  return read.includes("{") && read.includes('"', read.indexOf("{"));
}
