import { trimBlanks } from "../../base/text.js";
import { findFilter } from "../filters/table.js";
import type { Expression, Placeholder, Word } from "../syntax/nodes.js";
import { isSelected } from "../syntax/syntax.js";
import type { OutputState } from "./output-state.js";
import type { Template } from "./template.js";

/** Set nearly everywhere, so `$HOME` in a script is more likely the script's than ours. */
const AMBIENT_NAMES =
  " HOME HOSTNAME IFS LANG LANGUAGE LC_ALL LOGNAME MAIL OLDPWD PATH PS1 PWD SHELL SHLVL TERM TMPDIR TZ UID USER ";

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
    if (operands.length > 0) this.checkForFilter(placeholder.start, operands[operands.length - 1]!);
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
    if (!context.variables.has(name) || AMBIENT_NAMES.includes(` ${name} `)) return;
    if (!isSelected(context.syntax, name) && !scope.isOwn(name)) return;
    template.hasWarnedOfWord = true;
    const message = `$${name} stays as it is; write \${${name}}, or use --bare`;
    template.warn(start, "bare-variable", message);
  }

  private inspectWord(word: Word): void {
    for (let i = 0; i < word.placeholders.length; i++)
      this.inspectPlaceholder(word.placeholders[i]!);
  }

  /** Warns of `${N:-a|json}`, where the bar is part of the word. */
  private checkForFilter(offset: number, word: Word): void {
    const tail = word.texts[word.texts.length - 1]!;
    const bar = tail.lastIndexOf("|");
    if (bar < 0) return;
    const name = trimBlanks(tail.slice(bar + 1).split(":")[0]!);
    if (findFilter(name) === undefined) return;
    const message = `|${name} is part of the word here; to filter, put a space on both sides of the bar`;
    this.template.warn(offset, "filter-in-word", message);
  }
}
