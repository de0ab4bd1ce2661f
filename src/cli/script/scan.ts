/** Finds a line's quotes, placeholders and comment. The template parser says where a placeholder ends. */
import {
  BACKSLASH,
  DOLLAR,
  DOUBLE_QUOTE,
  HASH,
  isBlank,
  isLetter,
  LEFT_BRACE,
  LF,
  SINGLE_QUOTE,
} from "../../base/ascii.js";
import { byteAt } from "../../base/text.js";
import { Failure, Placeholder, Tag } from "../../template/syntax/nodes.js";
import type { Parser } from "../../template/syntax/parser.js";
import { readTrigger } from "../../template/syntax/placeholder.js";
import type { ScriptText } from "./text.js";

const NO_QUOTE = 0;
const BACKTICK = 0x60;

/** The rest of a line. The lists hold offsets. */
export class Scan {
  readonly start: number;
  /** Where it ends, before any blanks and comment, and where the next line starts. */
  end = 0;
  next = 0;
  /** Each opening quote, and then its closing one. */
  readonly quotes: number[] = [];
  /** Those outside quotes and placeholders. */
  readonly blanks: number[] = [];
  /** Each `$` and backtick outside single quotes, also in placeholders. */
  readonly dollars: number[] = [];

  constructor(start: number) {
    this.start = start;
  }
}

/** In a CMD every quote counts. In other values, an apostrophe or a quote that is not closed is text. */
export function scanLine(
  script: ScriptText,
  parser: Parser,
  start: number,
  isCommand: boolean,
): Scan {
  const { bytes } = script;
  const scan = new Scan(start);
  let quote = NO_QUOTE;
  let at = start;
  while (at < bytes.length && bytes[at]! !== LF) {
    const byte = bytes[at]!;
    let next = at + 1;
    if (byte === quote) {
      quote = NO_QUOTE;
      scan.quotes.push(at);
    } else if (quote === SINGLE_QUOTE) {
      // Nothing but the closing quote has a meaning here.
    } else if (byte === DOLLAR || byte === BACKTICK) {
      if (byte === DOLLAR) next = endOfPlaceholder(bytes, parser, at);
      scan.dollars.push(at);
      for (let inner = at + 1; inner < next; inner++)
        if (bytes[inner]! === DOLLAR) scan.dollars.push(inner);
    } else if (quote === DOUBLE_QUOTE) {
      const escaped = byte === BACKSLASH ? byteAt(bytes, next) : -1;
      if (escaped === BACKSLASH && isCommand) next++;
      else if (escaped === DOUBLE_QUOTE && (isCommand || isClosed(bytes, next))) next++;
    } else if (byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE) {
      if (isCommand || (!isApostrophe(bytes, at) && isClosed(bytes, at))) quote = byte;
      if (quote !== NO_QUOTE) scan.quotes.push(at);
    } else if (isBlank(byte)) {
      scan.blanks.push(at);
    } else if (byte === HASH && isBlank(byteAt(bytes, at - 1))) {
      break;
    }
    at = next;
  }
  scan.next = byteAt(bytes, at) === HASH ? script.nextLineStart(at) : at + 1;
  while (at > start && isBlank(bytes[at - 1]!)) at--;
  scan.end = at;
  while (scan.blanks.length > 0 && scan.blanks[scan.blanks.length - 1]! >= at) scan.blanks.pop();
  return scan;
}

/** Past the placeholder, tag or escape at `start`. What is wrong with one is reported later. */
function endOfPlaceholder(bytes: Buffer, parser: Parser, start: number): number {
  const next = byteAt(bytes, start + 1);
  if (next === DOLLAR) return start + 2;
  if (next !== LEFT_BRACE) return start + 1;
  const node = readTrigger(parser, start, start);
  const { end } = node;
  if (node instanceof Placeholder || node instanceof Tag) return end;
  // Past a limit the line is given up, as in a template.
  const lineEnd = node instanceof Failure && node.fault === "limit" ? bytes.indexOf(LF, start) : -1;
  return lineEnd < 0 ? start + 1 : lineEnd;
}

function isApostrophe(bytes: Buffer, at: number): boolean {
  const isInWord = isLetter(byteAt(bytes, at - 1)) && isLetter(byteAt(bytes, at + 1));
  return isInWord && bytes[at]! === SINGLE_QUOTE;
}

/** Whether the quote at `start` comes again on its line. */
function isClosed(bytes: Buffer, start: number): boolean {
  let at = start + 1;
  while (at < bytes.length && bytes[at]! !== LF && bytes[at]! !== bytes[start]!) at++;
  return byteAt(bytes, at) === bytes[start]!;
}
