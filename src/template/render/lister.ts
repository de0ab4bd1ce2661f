/** All that `--list-vars` does differently with a template. */
import { CR, isBlank, isLineEnd, LF } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { type Code, Refusal } from "../../base/refusal.js";
import { toText, trimBlanks } from "../../base/text.js";
import { isFactName, spellName } from "../syntax/names.js";
import type { Expression, Placeholder, Word } from "../syntax/nodes.js";
import { Comment } from "../tags/comment.js";
import { ErrorStatement } from "../tags/error.js";
import { Branch } from "../tags/if.js";
import { Assignment } from "../tags/set.js";
import type { Statement } from "../tags/statement.js";
import { type ListedVariable, type VariableCollector, WrittenDefault } from "./collector.js";
import type { OutputState } from "./output-state.js";
import { Renderer } from "./renderer.js";
import { TemplateListener } from "./template-listener.js";
import type { Template } from "./template.js";

/**
 * A renderer that gives each use of a variable to a collector. It also reads what a rendering passes
 * over: the includes of a branch that is not taken, and the text after `@skip` or `@merge`.
 */
export class Lister extends Renderer {
  private readonly collector: VariableCollector;
  /** The names that `@set` would define, were the current branch taken. Includes share the set. */
  private untakenNames = new Set<string>();
  /** The variables in the conditions of each `@if` block, by where the block starts. */
  private readonly tested = new Map<number, ListedVariable[]>();
  /** The variables of the tag or placeholder that is being read. */
  private mentioned: ListedVariable[] = [];
  /** The comment that waits for a use on the next line, and where that comment ends. */
  private comment = "";
  private commentEnd = 0;

  constructor(
    collector: VariableCollector,
    state: OutputState,
    template: Template,
    isActive: boolean,
  ) {
    super(state, template, isActive, new ListingListener(collector, state, template));
    this.collector = collector;
  }

  override include(path: string): void {
    if (this.blocks.isActive) return super.include(path);
    try {
      this.rendererOf(this.findInclude(path), false).runPart();
    } catch (error) {
      // The file of a branch that is not taken need not exist.
      if (!(error instanceof Refusal) || error.kind === "limit") throw error;
    }
  }

  override skip(): void {
    this.state.disposition = "skip";
    this.blocks.deactivate();
  }

  override skipExisting(): void {
    if (!this.collector.assumesFirstStart || this.state.exists === undefined) super.skipExisting();
    else this.state.keepsOldValues = true;
  }

  protected override startMerge(): void {}

  protected override rendererOf(part: Template, isActive: boolean): Renderer {
    const lister = new Lister(this.collector, this.state, part, isActive);
    lister.untakenNames = this.untakenNames;
    return lister;
  }

  protected override visitPlaceholder(placeholder: Placeholder): void {
    this.mentioned = [];
    this.listPlaceholder(placeholder);
    super.visitPlaceholder(placeholder);
  }

  protected override runStatement(statement: Statement): void {
    if (statement instanceof Comment) this.keepComment(statement);
    this.mentioned = [];
    for (const expression of statement.expressions) this.listExpression(expression);
    super.runStatement(statement);
    if (statement instanceof Branch) this.keepTested();
    if (statement instanceof ErrorStatement && this.blocks.isActive)
      this.collector.blameError(this.tested.get(this.innermostStart()) ?? []);
    if (this.blocks.isActive) this.untakenNames.clear();
    else if (statement instanceof Assignment) this.untakenNames.add(statement.name);
  }

  private keepTested(): void {
    const start = this.innermostStart();
    const tested = this.tested.get(start) ?? [];
    for (const variable of this.mentioned) if (!tested.includes(variable)) tested.push(variable);
    this.tested.set(start, tested);
  }

  private innermostStart(): number {
    const { open } = this.blocks;
    return open.length === 0 ? -1 : open[open.length - 1]!.start;
  }

  private listPlaceholder(placeholder: Placeholder): void {
    const { computedName, formula } = placeholder;
    const variable = this.mention(placeholder.name, placeholder.start);
    if (variable !== undefined && !placeholder.isIndirect) this.describe(variable, placeholder);
    if (computedName !== undefined) this.listWord(computedName);
    if (formula !== undefined) this.listExpression(formula);
    for (const operand of placeholder.operands) this.listWord(operand);
  }

  private listExpression(expression: Expression): void {
    const { word, name, start } = expression;
    if (expression.kind !== "prefix") {
      this.mention(name, start);
    } else {
      const variable = this.record(`${name}*`, `${name}*`, start);
      if (this.state.scope.namesWithPrefix(name).length === 0) variable.isSet = false;
      variable.isGiven = false;
    }
    if (word !== undefined) this.listWord(word);
    for (const operand of expression.operands) this.listExpression(operand);
  }

