/** What JSON and YAML have in common. */
import { isDigit } from "../../base/ascii.js";
import { codeAt } from "../../base/text.js";
import { respell, spellInString } from "../values/quoting.js";
import { escaped, type Value } from "./writer.js";

export const AFTER_BACKSLASH =
  "a backslash before it would escape its first character; double the backslash, or use | raw";

/** Whether JSON and every version of YAML read it as the same number or boolean. */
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
