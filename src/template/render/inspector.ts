import { trimBlanks } from "../../base/text.js";
import { isOneSlipFrom } from "../../diagnostics/suggest.js";
import { filterNames, findFilter } from "../filters/table.js";
import type { Expression, Placeholder, Word } from "../syntax/nodes.js";
import { isSelected } from "../syntax/syntax.js";
import { warnOfBareName } from "./bare-names.js";
import type { OutputState } from "./output-state.js";
import { isAmbient } from "./plain-text.js";
import type { Template } from "./template.js";

/** Goes through nodes, evaluated or not, and warns of slips in their spelling. */
export class Inspector {
  private readonly state: OutputState;
  private readonly template: Template;

  constructor(state: OutputState, template: Template) {
    this.state = state;
    this.template = template;
  }

  inspectPlaceholder(placeholder: Placeholder): void {
    const { computedName, formula, operands } = placeholder;
    if (computedName !== undefined) this.inspectWord(computedName);
    if (formula !== undefined) this.inspectExpression(formula);
    for (let i = 0; i < operands.length; i++) this.inspectWord(operands[i]!);
    if (operands.length > 0) this.checkForFilter(placeholder, operands[operands.length - 1]!);
  }

  inspectExpression(expression: Expression): void {
    const { word, operands } = expression;
    if (word !== undefined) this.inspectWord(word);
    for (let i = 0; i < operands.length; i++) this.inspectExpression(operands[i]!);
  }

  /** A `$NAME` that is text. If it names a variable, its author may have expected otherwise. */
  inspectBareName(start: number, end: number): void {
    const { template } = this;
    const { context, scope } = this.state;
    if (template.hasWarnedOfWord) return;
    const name = template.document.input.text(start + 1, end);
    if (!context.variables.has(name) || isAmbient(name)) return;
    if (!isSelected(context.syntax, name) && !scope.isOwn(name)) return;
    warnOfBareName(template, context, start);
  }

  private inspectWord(word: Word): void {
    for (let i = 0; i < word.placeholders.length; i++)
      this.inspectPlaceholder(word.placeholders[i]!);
  }

  /** Warns of `${N:-a|json}`, where the bar is part of the word. */
  private checkForFilter({ start, filters }: Placeholder, word: Word): void {
    const tail = word.texts[word.texts.length - 1]!;
    const bar = tail.lastIndexOf("|");
    if (bar < 0 || filters.some(({ filter }) => filter.name === "raw")) return;
    const name = trimBlanks(tail.slice(bar + 1).split(":")[0]!);
    const meant =
      findFilter(name) === undefined ? misspelledFilter(name, tail.slice(0, bar)) : name;
    if (meant === "") return;
    const fix =
      meant === name
        ? "put a space on both sides of the bar"
        : `write ${meant} with a space on both sides of the bar; if it is text, add | raw`;
    this.template.warn(
      start,
      "filter-in-word",
      `|${name} is part of the word here; to filter, ${fix}`,
    );
  }
}

/** The filter that `name` is one slip from, or "". A list such as `get|post` or `yaml|yml` is no slip. */
function misspelledFilter(name: string, before: string): string {
  if (before.includes("|") || findFilter(before) !== undefined) return "";
  for (const known of filterNames()) {
    // Many real words are one letter from port, part, bool or lower.
    const mayBeWord =
      known.length === name.length && !findFilter(known)!.escapes && !isAnagram(name, known);
    if (known.length > 3 && !mayBeWord && isOneSlipFrom(name, known)) return known;
  }
  return "";
}

function isAnagram(a: string, b: string): boolean {
  return a.toLowerCase().split("").sort().join("") === b.split("").sort().join("");
}
