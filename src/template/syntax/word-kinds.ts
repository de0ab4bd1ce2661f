/** How the kinds of word differ: where each ends, and what a backslash means in it. */
import { BAR, COLON, DOUBLE_QUOTE, isBlank, isOneOf, SLASH } from "../../base/ascii.js";
import type { Reading } from "./reading.js";

/** `search` is the pattern before a replacement; `quoted` and `comparand` belong to tags. */
export type WordKind =
  "word" | "pattern" | "search" | "replacement" | "number" | "quoted" | "comparand";

export function endsWord(reading: Reading, kind: WordKind, byte: number): boolean {
  if (kind === "quoted") return byte === DOUBLE_QUOTE;
  if (reading.sees(reading.syntax.closer)) return true;
  if (kind === "number") return byte === COLON || byte === BAR;
  if (kind === "search" && byte === SLASH) return true;
  return kind !== "comparand" && !reading.syntax.compose && reading.sees(" | ");
}

/** Blanks before a filter, or before a closer that allows them, are not part of the word. */
export function trimmedEnd(reading: Reading, kind: WordKind, textStart: number): number {
  const atCloser = kind !== "quoted" && reading.sees(reading.syntax.closer);
  const trims = atCloser ? reading.spaced || kind === "comparand" : reading.sees(" | ");
  let end = reading.offset;
  while (trims && end > textStart && isBlank(reading.input.at(end - 1))) end--;
  return end;
}

export function mayStandInNumber(reading: Reading, byte: number): boolean {
  if (byte === reading.trigger || byte === reading.bareTrigger) return true;
  return isOneOf(byte, " \t()+-0123456789");
}

export function takesBackslashes(kind: WordKind): boolean {
  return kind !== "word" && kind !== "comparand";
}

/** What a backslash and the character after it stand for. A pattern reads its own escapes. */
export function unescape(kind: WordKind, character: string): string {
  if (kind === "replacement") return character;
  if (kind !== "quoted") return `\\${character}`;
  const index = 'nrt"\\'.indexOf(character);
  return index < 0 ? `\\${character}` : '\n\r\t"\\'.charAt(index);
}
