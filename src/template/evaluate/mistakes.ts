/** Placeholders that are valid, but likely mean something else to their author. Each gives a message or "". */
import { isDigit, isOneOf, isUpper } from "../../base/ascii.js";
import { codeAt, everyCode, toText } from "../../base/text.js";
import { spellName } from "../syntax/names.js";
import type { Placeholder } from "../syntax/nodes.js";
import { delimit, hasCustomDelimiters, type Syntax } from "../syntax/syntax.js";
import type { Scope } from "./scope.js";

export function hasCapital(name: string): boolean {
  return !everyCode(name, (code) => !isUpper(code));
}

/** `${db-password}`, where there is a variable of that name. */
export function hiddenVariable(placeholder: Placeholder, syntax: Syntax, scope: Scope): string {
  const { name, longerName } = placeholder;
  for (let end = longerName.length; end > name.length; end = longerName.lastIndexOf("-", end - 1)) {
    const meant = longerName.slice(0, end);
    if (!scope.has(meant)) continue;
    return (
      `the - starts a default for ${name}; write ${delimit(syntax, spellName(meant))} ` +
      `for the variable ${meant}, or :- for a default`
    );
  }
  return "";
}

/** An operator chose by the absence of this variable. */
export function operatorOnUnset(placeholder: Placeholder, syntax: Syntax): string {
  const { name } = placeholder;
  if (placeholder.isQuoted || placeholder.isIndirect) return "";
  const isKept = syntax.undefinedMode === "keep" && !placeholder.isOperand && !hasCapital(name);
  const keep = isKept ? "--undefined ignore would leave it as written" : "";
  if (!looksLikeOneName(placeholder) || (hasCapital(name) && !hasCustomDelimiters(syntax)))
    return isKept ? `${name} is unset, but its operator still acts; ${keep}` : "";
  return (
    `${name} is unset, so what follows the - is taken as its default; write :- for a default, ` +
    `or quotes around a name that holds a -, as in ${delimit(syntax, '"a-b"')}` +
    (isKept ? `; ${keep}` : "")
  );
}

/** Whether the word of `-` is the rest of a name, and then at most another operator or a filter. */
function looksLikeOneName(placeholder: Placeholder): boolean {
  if (placeholder.longerName === "") return false;
  const word = placeholder.operands[0]!;
  const rest = word.texts[0]!.slice(placeholder.longerName.length - placeholder.name.length - 1);
  if (rest === "") return word.placeholders.length === 0;
  return rest.startsWith("|") || (rest.startsWith(":") && isOneOf(codeAt(rest, 1), "-=?+"));
}

/** `${PORT:80}`, which to Spring is a default. */
export function looksLikeDefault(placeholder: Placeholder): boolean {
  if (placeholder.operator?.operands !== "range" || placeholder.operands.length > 1) return false;
  const text = placeholder.operands[0]!.texts[0]!;
  return text === "" || isDigit(text.charCodeAt(0));
}

export function offsetForDefault(
  placeholder: Placeholder,
  syntax: Syntax,
  value: Buffer,
  result: Buffer,
): string {
  if (!looksLikeDefault(placeholder)) return "";
  if (result.length > 0 && !everyCode(toText(value), isDigit)) return "";
  const offset = delimit(syntax, hasCustomDelimiters(syntax) ? "N:(2)" : "N: 2");
  return `a number after a colon is an offset into the value; write :- for a default, or ${offset} for an offset`;
}
