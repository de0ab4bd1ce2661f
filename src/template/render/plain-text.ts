/** Ways to look through a template's text for what was likely meant as a placeholder. */
import { isBlank, isLineEnd, isOneOf, isUpper, LEFT_BRACE } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import type { Code } from "../../base/refusal.js";
import { codeAt } from "../../base/text.js";
import { delimit, type Syntax } from "../syntax/syntax.js";

/** Only this much of a template is searched, so that a huge one does not pay for a warning. */
const SEARCHED_SIZE = 4 * 1024 * 1024;
/** How far along a line its context is read. A minified file is all one line. */
const REACH = 200;

/** Set nearly everywhere, so `$HOME` in a script is more likely the script's than ours. */
const AMBIENT_NAMES =
  " HOME HOSTNAME IFS LANG LANGUAGE LC_ALL LOGNAME MAIL OLDPWD PATH PS1 PWD SHELL SHLVL TERM TMPDIR TZ UID USER ";

export function isAmbient(name: string): boolean {
  return AMBIENT_NAMES.includes(` ${name} `);
}

export function isInCapitals(name: string): boolean {
  return isUpper(codeAt(name, 0)) && name === name.toUpperCase();
}

const ANY = -1;

/** The offset of the next `byte` from `start` on, or -1. */
export function findByte(input: Input, byte: number, start: number): number {
  return findByteAfter(input, ANY, byte, start);
}

/** The same, but it passes over those that it can see do not follow `before`. @hot */
export function findByteAfter(input: Input, before: number, byte: number, start: number): number {
  const end = Math.min(input.size, SEARCHED_SIZE);
  for (let offset = start; offset < end; offset = input.windowEnd) {
    input.reveal(offset);
    const { window, windowStart, windowEnd } = input;
    const bytes = window.subarray(offset - windowStart, windowEnd - windowStart);
    let index = bytes.indexOf(byte);
    while (before !== ANY && index > 0 && bytes[index - 1]! !== before)
      index = bytes.indexOf(byte, index + 1);
    if (index >= 0) return offset + index;
  }
  return -1;
}

export function findText(input: Input, text: string, start: number): number {
  let offset = findByte(input, text.charCodeAt(0), start);
  while (offset >= 0 && !input.matches(offset, text))
    offset = findByte(input, text.charCodeAt(0), offset + 1);
  return offset;
}

export function textBefore(input: Input, offset: number): string {
  let start = offset;
  const floor = Math.max(offset > REACH + 3 ? 0 : input.bomLength(), offset - REACH);
  while (start > floor && !isLineEnd(input.at(start - 1))) start--;
  return input.text(start, offset);
}

/** The text from `start` up to `closer`, or undefined unless that comes soon, on the line and before any `{`. */
export function textUpTo(input: Input, start: number, closer: string): string | undefined {
  for (let end = start; end < start + REACH && !isLineEnd(input.at(end)); end++) {
    if (input.matches(end, closer)) return input.text(start, end);
    if (input.at(end) === LEFT_BRACE) break;
  }
  return undefined;
}

/** Shipped configs show all kinds of syntax in their comments, where it does no harm. */
export function isInComment(input: Input, offset: number): boolean {
  const before = textBefore(input, offset);
  let start = 0;
  while (isBlank(codeAt(before, start))) start++;
  if (before.length === REACH || before.startsWith("#!", start)) return false;
  return (
    isOneOf(codeAt(before, start), "#;") ||
    before.startsWith("//", start) ||
    before.startsWith("-- ", start)
  );
}

/** The comment that silences a template's warnings of this code. */
export function silencerOf(syntax: Syntax, code: Code): string {
  return delimit(syntax, `@# ${code}`);
}

export function isSilenced(input: Input, code: Code): boolean {
  return findText(input, `@# ${code}`, 0) >= 0;
}