  private listWord(word: Word): void {
    for (const placeholder of word.placeholders) this.listPlaceholder(placeholder);
  }

  /** Undefined for a name that the template itself defines. */
  private mention(name: string, offset: number): ListedVariable | undefined {
    const { scope } = this.state;
    if (name === "" || scope.isOwn(name) || this.untakenNames.has(name)) return undefined;
    const variable = this.record(name, spellName(name), offset);
    if (!this.mentioned.includes(variable)) this.mentioned.push(variable);
    if (scope.variables.has(name)) return variable;
    variable.isGiven = false;
    const selfVariable = scope.fallbacks.get(name);
    if (selfVariable === undefined) variable.isSet = false;
    else if (variable.fallback === undefined)
      variable.fallback = new WrittenDefault([toText(selfVariable.value)], []);
    return variable;
  }

  private record(name: string, spelling: string, offset: number): ListedVariable {
    if (this.comment !== "" && !isFactName(name)) {
      if (this.followsComment(offset)) this.collector.describeNext(this.comment);
      this.comment = "";
    }
    return this.collector.mention(name, spelling, this.template.document, offset);
  }

  private describe(variable: ListedVariable, placeholder: Placeholder): void {
    const role = placeholder.operator?.role;
    if (role === "transform" || role === "alternative") return;
    if (role === "require") {
      if (variable.requireText === "")
        variable.requireText = trimBlanks(this.expander.asWritten(placeholder.operands[0]!));
    } else if (role !== undefined && variable.fallback === undefined) {
      const { texts, placeholders } = placeholder.operands[0]!;
      const written: string[] = [];
      for (const { start, end } of placeholders) written.push(this.expander.input.text(start, end));
      variable.fallback = new WrittenDefault(texts, written);
    }
    for (const check of checksOf(placeholder)) {
      if (!variable.checks.includes(check)) variable.checks.push(check);
    }
  }

  /** Only a comment that has its line to itself is about the next line. Several lines are joined. */
  private keepComment(comment: Comment): void {
    const { input } = this.expander;
    const above = this.followsComment(comment.start) ? this.comment : "";
    const text = trimBlanks(input.text(comment.textStart, comment.textEnd));
    this.comment = isAloneOnLine(input, comment) ? trimBlanks(`${above} ${text}`) : "";
    this.commentEnd = comment.end;
  }

  /** Whether `offset` is on the line below the last comment. */
  private followsComment(offset: number): boolean {
    const { input } = this.expander;
    let lineEnds = 0;
    for (let at = this.commentEnd; at < offset && lineEnds < 2; at++) {
      if (input.at(at) === LF || (input.at(at) === CR && input.at(at + 1) !== LF)) lineEnds++;
    }
    return lineEnds === 1;
  }
}

/** A list is wanted before the variables are right, so no fault of a value is reported. */
class ListingListener extends TemplateListener {
  private readonly collector: VariableCollector;

  constructor(collector: VariableCollector, state: OutputState, template: Template) {
    super(state, template);
    this.collector = collector;
  }

  override unset(_offset: number, _name: string, _hint: string): void {}

  override error(_offset: number, _code: Code, _message: string): void {}

  override refused(_offset: number, _refusal: Refusal, _subject: string): void {}

  override warn(_offset: number, _code: Code, _message: string): void {}

  /** After `:=`, or under a loop's name, the template has supplied the value itself. */
  override demand(name: string): void {
    if (!this.state.scope.locals.has(name)) this.collector.demand(name);
  }
}

/** The checks that see the variable's own value. In `${URL|part:port|port}`, none does. */
function checksOf(placeholder: Placeholder): string[] {
  const checks: string[] = [];
  for (const { filter, argument } of placeholder.filters) {
    const { name } = filter;
    if (name === "oneof") checks.push(`oneof:${argument}`);
    else if (name === "int" || name === "port" || name === "bool") checks.push(name);
    else if (name !== "trim" && name !== "lower" && name !== "upper") break;
  }
  return checks;
}

function isAloneOnLine(input: Input, comment: Comment): boolean {
  let before = comment.start;
  let after = comment.end;
  while (isBlank(input.at(before - 1))) before--;
  while (isBlank(input.at(after))) after++;
  const isFirst = before === input.bomLength() || isLineEnd(input.at(before - 1));
  return isFirst && isLineEnd(input.at(after));
}
