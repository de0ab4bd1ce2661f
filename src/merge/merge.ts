/** `@merge`: sets a rendering's keys in an output that is already there. Nothing here touches the disk. */
import { enforce, MERGE_LIMIT } from "../base/limits.js";
import { Refusal } from "../base/refusal.js";
import { NO_BYTES } from "../base/text.js";
import { findCharacter, isUtf8 } from "../base/utf8.js";
import type { Report } from "../diagnostics/report.js";
import { dialectOf } from "../formats/key-lines.js";
import { formatOf } from "../template/escape/formats.js";
import { mergeJson } from "./json.js";
import { mergeLines } from "./lines.js";
import { TextFile } from "./text-file.js";
import { mergeYaml } from "./yaml.js";

/**
 * All the bytes that the output should have, or undefined once the reasons are reported. Messages
 * show `label`, while `path`, which may hold a value, picks the format.
 */
export async function mergeInto(
  report: Report,
  path: string,
  label: string,
  old: Buffer | undefined,
  rendering: Buffer,
  onlyMissing: boolean,
): Promise<Buffer | undefined> {
  const errorsBefore = report.errorCount;
  const format = formatOf(path);
  let result = rendering;
  try {
    if (format === "xml" || format === "toml") {
      const message = `@merge cannot edit ${format.toUpperCase()}; make the whole file a template`;
      throw new Refusal("merge", message);
    }
    const output = new TextFile(report, label, old ?? NO_BYTES);
    const update = new TextFile(report, `${label} (as rendered)`, rendering);
    let merged: Buffer;
    if (format === "yaml") merged = await mergeYaml(output, update, onlyMissing);
    else if (format === "json") merged = mergeJson(output, update, onlyMissing);
    else merged = mergeLines(output, update, dialectOf(path), onlyMissing);
    output.document.locateMarks();
    update.document.locateMarks();
    if (old !== undefined)
      result = merged.equals(output.bytes) ? old : store(report, output, update, merged);
    enforce(MERGE_LIMIT, result.length);
  } catch (error) {
    report.blame(label, "merge", error as Error);
  }
  return report.errorCount === errorsBefore ? result : undefined;
}

function store(report: Report, output: TextFile, update: TextFile, merged: Buffer): Buffer {
  if (output.encoding !== "bytes" && update.encoding === "bytes" && !isUtf8(update.bytes)) {
    throw new Refusal("encoding", "the rendering is not UTF-8, so it cannot be merged into UTF-16");
  }
  const isWide = findCharacter(update.bytes, (point) => point >= 0x80) >= 0;
  if (isWide && output.encoding === "bytes" && isUtf8(update.bytes) && !isUtf8(output.bytes)) {
    const message =
      "the file is not UTF-8, and the UTF-8 text that is merged into it is not converted";
    report.warn(output.document.name, "encoding", message);
  }
  return output.encode(merged);
}
