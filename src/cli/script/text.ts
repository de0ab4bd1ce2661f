import { BACKSLASH, isBlank } from "../../base/ascii.js";
import { bufferInput, type Input } from "../../base/input.js";
import { byteAt, toText } from "../../base/text.js";
import { characterLength } from "../../base/utf8.js";
import type { Position } from "../../diagnostics/document.js";
import type { Report } from "../../diagnostics/report.js";

const LF = 0x0a;
const SPACE = 0x20;

/** A script with its continued lines joined. All offsets count in the joined text. */
export class ScriptText {
  readonly path: string;
  readonly bytes: Buffer;
  readonly text: string;
  readonly input: Input;
  /** For each line of the file: where it starts, and how many blanks it has lost there. */
  private readonly starts: number[] = [];
  private readonly indents: number[] = [];

  /** `content` has LF line ends. */
  constructor(path: string, content: Buffer) {
    const joined = Buffer.alloc(content.length + 1);
    let length = 0;
    let isContinuation = false;
    for (let lineStart = 0; lineStart < content.length;) {
      const found = content.indexOf(LF, lineStart);
      const lineEnd = found < 0 ? content.length : found;
      let start = lineStart;
      let end = lineEnd;
      while (isContinuation && isBlank(byteAt(content, start))) start++;
      while (end > start && isBlank(content[end - 1]!)) end--;
      const isContinued = end > start && content[end - 1]! === BACKSLASH;
      if (isContinued) end--;
      while (end > start && isBlank(content[end - 1]!)) end--;
      this.starts.push(length);
      this.indents.push(start - lineStart);
      if (end > start) length += content.copy(joined, length, start, end);
      if (!isContinued || end > start) {
        joined[length] = isContinued ? SPACE : LF;
        length++;
      }
      isContinuation = isContinued;
      lineStart = lineEnd + 1;
    }
    this.path = path;
    this.bytes = joined.subarray(0, length);
    this.text = toText(this.bytes);
    this.input = bufferInput(this.bytes);
  }

  positionAt(offset: number): Position {
    const index = this.lineIndexAt(offset);
    let column = this.indents[index]! + 1;
    const end = Math.min(offset, this.bytes.length);
    for (let at = this.starts[index]!; at < end; at += characterLength(this.bytes, at)) column++;
    return { file: this.path, line: index + 1, column };
  }

  /** Where the next line of the file starts, even if it was joined to this one. */
  nextLineStart(offset: number): number {
    const next = this.lineIndexAt(offset) + 1;
    return next < this.starts.length ? this.starts[next]! : this.bytes.length;
  }

  error(offset: number, message: string, report: Report): void {
    report.within(this.positionAt(offset), () => report.error("", "usage", message));
  }

  warn(offset: number, message: string, report: Report): void {
    report.within(this.positionAt(offset), () => report.warn("", "doubtful-option", message));
  }

  private lineIndexAt(offset: number): number {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
