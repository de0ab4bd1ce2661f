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

/**
 * Warns of each unset name that a template has asked for, if it is one slip from a variable which no
 * template names. `listVariables` reads the templates again, so it is called only if there is a pair.
 */
export function warnOfSimilarNames(
  store: Store,
  listVariables: () => ListedVariable[],
  report: Report,
): void {
  let unused: Variable[] = [];
  for (const variable of store.all()) {
    const isUsed = variable.isUsed || variable.origin.rank === EXPORT_RANK;
    if (!isUsed && !isAmbient(variable.name)) unused.push(variable);
  }
  const suspects: string[] = [];
  let comparisons = 0;
  for (const missed of store.missedNames) {
    comparisons += unused.length;
    if (comparisons > MOST_COMPARISONS) break;
    if (unused.some((set) => isSlip(missed, set!.name))) suspects.push(missed);
  }
  if (suspects.length === 0) return;
  const listed = listVariables();
  const mentioned = new Set<string>();
  for (const { name } of listed) mentioned.add(name);
  unused = unused.filter((set) => !mentioned.has(set!.name));
  for (const { name, spelling, isSet, positions } of listed) {
    if (isSet || !suspects.includes(name)) continue;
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
  if (digitsOf(a) !== digitsOf(b)) return false;
  const aWords = a.toLowerCase().split("_");
  const bWords = b.toLowerCase().split("_");
  if (aWords.length !== bWords.length) return Math.max(a.length, b.length) >= 4;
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
