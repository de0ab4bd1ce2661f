import {
  BACKSLASH,
  BAR,
  COLON,
  DOLLAR,
  isBlank,
  isDigit,
  isLineEnd,
  isNamePart,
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
    const hasBackslashes = this.syntax.escape === "backslash";
    let written = start - base;
    let index = bytes.indexOf(DOLLAR, searched - base);
    while (index >= 0 && index + 1 < bytes.length) {
      if (hasBackslashes && index > written && bytes[index - 1]! === BACKSLASH) break;
      const isPlaceholder = bytes[index + 1]! === LEFT_BRACE;
      const end = isPlaceholder ? this.write(bytes, written, index) : this.skipText(bytes, index);
      if (end === GIVE_UP) break;
      if (isPlaceholder) written = end;
      index = bytes.indexOf(DOLLAR, end);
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

  /** Past a `$` that is plainly text, as in `$(` or `$host`. A NUL after it may be UTF-16. */
  private skipText(bytes: Buffer, dollar: number): number {
    const next = bytes[dollar + 1]!;
    if (next === DOLLAR || next === 0 || (this.syntax.bare && isNamePart(next))) return GIVE_UP;
    for (let end = dollar + 1; end < bytes.length; end++) {
      if (isUpper(bytes[end]!)) break;
      if (!isNamePart(bytes[end]!)) return end;
    }
    return GIVE_UP;
  }

  /** Writes the text from `textStart` and the placeholder at `dollar`, and returns where that ends. */
  private write(bytes: Buffer, textStart: number, dollar: number): number {
    const limit = Math.min(bytes.length - 1, dollar + LONGEST_PLACEHOLDER);
    const nameStart = dollar + 2;
    let nameEnd = nameStart;
    while (nameEnd < limit && isNamePart(bytes[nameEnd]!)) nameEnd++;
    if (nameEnd === nameStart || isDigit(bytes[nameStart]!)) return GIVE_UP;
    const hasDefault =
      nameEnd + 2 <= limit && bytes[nameEnd]! === COLON && bytes[nameEnd + 1]! === MINUS;
    let closer = hasDefault ? nameEnd + 2 : nameEnd;
    while (hasDefault && closer < limit && isPlainInWord(bytes[closer]!)) closer++;
    if (bytes[closer]! !== RIGHT_BRACE) return GIVE_UP;

    const { syntax, output } = this;
    const name = bytes.toString("latin1", nameStart, nameEnd);
    if (syntax.only.length > 0 && !isSelected(syntax, name)) return GIVE_UP;
    let value: Buffer | undefined;
    try {
      value = this.variables.get(name);
    } catch (error) {
      if (error instanceof Refusal) return GIVE_UP;
      throw error;
    }
    const isThere = value !== undefined && value.length > 0;
    if (value === undefined && (!hasDefault || leavesUnset(syntax))) return GIVE_UP;
    if (!isThere && !hasDefault && syntax.noEmpty) return GIVE_UP;
    output.write(bytes, textStart, dollar);
    if (value !== undefined && isThere) output.write(value, 0, value.length);
    else if (hasDefault) output.write(bytes, nameEnd + 2, closer);
    return closer + 1;
  }
}

/** @hot */
function isPlainInWord(byte: number): boolean {
  return (
    byte !== RIGHT_BRACE &&
    byte !== DOLLAR &&
    byte !== LEFT_BRACE &&
    byte !== BAR &&
    !isLineEnd(byte)
  );
}
