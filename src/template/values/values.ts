/** What a value's text means to conditions, loops and filters. */
import { isSpace } from "../../base/ascii.js";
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

function isWordIn(value: Buffer, words: string[]): boolean {
  return value.length <= "false".length && words.includes(toText(value).toLowerCase());
}
