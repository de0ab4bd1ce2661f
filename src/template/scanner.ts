import { BACKSLASH, DOLLAR, isBlank, isLineEnd, isNamePart, isUpper } from "../base/ascii.js";
import type { Input } from "../base/input.js";
import type { Code } from "../base/refusal.js";
import { findEither } from "../base/text.js";
import type { Placeholder, Tag } from "./nodes.js";
import { readTag } from "./parse-tag.js";
import { readTrigger } from "./parse.js";
import { Reading } from "./reading.js";
import type { Syntax } from "./syntax.js";

/** What the scanner finds, in order. */
export interface ScanListener {
  /** The bytes from `start` up to `end` are text. */
  readonly text: (start: number, end: number) => void;
  readonly placeholder: (placeholder: Placeholder) => void;
  readonly tag: (tag: Tag) => void;
  /** A `$NAME` with a capital letter that is text, because `--bare` is off. */
  readonly bareName: (offset: number, name: string) => void;
  readonly error: (offset: number, code: Code, message: string) => void;
  readonly warning: (offset: number, code: Code, message: string) => void;
}

/** Goes through an input once, keeping nothing. A listener may move it, to loop or to stop. */
export class Scanner {
  readonly reading: Reading;
  watchesBareNames: boolean;
  private readonly input: Input;
  private textStart = 0;
  private checksEncoding = true;

  constructor(input: Input, syntax: Syntax) {
    this.input = input;
    this.reading = new Reading(input, syntax);
    this.watchesBareNames = !syntax.bare && !this.reading.spaced;
  }

  /** Where scanning goes on after the piece that the listener has been given. */
  position(): number {
    return this.textStart;
  }

  moveTo(offset: number): void {
    this.textStart = offset;
    this.reading.offset = offset;
  }

  run(listener: ScanListener): void {
    const { input, reading } = this;
    while (reading.offset < input.size) {
      input.reveal(reading.offset);
      const index = findEither(
        input.window,
        reading.offset - input.windowStart,
        input.windowEnd - input.windowStart,
        reading.trigger,
        reading.bareTrigger,
      );
      reading.offset = input.windowStart + index;
      if (reading.offset < input.windowEnd) this.scanTrigger(listener);
      else this.passWindow(listener);
    }
    this.passText(listener, input.size, input.size);
  }

  /** Hands on the window's text while it is loaded, but for what a tag or escape could still take. */
  private passWindow(listener: ScanListener): void {
    const input = this.input;
    const floor = Math.max(this.textStart, input.windowStart);
    let end = input.windowEnd;
    while (end > floor && (isBlank(input.at(end - 1)) || input.at(end - 1) === BACKSLASH)) end--;
    if (end === floor) return;
    listener.text(this.textStart, end);
    this.textStart = end;
  }

  private passText(listener: ScanListener, end: number, resume: number): void {
    if (end > this.textStart) listener.text(this.textStart, end);
    this.moveTo(resume);
  }

  private scanTrigger(listener: ScanListener): void {
    const reading = this.reading;
    const start = reading.offset;
    const found = readTrigger(reading, this.textStart);
    const placeholder = reading.placeholder;
    if (found === "placeholder" && placeholder !== undefined) {
      this.passText(listener, start, reading.offset);
      listener.placeholder(placeholder);
    } else if (found === "tag") {
      this.scanTag(listener, start);
    } else if (found === "failure") {
      this.reportFailure(listener, "invalid-placeholder");
    } else if (reading.textEnd < reading.offset) {
      this.passText(listener, reading.textEnd, reading.offset);
    } else if (reading.offset === start + 1 && this.input.at(start) === DOLLAR) {
      this.checkLoneDollar(listener, start);
    }
    if (reading.doubts.length === 0) return;
    for (const { offset, code, message } of reading.doubts.splice(0, reading.doubts.length)) {
      if (found === "placeholder" || found === "tag") listener.warning(offset, code, message);
    }
  }

  private scanTag(listener: ScanListener, start: number): void {
    const { input, reading } = this;
    const tag = readTag(reading, start);
    if (!tag.valid) {
      this.reportFailure(listener, "invalid-block");
      listener.tag(tag);
      return;
    }
    const end = reading.offset;
    let lineStart = start;
    while (isBlank(input.at(lineStart - 1))) lineStart--;
    reading.skipBlanks();
    const isFirst =
      isLineEnd(input.at(lineStart - 1)) || (lineStart <= 3 && lineStart === input.bomLength());
    const isLast =
      reading.skip("\r\n") || reading.skip("\n") || reading.skip("\r") || reading.peek() < 0;
    if (isFirst && isLast) this.passText(listener, lineStart, reading.offset);
    else this.passText(listener, start, end);
    listener.tag(tag);
  }

  private reportFailure(listener: ScanListener, usualCode: Code): void {
    const reading = this.reading;
    const { fault, offset, message } = reading.failure;
    if (fault === "limit") {
      listener.error(offset, "limit", message);
      reading.skipWhile((byte) => !isLineEnd(byte));
      this.moveTo(reading.offset);
      return;
    }
    if (fault === "filter") listener.error(offset, "invalid-filter", message);
    else if (usualCode === "invalid-block") listener.error(offset, usualCode, message);
    else
      listener.error(
        offset,
        usualCode,
        `invalid placeholder: ${message}; ${waysOut(reading.syntax)}`,
      );
    this.moveTo(offset + reading.syntax.opener.length);
  }

  /** Two likely slips: `$NAME` without `--bare`, and UTF-16 without its byte order mark. */
  private checkLoneDollar(listener: ScanListener, start: number): void {
    const input = this.input;
    if (input.at(start + 1) === 0 && this.checksEncoding) {
      if (!input.matches(start, "$\0{\0") && !input.matches(start, "$\0\0\0{")) return;
      this.checksEncoding = false;
      listener.error(
        start,
        "encoding",
        "this looks like UTF-16 or UTF-32 with no byte order mark; save it as UTF-8",
      );
    }
    if (!this.watchesBareNames) return;
    let end = start + 1;
    let hasCapital = false;
    for (; isNamePart(input.at(end)); end++) hasCapital = hasCapital || isUpper(input.at(end));
    if (hasCapital) listener.bareName(start, input.text(start + 1, end));
  }
}

function waysOut(syntax: Syntax): string {
  if (syntax.compose) return "write $${ for a literal ${, or put the value in single quotes";
  const only = "name the variables to replace with --only";
  if (syntax.escape === "none") return only;
  return `write ${syntax.escape === "dollar" ? "$" : "\\"}\${ for a literal \${, or ${only}`;
}
