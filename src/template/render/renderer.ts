import {
  enforce,
  NESTING_LIMIT,
  nestingMessage,
  TURN_LIMIT,
  VALUE_LIMIT,
} from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { Judge } from "../evaluate/condition.js";
import { Expander } from "../evaluate/expander.js";
import { ScopeNames } from "../evaluate/scope-names.js";
import { codeOfFailure, describeFailure } from "../syntax/failure-text.js";
import { BareName, Failure, NO_NODE, type Node, Placeholder, Text } from "../syntax/nodes.js";
import { Parser } from "../syntax/parser.js";
import { Scanner } from "../syntax/scanner.js";
import { type Block, Blocks } from "../tags/blocks.js";
import { type Disposition, Statement, TagHost } from "../tags/statement.js";
import { allTags } from "../tags/table.js";
import { Inspector } from "./inspector.js";
import type { OutputState } from "./output-state.js";
import { TemplateListener } from "./template-listener.js";
import type { Template } from "./template.js";

const RANDOM_UNDER_WATCH =
  "sys.random would be new at each pass of --watch; use it in a template with @once or @merge missing";

/** Renders `template` from `start` on, with all that it includes. */
export function renderAll(state: OutputState, template: Template, start: number): void {
  try {
    new Renderer(state, template, true).run(start);
    if (state.disposition !== "write") return;
    state.emitter.finish(template);
    const { randomUser } = state;
    if (randomUser !== undefined && state.context.isWatched && !state.keepsOldValues)
      randomUser.error(state.randomOffset, "watch", RANDOM_UNDER_WATCH);
  } finally {
    template.document.locateMarks();
    for (const part of state.included) part.document.locateMarks();
  }
}

/** Goes through one file's nodes, and does for its tags what they ask. */
class Renderer extends TagHost {
  private readonly state: OutputState;
  private readonly template: Template;
  private readonly scanner: Scanner;
  private readonly inspector: Inspector;

  constructor(state: OutputState, template: Template, isActive: boolean) {
    super(createExpander(state, template), new Blocks(isActive));
    const { input, syntax, scope } = this.expander;
    this.state = state;
    this.template = template;
    this.scanner = new Scanner(
      new Parser(input, syntax, new ScopeNames(input, syntax, scope), allTags),
    );
    this.inspector = new Inspector(state, template);
  }

  /** @hot */
  run(start: number): void {
    const { state, scanner, template } = this;
    const loopNameCount = state.scope.loopNames.length;
    state.chain.push(template);
    scanner.moveTo(start);
    while (!state.isStopped) {
      if (this.blocks.isActive && !scanner.hasNodeWaiting()) this.runAhead();
      const node = scanner.next();
      if (node === NO_NODE) break;
      this.render(node);
    }
    state.chain.pop();
    while (state.scope.loopNames.length > loopNameCount) state.scope.loopNames.pop();
    for (const block of this.blocks.open) {
      if (!state.isStopped && block.start >= 0)
        template.error(block.start, "invalid-block", `@${block.keyword} has no @end`);
    }
  }

  judge(): Judge {
    return new Judge(this.expander, this.state.context.pathExists);
  }

  expectTurns(count: number): void {
    enforce(TURN_LIMIT, this.state.turns + count);
  }

  takeTurn(block: Block): void {
    const { emitter } = this.state;
    this.countTurn();
    this.template.repeats = true;
    if (block.loop?.turns === 1) {
      block.bodyStart = this.scanner.textStart;
      return;
    }
    if (block.separatorHoldsValue) emitter.separator(this.template, block.start, block.separator);
    else emitter.literal(block.separator);
    this.scanner.moveTo(block.bodyStart);
  }

  /** A branch that is not taken includes nothing, except to list its variables. */
  include(path: string): void {
    const { state, blocks } = this;
    const { isActive } = blocks;
    if (!isActive && state.context.usage === undefined) return;
    try {
      const part = this.findInclude(path);
      new Renderer(state, part, isActive).run(part.document.input.bomLength());
      if (state.disposition === "skip") blocks.deactivate();
    } catch (error) {
      if (isActive || !(error instanceof Refusal) || error.kind === "limit") throw error;
    }
  }

