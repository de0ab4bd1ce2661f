import { isDigit, isLetter } from "../base/ascii.js";
import { closestName } from "../diagnostics/suggest.js";
import { isName } from "../template/syntax/syntax.js";

/** " (did you mean X?)" or "". Env files have no quoted names, so there `canQuote` is false. */
export function suggestName(name: string, names: string[], canQuote: boolean): string {
  const candidates = names.filter((other) => other !== name && (canQuote || isName(other!)));
  const best =
    candidates.find((other) => differsOnlyInSpelling(name, other!)) ??
    closestName(name, candidates);
  if (best === "") return "";
  return ` (did you mean ${isName(best) ? best : placeholderFor(best)}?)`;
}

export function placeholderFor(name: string): string {
  return `\${${isName(name) ? name : JSON.stringify(name)}}`;
}

/** As `DB_PASSWORD` and `db-password` do: in case and punctuation. */
function differsOnlyInSpelling(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    if (fold(a.charCodeAt(i)) !== fold(b.charCodeAt(i))) return false;
  }
  return true;
}

function fold(code: number): number {
  if (isLetter(code)) return code | 0x20;
  return isDigit(code) || code >= 0x80 ? code : 0;
}
