/** What a value's text means to conditions, loops and filters. */
import { DOUBLE_QUOTE, isSpace, SINGLE_QUOTE } from "../../base/ascii.js";
import { toText } from "../../base/text.js";

export function isTrueWord(value: Buffer): boolean {
  return isWordIn(value, ["1", "true", "yes", "on"]);
}

export function isFalseWord(value: Buffer): boolean {
  return isWordIn(value, ["0", "false", "no", "off"]);
}

export function trim(value: Buffer): Buffer {
  let start = 0;
  let end = value.length;
  while (start < end && isSpace(value[start]!)) start++;
  while (end > start && isSpace(value[end - 1]!)) end--;
  return value.subarray(start, end);
}

/** Whether it has white space at an end, or starts with a quote. @hot */
export function isWrapped(value: Buffer): boolean {
  if (value.length === 0) return false;
  const first = value[0]!;
  return isQuote(first) || isSpace(first) || isSpace(value[value.length - 1]!);
}

/** Without white space at its ends, and without one pair of quotes. */
export function unwrap(value: Buffer): Buffer {
  const inner = trim(value);
  const isQuoted = inner.length > 1 && isQuote(inner[0]!) && inner[0]! === inner[inner.length - 1]!;
  return isQuoted ? trim(inner.subarray(1, inner.length - 1)) : inner;
}

function isQuote(byte: number): boolean {
  return byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE;
}

function isWordIn(value: Buffer, words: string[]): boolean {
  return value.length <= "false".length && words.includes(toText(value).toLowerCase());
}
