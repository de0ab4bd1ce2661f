/** Warns of a template that comes out with its placeholders still in it. */
import { isNameStart } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { hasCustomDelimiters, isSelected, leavesUnset } from "../syntax/syntax.js";
import { findUnsetBareName, warnOfBareName } from "./bare-names.js";
import type { RenderContext } from "./context.js";
import { findGoVariable, findOtherSyntax } from "./other-syntax.js";
import { findText, isAmbient, isInCapitals, isSilenced, silencerOf } from "./plain-text.js";
import type { Template } from "./template.js";

/** Call it once the template is rendered, when it is known whether it has a placeholder. @hot */
export function warnIfUnrendered(
  template: Template,
  context: RenderContext,
  outputName: string,
): void {
  const { document, hasPlaceholder } = template;
  const { input } = document;
  const { syntax } = context;
  const sighting = hasPlaceholder ? findGoVariable(input) : findOtherSyntax(input, context);
  if (sighting === undefined && hasPlaceholder) return;
  if (sighting !== undefined) {
    const silence = `if it is text, add ${silencerOf(syntax, "other-syntax")}`;
    if (!isSilenced(input, "other-syntax"))
      template.warn(sighting.offset, "other-syntax", `${sighting.message}; ${silence}`);
  } else if (!template.hasWarnedOfWord && !syntax.bare && !hasCustomDelimiters(syntax)) {
    const offset = leavesUnset(syntax) ? -1 : findUnsetBareName(input, context, outputName);
    if (offset >= 0) warnOfBareName(template, context, offset);
  }
  document.locateMarks();
}

/** The name of a placeholder that `--only` leaves as it is, though it looks like ours. Or "". */
export function findUnselectedName(input: Input, context: RenderContext): string {
  const { syntax, variables } = context;
  for (const opener of syntax.bare ? [syntax.opener, "$"] : [syntax.opener]) {
    for (let at = findText(input, opener, 0); at >= 0; at = findText(input, opener, at + 1)) {
      const start = at + opener.length + (input.matches(at + opener.length, " ") ? 1 : 0);
      if (!isNameStart(input.at(start)) || input.matches(at - 1, "$")) continue;
      const name = input.text(start, input.endOfName(start));
      if (isSelected(syntax, name) || isAmbient(name)) continue;
      if (variables.has(name) || !looksLikeTheApps(name)) return name;
    }
  }
  return "";
}

/** Whether an unset name is more likely nginx's `is_args` or Grafana's `DS_PROMETHEUS` than a setting. */
export function looksLikeTheApps(name: string): boolean {
  return !isInCapitals(name) || name.startsWith("DS_");
}
