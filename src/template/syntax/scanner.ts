import { BACKSLASH, DOLLAR, isBlank, isLineEnd, isNamePart } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import type { Code } from "../../base/refusal.js";
import type { Placeholder, Tag } from "./nodes.js";
import { readTag } from "./parse-tag.js";
import { readTrigger } from "./parse.js";
import { Reading } from "./reading.js";
import type { Syntax } from "./syntax.js";

/** What the scanner finds, in order. */
export interface ScanListener {
  /** May deal with the start of the window itself. If so, it leaves the scanner on a trigger or at the window's end. */
  readonly skim: () => boolean;
  /** The bytes from `start` up to `end` are text. */
  readonly text: (start: number, end: number) => void;
  readonly placeholder: (placeholder: Placeholder) => void;
  readonly tag: (tag: Tag) => void;
  /** A `$word` that is text, because `--bare` is off. */
  readonly word: (start: number, end: number) => void;
  readonly error: (offset: number, code: Code, message: string) => void;
  readonly warning: (offset: number, code: Code, message: string) => void;
}

const MOST_PIECES = 10000;

/** A placeholder or a tag, and the text before it. */
interface Piece {
  readonly textStart: number;
  readonly textEnd: number;
  readonly resume: number;
  readonly placeholder: Placeholder | undefined;
  readonly tag: Tag | undefined;
}

/** Goes through an input once, keeping nothing. A listener may move it, to loop or to stop. */
export class Scanner {
  readonly reading: Reading;
  private readonly input: Input;
  private textStart = 0;
  private checksEncoding = true;
  /** What was parsed at each trigger, kept once a loop has come round. */
  private readonly pieces = new Map<number, Piece>();
  private keepsPieces = false;

  constructor(input: Input, syntax: Syntax) {
    this.input = input;
    this.reading = new Reading(input, syntax);
  }

  /** Where scanning goes on after the piece that the listener has been given. */
  position(): number {
    return this.textStart;
  }

  moveTo(offset: number): void {
    this.textStart = offset;
    this.reading.offset = offset;
  }

  rewindTo(offset: number): void {
    this.keepsPieces = true;
    this.moveTo(offset);
  }

  run(listener: ScanListener): void {
    const { input, reading } = this;
    while (reading.offset < input.size) {
      input.reveal(reading.offset);
      if (this.textStart < input.windowStart || !listener.skim()) this.skipToTrigger();
      if (reading.offset < input.windowEnd) this.scanTrigger(listener);
      else this.passWindow(listener);
    }
    this.passText(listener, input.size, input.size);
  }

  private skipToTrigger(): void {
    const { input, reading } = this;
    const { trigger, bareTrigger } = reading;
    const rest = input.window.subarray(
      reading.offset - input.windowStart,
      input.windowEnd - input.windowStart,
    );
    const index =
      trigger === bareTrigger ? rest.indexOf(trigger) : findEither(rest, trigger, bareTrigger);
    reading.offset += index < 0 ? rest.length : index;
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
    if (this.keepsPieces && this.passKeptPiece(listener, start)) return;
    const found = readTrigger(reading, this.textStart);
    const placeholder = reading.placeholder;
    if (found === "placeholder" && placeholder !== undefined) {
      if (this.keepsPieces) this.keep(start, start, reading.offset, placeholder, undefined);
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

  private keep(
    start: number,
    textEnd: number,
    resume: number,
    placeholder: Placeholder | undefined,
    tag: Tag | undefined,
  ): void {
    if (this.pieces.size < MOST_PIECES)
      this.pieces.set(start, { textStart: this.textStart, textEnd, resume, placeholder, tag });
  }

  private passKeptPiece(listener: ScanListener, start: number): boolean {
    const piece = this.pieces.get(start);
    // A backslash escape comes to the same trigger twice, with different text before it.
    if (piece === undefined || piece.textStart !== this.textStart) return false;
    const { placeholder, tag } = piece;
    this.passText(listener, piece.textEnd, piece.resume);
    if (placeholder !== undefined) listener.placeholder(placeholder);
    if (tag !== undefined) listener.tag(tag);
    return true;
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
    const textEnd = isFirst && isLast ? lineStart : start;
    const resume = isFirst && isLast ? reading.offset : end;
    if (this.keepsPieces) this.keep(start, textEnd, resume, undefined, tag);
    this.passText(listener, textEnd, resume);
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
    if (this.reading.syntax.bare || this.reading.spaced) return;
    let end = start + 1;
    while (isNamePart(input.at(end))) end++;
    if (end > start + 1) listener.word(start, end);
  }
}

function waysOut(syntax: Syntax): string {
  if (syntax.compose) return "write $${ for a literal ${, or put the value in single quotes";
  const only = "name the variables to replace with --only";
  if (syntax.escape === "none") return only;
  return `write ${syntax.escape === "dollar" ? "$" : "\\"}\${ for a literal \${, or ${only}`;
}

function findEither(bytes: Buffer, first: number, second: number): number {
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! === first || bytes[i]! === second) return i;
  }
  return -1;
}
