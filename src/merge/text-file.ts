import { isBlank, isLineEnd } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { bufferInput } from "../base/input.js";
import { enforce, MERGE_LIMIT } from "../base/limits.js";
import { Refusal } from "../base/refusal.js";
import { byteAt } from "../base/text.js";
import { decodeUtf16, detectEncoding, encodeUtf16, type Encoding } from "../base/utf16.js";
import { Document } from "../diagnostics/document.js";
import type { Report } from "../diagnostics/report.js";
import { endOfLine, pastLineEnd } from "../formats/key-lines.js";

export const WHOLE_TEMPLATE = "make the whole file a template";
export const SET_AND_REMOVED = "this key is both set and removed; put one of the two in an @else";
export const NO_BREAK_SPACE = "\xc2\xa0";

/** One side of a merge: its text, and how that was saved. */
export class TextFile {
  /** With no byte order mark, and no longer UTF-16. */
  readonly bytes: Buffer;
  readonly encoding: Encoding;
  readonly document: Document;
  /** That of the first line. */
  readonly lineEnd: string;
  hasErrors = false;
  private readonly mark: Buffer;
  private readonly report: Report;

  constructor(report: Report, name: string, content: Buffer) {
    enforce(MERGE_LIMIT, content.length);
    const stored = bufferInput(content);
    const encoding = detectEncoding(stored);
    const input = encoding === "bytes" ? stored : decodeUtf16(stored, encoding);
    const bytes = input.slice(input.bomLength(), input.size);
    if (bytes.includes(0)) {
      throw new Refusal(
        "encoding",
        "a file with NUL bytes cannot be merged; if it is UTF-16 with no byte order mark, save it as UTF-8",
      );
    }
    const end = endOfLine(bytes, 0);
    this.bytes = bytes;
    this.encoding = encoding;
    this.document = new Document(name, bufferInput(bytes));
    this.lineEnd =
      end === bytes.length ? "\n" : bytes.toString("latin1", end, pastLineEnd(bytes, end));
    this.mark = input.slice(0, input.bomLength());
    this.report = report;
  }

  /** Other text, saved as this file was. */
  encode(text: Buffer): Buffer {
    const marked = Buffer.concat([this.mark, text]);
    if (this.encoding === "bytes") return marked;
    const units = new Builder(MERGE_LIMIT);
    encodeUtf16((chunk) => units.add(chunk), this.encoding)(marked);
    return units.view();
  }

  error(offset: number, message: string): void {
    this.hasErrors = true;
    this.report.errorAt(this.document, offset, "merge", message);
  }

  warn(offset: number, message: string): void {
    this.report.warnAt(this.document, offset, "merge", message);
  }

  /** An editor shows a no-break space as a blank, and a reader may stumble over it lines later. */
  syntaxError(offset: number, message: string): void {
    if (this.hasErrors) return this.error(offset, message);
    const text = this.text(
      0,
      endOfLine(this.bytes, pastLineEnd(this.bytes, endOfLine(this.bytes, offset))),
    );
    let space = text.startsWith(NO_BREAK_SPACE, offset) ? offset : -1;
    for (const mark of [":", "\n", "-"]) {
      const index = text.lastIndexOf(mark + NO_BREAK_SPACE);
      if (space < 0 && index >= 0) space = index + 1;
    }
    if (space < 0) this.error(offset, message);
    else
      this.error(space, `${message}; a no-break space (U+00A0) stands here, so write a plain one`);
  }

  refuseNoBreakSpace(offset: number): void {
    this.error(offset, "a no-break space (U+00A0) is part of this key; write a plain space");
  }

  /** `difference` completes "only". */
  warnOfSpelling(offset: number, difference: string, isRemoval: boolean): void {
    const result = isRemoval ? "so it stays" : "so the file gets both";
    const advice = "if they are one setting, spell it in the template as it is here";
    this.warn(
      offset,
      `this key differs from the rendering's only ${difference}, ${result}; ${advice}`,
    );
  }

  /** The same file after an edit. */
  withText(text: Buffer): TextFile {
    return new TextFile(this.report, this.document.name, Buffer.concat([this.mark, text]));
  }

  lineFrom(start: number): string {
    return this.text(start, endOfLine(this.bytes, start));
  }

  at(index: number): number {
    return byteAt(this.bytes, index);
  }

  text(start: number, end: number): string {
    return this.bytes.toString("latin1", start, end);
  }

  /** The text's lines, without their ends. */
  lines(start: number, end: number): string[] {
    return this.text(start, end).split("\r\n").join("\n").split("\r").join("\n").split("\n");
  }

  isOneLine(start: number, end: number): boolean {
    for (let i = start; i < end; i++) {
      if (isLineEnd(this.bytes[i]!)) return false;
    }
    return true;
  }

  /** Where the blanks that end at `index` start. */
  blanksBefore(index: number): number {
    let start = index;
    while (isBlank(this.at(start - 1))) start--;
    return start;
  }

  /** The blanks before `index`, or undefined if more than blanks stand before it on its line. */
  indentationAt(index: number): string | undefined {
    const start = this.blanksBefore(index);
    return start === 0 || isLineEnd(this.at(start - 1)) ? this.text(start, index) : undefined;
  }
}
