/** What to say once, after the errors of many placeholders. */
import { isUpper } from "../../base/ascii.js";
import { codeAt } from "../../base/text.js";
import type { ListedVariable } from "../../template/render/collector.js";
import type { RenderContext } from "../../template/render/context.js";
import { looksLikeTheApps } from "../../template/render/unrendered.js";
import { spellName } from "../../template/syntax/names.js";
import { hasCustomDelimiters, isName, type Syntax } from "../../template/syntax/syntax.js";

/** Up to this many names are read at a glance. */
const FEW = 5;

/** `listVariables` reads all the templates again, so it is called only if a hint needs it. */
export function closingHints(
  context: RenderContext,
  listVariables: () => ListedVariable[],
): string[] {
  const { failures, variables, syntax } = context;
  const names: string[] = [];
  for (const name of failures.undefinedNames) names.push(name);
  const appsNames = names.filter(
    (name) => isName(name!) && looksLikeTheApps(name!) && variables.advice(name!) === "",
  );
  const hints: string[] = [];
  if (appsNames.length > 0 || failures.invalidCount > 1) {
    const ours: string[] = [];
    for (const { name } of listVariables()) {
      if (!appsNames.includes(name) && !name.endsWith("*")) ours.push(name);
    }
    const subject =
      appsNames.length === 0
        ? "the invalid placeholders are"
        : `${appsNames.join(", ")} ${appsNames.length === 1 ? "is" : "are"}`;
    const only = `--only '${patternsFor(ours, appsNames).join(",")}'`;
    hints.push(`if ${subject} the app's own, ${adviseOnEscape(syntax)}use ${only}`);
  }
  const count = failures.undefinedCount;
  const isHardToScan = names.length > 1 && (count > FEW || count > names.length);
  if (isHardToScan && names.length > appsNames.length)
    hints.push(`the templates lack ${names.map((name) => spellName(name!)).join(", ")}`);
  return hints;
}

function adviseOnEscape(syntax: Syntax): string {
  if (syntax.escape === "backslash") return `write \\${syntax.opener} for ${syntax.opener}, or `;
  if (syntax.escape === "none" || hasCustomDelimiters(syntax)) return "";
  return syntax.bare ? "write $${ for ${ and $$ for $, or " : "write $${ for ${, or ";
}

/** Patterns that select all of `ours`, and none of the app's names. */
function patternsFor(ours: string[], appsNames: string[]): string[] {
  const appsInitials = appsNames.map((name) => name!.charAt(0)).join("");
  if (!appsNames.some((name) => isUpper(codeAt(name!, 0))))
    return ["[A-Z]*"].concat(ours.filter((name) => !isUpper(codeAt(name!, 0))));
  if (ours.length === 0) return ["APP_*"];
  if (ours.length <= FEW) return ours;
  let initials = "";
  const others: string[] = [];
  for (const name of ours) {
    const initial = name.charAt(0);
    if (!isUpper(codeAt(name, 0)) || appsInitials.includes(initial)) others.push(name);
    else if (!initials.includes(initial)) initials += initial;
  }
  return initials === "" ? others : [`[${initials}]*`].concat(others);
}