  /** `--list-vars` reads on, as it does in a branch that is not taken. */
  skip(): void {
    this.state.disposition = "skip";
    if (this.state.context.usage === undefined) this.state.isStopped = true;
    else this.blocks.deactivate();
  }

  skipExisting(): void {
    const { exists } = this.state;
    if (exists === undefined) throw new Refusal("invalid-block", "@once works only in a file");
    this.state.keepsOldValues = true;
    if (exists()) this.skip();
  }

  merge(disposition: Disposition): void {
    const { state } = this;
    if (state.exists === undefined)
      throw new Refusal("invalid-block", "@merge works only in a file");
    if (state.mergeTag !== "write" && state.mergeTag !== disposition)
      throw new Refusal("invalid-block", "one output cannot have both @merge and @merge missing");
    state.mergeTag = disposition;
    if (disposition === "merge-missing") state.keepsOldValues = true;
    if (state.isMerging || state.context.usage !== undefined) return;
    state.disposition = disposition;
    state.isStopped = true;
  }

  /** The emitter knows only the run's variables, and none of the template's own. @hot */
  private runAhead(): void {
    const { scanner, state } = this;
    if (state.scope.locals.size > 0) return;
    const end = state.emitter.runAhead(this.expander.input, scanner.textStart, scanner.searched);
    scanner.textStart = end;
    scanner.searched = Math.max(end, scanner.searched);
  }

  /** @hot */
  private render(node: Node): void {
    const { emitter } = this.state;
    const { isActive } = this.blocks;
    if (node instanceof Text) {
      const end = emitter.text(this.expander.input, node.start, node.end, isActive);
      if (end > node.end) this.scanner.moveTo(end);
    } else if (node instanceof Placeholder) {
      // A variable is listed before it is demanded, and an error comes before a warning.
      const isListing = this.state.context.usage !== undefined;
      if (isActive && !isListing) this.renderPlaceholder(node);
      this.inspector.inspectPlaceholder(node);
      if (isActive && isListing) this.renderPlaceholder(node);
    } else if (node instanceof Statement) {
      this.runStatement(node);
    } else if (node instanceof Failure) {
      this.reportFailure(node);
    } else if (node instanceof BareName && isActive && !emitter.expectsBareNames()) {
      this.inspector.inspectBareName(node.start, node.end);
    }
  }

  /** @hot */
  private renderPlaceholder(placeholder: Placeholder): void {
    const { expander } = this;
    const { emitter } = this.state;
    const filterCount = placeholder.filters.length - (emitter.splits(placeholder) ? 1 : 0);
    const bytes = expander.expandThrough(placeholder, filterCount);
    if (bytes === undefined) return;
    if (expander.keeps(placeholder)) emitter.kept(bytes);
    else emitter.value(this.template, placeholder, bytes);
  }

  private runStatement(statement: Statement): void {
    for (const expression of statement.expressions) this.inspector.inspectExpression(expression);
    try {
      statement.run(this);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.kind === "limit") this.state.isStopped = true;
      this.template.error(statement.start, error.kind, error.message);
    }
  }

  private reportFailure(failure: Failure): void {
    const message = describeFailure(failure, this.state.context.syntax);
    this.template.error(failure.start, codeOfFailure(failure), message);
    const { standIn } = failure;
    if (standIn !== NO_NODE) this.render(standIn);
  }

  private findInclude(path: string): Template {
    const { state } = this;
    const { includer } = state;
    if (includer === undefined)
      throw new Refusal("invalid-include", "@include works only in a file");
    this.countTurn();
    const part = includer(this.template, path);
    if (state.chain.includes(part)) {
      const message = `include cycle: ${part.document.name} is already being rendered`;
      throw new Refusal("invalid-include", message);
    }
    if (state.chain.length > NESTING_LIMIT) throw new Refusal("limit", nestingMessage("includes"));
    if (!part.repeats) state.included.push(part);
    part.repeats = true;
    return part;
  }

  private countTurn(): void {
    this.expectTurns(1);
    const { state } = this;
    state.turns++;
  }
}

function createExpander(state: OutputState, template: Template): Expander {
  const listener = new TemplateListener(state, template);
  const { input } = template.document;
  return new Expander(input, state.context.syntax, state.scope, VALUE_LIMIT, listener);
}
