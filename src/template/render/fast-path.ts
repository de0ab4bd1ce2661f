import {
  BACKSLASH,
  BAR,
  COLON,
  DOLLAR,
  isBlank,
  isDigit,
  isLineEnd,
  isNamePart,
  isNameStart,
  isUpper,
  LEFT_BRACE,
  MINUS,
  RIGHT_BRACE,
} from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import type { Output } from "../../base/output.js";
import { Refusal } from "../../base/refusal.js";
import type { Variables } from "../evaluate/scope.js";
import { isSelected, leavesUnset, type Syntax } from "../syntax/syntax.js";

/** Far below the limit on a placeholder's length, which is the parser's to enforce. */
const LONGEST_PLACEHOLDER = 4096;
const GIVE_UP = -1;
/** Empty, and told from each other and from a value by identity. */
const UNSET: Buffer = Buffer.alloc(0);
const REFUSED: Buffer = Buffer.alloc(0);

/**
 * Most of a real config is text, `${NAME}` and `${NAME:-text}`. This writes those straight from the
 * window, with no nodes, and stops at anything else, or at anything to report.
 * @hot
 */
export class FastPath {
  hasReplaced = false;
  private readonly syntax: Syntax;
  private readonly variables: Variables;
  private readonly output: Output;

  constructor(syntax: Syntax, variables: Variables, output: Output) {
    this.syntax = syntax;
    this.variables = variables;
    this.output = output;
  }

  /** Writes from `start` on, where nothing starts before `searched`. Returns how far it got. */
  run(input: Input, start: number, searched: number): number {
    input.reveal(searched);
    const base = input.windowStart;
    if (start < base || searched >= input.windowEnd) return start;
    const bytes = input.window.subarray(0, input.windowEnd - base);
    const { syntax, variables, output } = this;
    const hasBackslashes = syntax.escape === "backslash";
    const isSelective = syntax.only.length > 0;
    let written = start - base;
    let index = bytes.indexOf(DOLLAR, searched - base);
    for (let end = 0; index >= 0 && index + 1 < bytes.length; index = bytes.indexOf(DOLLAR, end)) {
      if (hasBackslashes && index > written && bytes[index - 1]! === BACKSLASH) break;
      if (bytes[index + 1]! !== LEFT_BRACE) {
        end = skipText(bytes, index, syntax.bare);
        if (end === GIVE_UP) break;
        continue;
      }
      const nameEnd = endOfName(bytes, index + 2);
      const closer = nameEnd === GIVE_UP ? GIVE_UP : findCloser(bytes, nameEnd);
      if (closer === GIVE_UP || closer - index > LONGEST_PLACEHOLDER) break;
      const name = bytes.toString("latin1", index + 2, nameEnd);
      if (isSelective && !isSelected(syntax, name)) break;
      const value = valueOf(variables, name);
      if (value === REFUSED) break;
      const isThere = value.length > 0;
      if (!isThere && !mayBeBlank(syntax, value === UNSET, closer > nameEnd)) break;
      output.write(bytes, written, index);
      if (isThere) output.write(value, 0, value.length);
      else output.write(bytes, nameEnd + 2, closer);
      end = closer + 1;
      written = end;
    }
    if (written > start - base) this.hasReplaced = true;
    let stop = index < 0 ? bytes.length : index;
    // A tag may yet take the blanks before it, and an escape the backslashes.
    const isAtEnd = base + stop === input.size;
    while (
      !isAtEnd &&
      stop > written &&
      (isBlank(bytes[stop - 1]!) || bytes[stop - 1]! === BACKSLASH)
    )
      stop--;
    this.output.write(bytes, written, stop);
    return base + stop;
  }
}

/** Past a `$` that is plainly text, as in `$(` or `$host`. A NUL after it may be UTF-16. @hot */
function skipText(bytes: Buffer, dollar: number, isBare: boolean): number {
  const next = bytes[dollar + 1]!;
  if (next === DOLLAR || next === 0 || (isBare && isNamePart(next))) return GIVE_UP;
  for (let end = dollar + 1; end < bytes.length; end++) {
    if (isUpper(bytes[end]!)) break;
    if (!isNamePart(bytes[end]!)) return end;
  }
  return GIVE_UP;
}

/** A name's end, if a byte follows it. @hot */
function endOfName(bytes: Buffer, start: number): number {
  for (let end = start; end < bytes.length; end++) {
    const byte = bytes[end]!;
    if (isNameStart(byte) || (end > start && isDigit(byte))) continue;
    return end > start ? end : GIVE_UP;
  }
  return GIVE_UP;
}

/** The `}` that is at `nameEnd`, or after a default of plain text there. @hot */
function findCloser(bytes: Buffer, nameEnd: number): number {
  const next = bytes[nameEnd]!;
  if (next === RIGHT_BRACE) return nameEnd;
  if (next !== COLON || nameEnd + 1 === bytes.length || bytes[nameEnd + 1]! !== MINUS)
    return GIVE_UP;
  for (let end = nameEnd + 2; end < bytes.length; end++) {
    const byte = bytes[end]!;
    if (byte === RIGHT_BRACE) return end;
    if (byte === DOLLAR || byte === LEFT_BRACE || byte === BAR || isLineEnd(byte)) break;
  }
  return GIVE_UP;
}

/** @hot */
function valueOf(variables: Variables, name: string): Buffer {
  try {
    return variables.get(name) ?? UNSET;
  } catch (error) {
    if (error instanceof Refusal) return REFUSED;
    throw error;
  }
}

/** Whether a placeholder with no value gives its default or nothing, with no fault to report. @hot */
function mayBeBlank(syntax: Syntax, isUnset: boolean, hasDefault: boolean): boolean {
  return isUnset ? hasDefault && !leavesUnset(syntax) : hasDefault || !syntax.noEmpty;
}
