/** `--vars`. A file's name says little about its format, so what is not JSON is tried as YAML. */
import { type Code, Refusal } from "../../base/refusal.js";
import { offsetOfUnit } from "../../base/utf8.js";
import type { Document } from "../../diagnostics/document.js";
import type { Report } from "../../diagnostics/report.js";
import { type JsonNode, JsonRefusal, parseJson } from "../../formats/json.js";
import { readYaml } from "../../formats/yaml.js";
import { openTextFile } from "../text-file.js";
import { type Define, Flattener } from "./flatten.js";
import { convertYaml } from "./yaml.js";

/** Where the file's variables go. */
export interface VarsTarget {
  readonly define: Define;
  /** An error hides which names the file sets, so using an unset one is no further error. */
  readonly loseAll: () => void;
}

export async function readVarsFile(
  name: string,
  content: Buffer,
  target: VarsTarget,
  report: Report,
): Promise<void> {
  const document = openTextFile(name, content, report);
  if (document === undefined) {
    target.loseAll();
    return;
  }
  const file = new VarsFile(document, target, report);
  try {
    file.flatten(parseJson(document.input.window, "jsonc"), false);
  } catch (error) {
    if (error instanceof JsonRefusal && error.fault === "syntax") await file.readAsYaml(error);
    else file.blame(error as Error);
  }
  document.locateMarks();
}

class VarsFile {
  private readonly document: Document;
  private readonly text: Buffer;
  private readonly target: VarsTarget;
  private readonly report: Report;

  constructor(document: Document, target: VarsTarget, report: Report) {
    this.document = document;
    this.text = document.input.window;
    this.target = target;
    this.report = report;
  }

  flatten(root: JsonNode, isYaml: boolean): void {
    new Flattener(this.text, isYaml, this.target.define, (position, message) =>
      this.error(isYaml ? this.offsetOf(position) : position, "invalid-vars-file", message),
    ).flatten(root);
  }

  async readAsYaml(notJson: JsonRefusal): Promise<void> {
    try {
      const document = await readYaml(this.text.toString("utf8"));
      const { root, faults, hasJsonComment } = convertYaml(document);
      if (hasJsonComment || (faults.length > 0 && this.beginsAsJson(notJson.offset))) {
        const note = hasJsonComment ? " (only JSON can have // and /* comments)" : "";
        this.error(notJson.offset, "invalid-vars-file", notJson.message + note);
      } else if (faults.length > 0) {
        for (const { offset, message } of faults)
          this.error(this.offsetOf(offset), "invalid-vars-file", message);
      } else if (root !== undefined) {
        this.flatten(root, true);
      }
    } catch (error) {
      this.blame(error as Error);
    }
  }

  blame(error: Error): void {
    if (!(error instanceof Refusal)) throw error;
    this.target.loseAll();
    if (!(error instanceof JsonRefusal))
      this.report.error(this.document.name, error.kind, error.message);
    else if (error.fault === "depth") this.error(error.offset, error.kind, error.message);
    else this.error(error.offset, "invalid-vars-file", `${error.key} is defined twice`);
  }

  /** Whether JSON's reading got as far as a quoted key, so that its complaint is the likelier help. */
  private beginsAsJson(end: number): boolean {
    const read = this.text.toString("latin1", 0, end);
    return read.includes("{") && read.includes('"', read.indexOf("{"));
  }

  private offsetOf(unit: number): number {
    return this.report.hasRoom() ? offsetOfUnit(this.text, unit) : 0;
  }

  private error(offset: number, code: Code, message: string): void {
    this.target.loseAll();
    this.report.errorAt(this.document, offset, code, message);
  }
}
