/** How the kinds of word differ: where each ends, and what a backslash means in it. */
import {
  BAR,
  COLON,
  DOUBLE_QUOTE,
  isBlank,
  isOneOf,
  SINGLE_QUOTE,
  SLASH,
  SPACE,
} from "../../base/ascii.js";
import type { Parser } from "./parser.js";

/**
 * `search` is the pattern before a replacement. In a tag, `rest` runs to the closer, and `term`
 * also stops at whatever could go on with a condition.
 */
export type WordKind =
  | "word"
  | "pattern"
  | "search"
  | "replacement"
  | "number"
  | "double-quoted"
  | "single-quoted"
  | "rest"
  | "term";

/** @hot */
export function endsWord(parser: Parser, kind: WordKind, byte: number): boolean {
  if (kind === "double-quoted") return byte === DOUBLE_QUOTE;
  if (kind === "single-quoted") return byte === SINGLE_QUOTE;
  if (parser.seesCloser()) return true;
  if (kind === "rest") return false;
  if (kind === "term") return isOneOf(byte, " \t()&|") && !parser.sees(parser.syntax.opener);
  if (kind === "number") return byte === COLON || byte === BAR;
  if (kind === "search" && byte === SLASH) return true;
  return byte === SPACE && !parser.syntax.compose && parser.sees(" | ");
}

/** Blanks before a filter, or before a closer that allows them, are not part of the word. */
export function trimmedEnd(parser: Parser, kind: WordKind, textStart: number): number {
  let end = parser.offset;
  if (end === textStart || !isBlank(parser.input.at(end - 1))) return end;
  if (kind === "double-quoted" || kind === "single-quoted") return end;
  const trims = parser.seesCloser() ? parser.allowsSpaces || kind === "rest" : parser.sees(" | ");
  while (trims && end > textStart && isBlank(parser.input.at(end - 1))) end--;
  return end;
}

export function mayStandInNumber(parser: Parser, byte: number): boolean {
  if (byte === parser.trigger || byte === parser.bareTrigger) return true;
  return isOneOf(byte, " \t()+-0123456789");
}

export function takesBackslashes(kind: WordKind): boolean {
  return kind !== "word" && kind !== "single-quoted" && kind !== "rest" && kind !== "term";
}

/** What a backslash and the character after it stand for. A pattern reads its own escapes. */
export function unescape(kind: WordKind, character: string): string {
  if (kind === "replacement") return character;
  if (kind !== "double-quoted") return `\\${character}`;
  const index = 'nrt"\\'.indexOf(character);
  return index < 0 ? `\\${character}` : '\n\r\t"\\'.charAt(index);
}
