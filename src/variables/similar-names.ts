/** For a check: a slip in a name that has a default, or that a condition tests, causes no error. */
import { isDigit } from "../base/ascii.js";
import { codeAt } from "../base/text.js";
import type { Report } from "../diagnostics/report.js";
import { isOneSlipFrom } from "../diagnostics/suggest.js";
import type { ListedVariable } from "../template/render/collector.js";
import { isAmbient } from "../template/render/plain-text.js";
import { spellName } from "../template/syntax/names.js";
import type { Store } from "./store.js";
import { EXPORT_RANK, type Variable } from "./variable.js";

/** With very many names of both kinds, comparing each with each would take longer than the check. */
const MOST_COMPARISONS = 1000000;
/** Pairs of real words that are one letter apart, in both orders. */
const TWINS = " http https http puid pgid puid uid gid uid get set get ";

/** Warns of each unset name in `listed` that is one slip from a variable which nothing uses. */
export function warnOfSimilarNames(store: Store, listed: ListedVariable[], report: Report): void {
  const mentioned = new Set<string>();
  for (const { name } of listed) mentioned.add(name);
  const unused: Variable[] = [];
  for (const variable of store.all()) {
    const isUsed = variable.isUsed || variable.origin.rank === EXPORT_RANK;
    if (!isUsed && !mentioned.has(variable.name) && !isAmbient(variable.name))
      unused.push(variable);
  }
  let comparisons = 0;
  for (const { name, spelling, isSet, required, positions } of listed) {
    if (isSet || required || comparisons > MOST_COMPARISONS) continue;
    comparisons += unused.length;
    const twin = unused.find((set) => isSlip(name, set!.name));
    if (twin === undefined) continue;
    const problem = `${spelling} is unset, but ${spellName(twin.name)} is set in ${twin.origin.label} and unused`;
    const fix = `correct one of them, or if both are right, add --export ${twin.name}`;
    report.warnAtPosition(positions[0]!, "similar-name", `${problem}; ${fix}`);
  }
}

/** `HOST1` and `HOST2` are no slip, nor are `DB_RO` and `DB_RW`, or `HTTP_PORT` and `HTTPS_PORT`. */
function isSlip(a: string, b: string): boolean {
  if (!isOneSlipFrom(a, b)) return false;
  if (digitsOf(a) !== digitsOf(b) || a.endsWith("*")) return false;
  const aWords = a.toLowerCase().split("_");
  const bWords = b.toLowerCase().split("_");
  if (aWords.length !== bWords.length) return true;
  for (let i = 0; i < aWords.length; i++) {
    const first = aWords[i]!;
    const second = bWords[i]!;
    if (first === second) continue;
    const isLongEnough = Math.max(first.length, second.length) >= (aWords.length === 1 ? 4 : 3);
    return isLongEnough && !TWINS.includes(` ${first} ${second} `);
  }
  return true;
}

function digitsOf(name: string): string {
  return name
    .split("")
    .filter((character) => isDigit(codeAt(character!, 0)))
    .join("");
}
