/** `@merge`: sets a rendering's keys in an output that is already there. Nothing here touches the disk. */
import { enforce, MERGE_LIMIT } from "../base/limits.js";
import type { Output } from "../base/output.js";
import { Refusal } from "../base/refusal.js";
import { NO_BYTES, toBytes } from "../base/text.js";
import { findCharacter, isUtf8 } from "../base/utf8.js";
import { Report } from "../diagnostics/report.js";
import { dialectOf } from "../formats/key-lines.js";
import { type Format, formatOf } from "../template/escape/formats.js";
import { JsonWriter } from "../template/escape/json.js";
import type { Writer } from "../template/escape/writer.js";
import { YamlWriter } from "../template/escape/yaml.js";
import type { MergeMode } from "../template/tags/statement.js";
import { jsonStartOf, mergeJson } from "./json.js";
import { KeyPaths, readPaths } from "./key-paths.js";
import { checkOneLineEach } from "./lines/guard.js";
import { mergeLines } from "./lines/merge.js";
import { type LineFiles, LineReader } from "./lines/read.js";
import { BOM, Rendering } from "./rendering.js";
import { TextFile, WHOLE_TEMPLATE } from "./text-file.js";
import { mergeYaml } from "./yaml.js";

/** One merge. The template is rendered through `writerFor`, and then `result` gives the output. */
export class Merge {
  private readonly report: Report;
  private readonly path: string;
  private readonly label: string;
  private readonly mode: MergeMode;
  private format: Format;
  /** The output as it is stored, unless it is missing, and its text. */
  private stored: Buffer | undefined = undefined;
  private output: TextFile | undefined = undefined;
  private removed = new KeyPaths();
  private lines: LineFiles | undefined = undefined;
  private reader: LineReader | undefined = undefined;

  /** Messages show `label`, while `path`, which may hold a value, tells the format. */
  constructor(report: Report, path: string, label: string, mode: MergeMode) {
    this.report = report;
    this.path = path;
    this.label = label;
    this.mode = mode;
    this.format = formatOf(path);
  }

  /** A writer that lets no value add a key. `readOutput` is called once the rendering is whole. */
  writerFor(sink: Output, autoEscapes: boolean, readOutput: () => Buffer | undefined): Writer {
    return new Rendering(sink, (rendering) => {
      this.report.attempt(this.label, "read the output to merge into", () => {
        this.stored = readOutput();
        this.output = new TextFile(this.report, this.label, this.stored ?? NO_BYTES);
      });
      this.write(rendering, sink, autoEscapes);
    });
  }

  /** All the bytes that the output should have, or undefined once the reasons are reported. */
  async result(rendering: Buffer): Promise<Buffer | undefined> {
    const { report, label, output, stored, format, lines, mode } = this;
    if (output === undefined) return undefined;
    const checkpoint = report.checkpoint();
    let result = rendering;
    try {
      this.checkFormat();
      const text = lines === undefined ? rendering : marked(this.reader!.bytes);
      const update = new TextFile(report, `${label} (as rendered)`, text);
      const onlyMissing = mode === "merge-missing";
      let merged: Buffer;
      if (lines !== undefined) merged = mergeLines(output, update, lines, mode);
      else if (format === "json") merged = mergeJson(output, update, this.removed, onlyMissing);
      else merged = await mergeYaml(output, update, this.removed, onlyMissing);
      output.document.locateMarks();
      update.document.locateMarks();
      const isChanged = !merged.equals(output.bytes);
      if (
        lines !== undefined &&
        stored !== undefined &&
        isChanged &&
        !report.failedSince(checkpoint)
      )
        this.checkLines(merged, text);
      if (stored !== undefined) result = isChanged ? store(report, output, update, merged) : stored;
      else if (format === "json" && merged.length > 0) result = update.encode(merged);
      else if (format === "json" && this.removed.below.size > 0) result = toBytes("{}\n");
      enforce(MERGE_LIMIT, result.length);
    } catch (error) {
      report.blame(label, "merge", error as Error);
    }
    return !report.failedSince(checkpoint) ? result : undefined;
  }

  private write(rendering: Rendering, sink: Output, autoEscapes: boolean): void {
    const old = this.output?.bytes ?? NO_BYTES;
    const mayBeJson = this.format === "other" && dialectOf(this.path) === "common";
    const oldStart = mayBeJson ? jsonStartOf(old) : "other";
    const start = mayBeJson ? jsonStartOf(rendering.masked()) : "other";
    if (start === "object" || (start === "blank" && oldStart === "object")) this.format = "json";
    if (this.format === "json" || this.format === "yaml") {
      this.removed = readPaths(rendering.removals);
      if (this.format === "json") rendering.writeEscaped(new JsonWriter(sink), autoEscapes);
      else rendering.writeEscaped(new YamlWriter(sink), autoEscapes);
    } else if (this.format === "other" && checkOneLineEach(rendering.values)) {
      const reader = new LineReader(this.path, rendering, this.mode === "merge-lines");
      this.reader = reader;
      this.lines = reader.read(old, rendering);
      rendering.writeAsItIs();
    }
  }

  /** A new line may be read as part of its neighbour. If none is, a second merge changes nothing. */
  private checkLines(merged: Buffer, text: Buffer): void {
    const report = new Report();
    const output = new TextFile(report, "", marked(merged));
    const files = this.reader!.read(merged, undefined);
    const again = mergeLines(output, new TextFile(report, "", text), files, this.mode);
    if (!report.failed() && again.equals(merged)) return;
    const problem = "the merged lines would not read back as the template has them";
    throw new Refusal(
      "merge",
      `${problem}; indent the keys of each file alike, or ${WHOLE_TEMPLATE}`,
    );
  }

  private checkFormat(): void {
    const { format } = this;
    const name = format.toUpperCase();
    if (format === "xml" || format === "toml")
      throw new Refusal("merge", `@merge cannot edit ${name}; ${WHOLE_TEMPLATE}`);
    if (format !== "other" && this.mode === "merge-lines")
      throw new Refusal(
        "merge",
        `@merge lines cannot edit ${name}; use @merge, and set the whole list`,
      );
  }
}

/** The mark keeps the first bytes of a value from being taken for one. */
function marked(text: Buffer): Buffer {
  return Buffer.concat([toBytes(BOM), text]);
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
