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
import type { Listener } from "../evaluate/listener.js";
import { ScopeNames } from "../evaluate/scope-names.js";
import { codeOfFailure, describeFailure } from "../syntax/failure-text.js";
import { BareName, Failure, NO_NODE, type Node, Placeholder, Text } from "../syntax/nodes.js";
import { Parser } from "../syntax/parser.js";
import { Scanner } from "../syntax/scanner.js";
import { type Block, Blocks } from "../tags/blocks.js";
import { type Disposition, Statement, TagHost } from "../tags/statement.js";
import { tagsOfMerge } from "../tags/table.js";
import { Inspector } from "./inspector.js";
import type { OutputState } from "./output-state.js";
import { TemplateListener } from "./template-listener.js";
import type { Template } from "./template.js";

/** Goes through one file's nodes, and does for its tags what they ask. */
export class Renderer extends TagHost {
  protected readonly state: OutputState;
  protected readonly template: Template;
  private readonly scanner: Scanner;
  private readonly inspector: Inspector;

  constructor(state: OutputState, template: Template, isActive: boolean, listener: Listener) {
    super(createExpander(state, template, listener), new Blocks(isActive));
    const { input, syntax, scope } = this.expander;
    const { emitter } = state;
    this.state = state;
    this.template = template;
    this.scanner = new Scanner(
      new Parser(
        input,
        syntax,
        new ScopeNames(input, syntax, scope),
        state.isMerging ? tagsOfMerge : () => emitter.tags(),
      ),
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

  /** Renders an included file. Its byte order mark is not copied. */
  runPart(): void {
    this.run(this.template.document.input.bomLength());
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

  include(path: string): void {
    if (!this.blocks.isActive) return;
    this.rendererOf(this.findInclude(path), true).runPart();
    if (this.state.disposition === "skip") this.blocks.deactivate();
  }

  skip(): void {
    this.state.disposition = "skip";
    this.state.isStopped = true;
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
      throw new Refusal("invalid-block", "one output cannot have two kinds of @merge");
    state.mergeTag = disposition;
    if (disposition === "merge-missing") state.keepsOldValues = true;
    if (!state.isMerging) this.startMerge();
  }

  /** A `@merge` further down may yet start the rendering again. */
  remove(offset: number, key: Buffer): void {
    const { state, template } = this;
    if (state.isMerging) {
      state.emitter.removal(template, offset, key);
    } else if (state.strayRemover === undefined) {
      state.strayRemover = template;
      state.strayOffset = offset;
    }
  }

  /** Stops, so that the caller can render the template again as the keys of a merge. */
  protected startMerge(): void {
    this.state.disposition = this.state.mergeTag;
    this.state.isStopped = true;
  }

  protected rendererOf(part: Template, isActive: boolean): Renderer {
    return new Renderer(this.state, part, isActive, new TemplateListener(this.state, part));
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
    } else if (node instanceof BareName) {
      if (isActive && !emitter.expectsBareNames())
        this.inspector.inspectBareName(node.start, node.end);
    } else {
      this.template.hasPlaceholder = true;
      if (node instanceof Placeholder) this.visitPlaceholder(node);
      else if (node instanceof Statement) this.runStatement(node);
      else if (node instanceof Failure) this.reportFailure(node);
    }
  }

  /** @hot */
  protected visitPlaceholder(placeholder: Placeholder): void {
    if (this.blocks.isActive) this.renderPlaceholder(placeholder);
    this.inspector.inspectPlaceholder(placeholder);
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

  protected runStatement(statement: Statement): void {
    for (const expression of statement.expressions) this.inspector.inspectExpression(expression);
    try {
      statement.run(this);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.kind === "limit") this.state.isStopped = true;
      this.template.error(statement.start, error.kind, error.message, error.errno);
    }
  }

  private reportFailure(failure: Failure): void {
    const message = describeFailure(failure, this.state.context.syntax);
    this.template.error(failure.start, codeOfFailure(failure), message);
    const { failures } = this.state.context;
    if (failure.fault === "placeholder") failures.invalidCount++;
    const { standIn } = failure;
    if (standIn !== NO_NODE) this.render(standIn);
  }

  protected findInclude(path: string): Template {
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

function createExpander(state: OutputState, template: Template, listener: Listener): Expander {
  const { input } = template.document;
  return new Expander(input, state.context.syntax, state.scope, VALUE_LIMIT, listener);
}
