/** What JSON and YAML have in common. */
import { isDigit, isOneOf, LEFT_BRACE } from "../../base/ascii.js";
import { byteAt, codeAt } from "../../base/text.js";
import { JsonRefusal, parseJson } from "../../formats/json.js";
import { respell, spellInString } from "../values/quoting.js";
import { escaped, type Value } from "./writer.js";

export const AFTER_BACKSLASH =
  "a backslash before it would escape its first character; double the backslash, or use | raw";

export const STRUCTURED =
  "it starts as a list, mapping or quoted string does; use | json for text, or | raw to let it add keys";

export function looksStructured(bytes: Buffer): boolean {
  return isOneOf(byteAt(bytes, 0), "[{\"'");
}

/** Whether it is one whole JSON value, and no object, whose keys would be merged. */
export function isJsonWithoutKeys(bytes: Buffer): boolean {
  return byteAt(bytes, 0) !== LEFT_BRACE && isStrictJson(bytes);
}

/** With nothing around it, not even a blank. */
export function isStrictJson(bytes: Buffer): boolean {
  try {
    const { start, end } = parseJson(bytes, "json");
    return end - start === bytes.length;
  } catch (error) {
    if (error instanceof JsonRefusal) return false;
    throw error;
  }
}

/** Whether JSON reads it as a number or boolean. */
export function staysBare(text: string): boolean {
  return text === "true" || text === "false" || isJsonNumber(text);
}

export function inDoubleQuotes(value: Value): Buffer {
  return escaped(value, (bytes) => respell(bytes, '"', spellInString));
}

export function insideDoubleQuotes(value: Value): Buffer {
  return escaped(value, (bytes) => respell(bytes, "", spellInString));
}

function isJsonNumber(text: string): boolean {
  let index = text.startsWith("-") ? 1 : 0;
  const skipDigits = (): boolean => {
    const start = index;
    while (isDigit(codeAt(text, index))) index++;
    return index > start;
  };
  const skipOneOf = (characters: string): boolean => {
    const isThere = index < text.length && characters.includes(text.charAt(index));
    if (isThere) index++;
    return isThere;
  };
  if (!skipOneOf("0") && !skipDigits()) return false;
  if (skipOneOf(".") && !skipDigits()) return false;
  if (skipOneOf("eE")) {
    skipOneOf("+-");
    if (!skipDigits()) return false;
  }
  return index === text.length;
}
