/** Holds back a rendering until all of it is known, since only then is its format known. */
import { BACKSLASH } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { MERGE_LIMIT } from "../base/limits.js";
import type { Output } from "../base/output.js";
import { type DataWriter, STAND_IN, type Value, Writer } from "../template/escape/writer.js";

export const BOM = "\xef\xbb\xbf";

/** A value, or the key of a `@remove`, and its place in the text. */
export interface Placed {
  readonly start: number;
  readonly end: number;
  readonly value: Value;
  /** The escaping filter that it went through, or "". */
  readonly filter: string;
}

export class Rendering extends Writer {
  readonly values: Placed[] = [];
  readonly removals: Placed[] = [];
  private readonly content = new Builder(MERGE_LIMIT);
  private readonly onFinish: (rendering: Rendering) => void;

  constructor(output: Output, onFinish: (rendering: Rendering) => void) {
    super(output);
    this.onFinish = onFinish;
  }

  override text(bytes: Buffer, start: number, end: number): void {
    const mayHaveMark = this.content.length === 0 && end - start >= BOM.length;
    const hasMark = mayHaveMark && bytes.toString("latin1", start, start + BOM.length) === BOM;
    if (hasMark) this.putText(BOM);
    this.content.addRange(bytes, hasMark ? start + BOM.length : start, end);
  }

  override value(value: Value): void {
    this.filtered(value, "");
  }

  override filtered(value: Value, filter: string): void {
    const start = this.content.length;
    this.content.add(value.bytes);
    this.values.push({ start, end: this.content.length, value, filter });
  }

  override remove(key: Value): void {
    const start = this.content.length;
    this.removals.push({ start, end: start, value: key, filter: "" });
  }

  override finish(): void {
    this.onFinish(this);
    this.output.flush();
  }

  /** With its values as they are, and no byte order mark. */
  bytes(): Buffer {
    return this.content.view();
  }

  /**
   * With letters in the places of the values, so that it shows only the template's own syntax. With
   * `raw` the template asks for a value that is syntax, and `shell` gives one closed word.
   */
  masked(): Buffer {
    const masked = Buffer.concat([this.bytes()]);
    for (const { start, end, filter } of this.values) {
      let first = filter === "raw" || filter === "shell" ? end : start;
      while (first > start && masked[first - 1]! === BACKSLASH) first--;
      for (let i = first; i < end; i++) masked[i] = STAND_IN;
    }
    return masked;
  }

  writeAsItIs(): void {
    this.put(this.bytes());
  }

  /** Escapes each value for its place. Without `--auto-escape`, one that can stand unquoted does. */
  writeEscaped(escaper: DataWriter, autoEscapes: boolean): void {
    const bytes = this.bytes();
    let written = 0;
    for (const { start, end, value, filter } of this.values) {
      if (filter === "raw") continue;
      escaper.text(bytes, written, start);
      escaper.keepsSpelling = filter !== "" || !autoEscapes;
      escaper.value(value);
      written = end;
    }
    escaper.text(bytes, written, bytes.length);
    escaper.finish();
  }
}
