import { isDigit, isLetter } from "../base/ascii.js";
import { closestName } from "../diagnostics/suggest.js";
import { spellName } from "../template/syntax/names.js";
import { isName } from "../template/syntax/syntax.js";

/** " (did you mean X?)" or "". A name that needs quotes is shown in them. */
export function suggestName(name: string, names: string[]): string {
  const twin = names.find((other) => other !== name && differsOnlyInSpelling(name, other!));
  const best = twin ?? closestName(name, names);
  if (best === "") return "";
  return ` (did you mean ${isName(best) ? best : placeholderFor(best)}?)`;
}

export function placeholderFor(name: string): string {
  return `\${${spellName(name)}}`;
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
