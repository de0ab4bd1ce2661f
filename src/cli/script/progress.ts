/**
 * How far a script's blocks are decided. Each stage of a run makes one sweep from the first line to
 * the last, and replaces the blocks that are due with the lines that they take.
 */
import { type Local, withLocals, type Written } from "../../template/render/written.js";
import type { Given } from "../command-line.js";
import type { OptionExpander } from "../expand/option-expander.js";
import { AFTER_EXPORTS, EXPORT, RUN, SETUP, START } from "../options/stages.js";
import { Block, OptionLine, type Script, type ScriptNode } from "./nodes.js";
import { variablesIn } from "./survey.js";
import { decideBlock } from "./turns.js";

export interface Progress {
  readonly script: Script;
  /** The stage of the last sweep. */
  readonly stage: number;
  readonly items: Item[];
  /** The lines that are taken and can be expanded by now. */
  readonly lines: Given[];
  /** The blocks that are still to be decided. */
  readonly open: Block[];
  /** The blocks that were decided before the variable files were read. */
  readonly early: Written[];
  /** The variables that had a say in whether a `setup` line is taken. */
  readonly setupSources: string[];
  /** How many of `lines` are steps of this stage. The next sweep takes them to have run. */
  readonly stepCount: number;
  readonly turnCount: number;
}

export class Item {}

/** A line, or a block that is not decided yet. */
class Placed extends Item {
  readonly node: ScriptNode;
  readonly written: Written;
  /** The variables that decided the blocks around it. */
  readonly sources: string[];

  constructor(script: Script, node: ScriptNode, sources: string[]) {
    super();
    this.node = node;
    this.written = node.written(script.text);
    this.sources = sources;
  }
}

/** What a `@set` has defined, or the start of a loop's turn. */
class Definition extends Item {
  readonly block: Block;
  readonly values: Local[];

  constructor(block: Block, values: Local[]) {
    super();
    this.block = block;
    this.values = values;
  }
}

/** The names of a loop get their old meaning back here. */
class TurnEnd extends Item {
  readonly names: string[];

  constructor(names: string[]) {
    super();
    this.names = names;
  }
}

/** No block is decided yet. */
export function startOf(script: Script): Progress {
  const items: Item[] = [];
  for (const node of script.nodes) items.push(new Placed(script, node, []));
  const start: Progress = {
    script,
    stage: -1,
    items,
    lines: [],
    open: [],
    early: [],
    setupSources: [],
    stepCount: 0,
    turnCount: 0,
  };
  return new Sweep(start, -1, undefined, () => {}).run();
}

/** Whether a sweep at `stage` has something to decide. */
export function isDue({ open }: Progress, stage: number): boolean {
  return open.some((block) => block.due <= stage);
}

/**
 * Decides what is due at `stage`. `visit` hears of each line in its turn. Two stages may need more
 * sweeps while `isDue` holds: the start, once `set` lines have changed its variables, and the steps,
 * where a block waits until the lines above it have run.
 */
export function sweep(
  progress: Progress,
  stage: number,
  expander: OptionExpander,
  visit: (line: Given) => void,
): Progress {
  return new Sweep(progress, stage, expander, visit).run();
}

class Sweep {
  private readonly before: Progress;
  private readonly stage: number;
  private readonly expander: OptionExpander | undefined;
  private readonly visit: (line: Given) => void;
  /** The next item is the last. */
  private readonly ahead: Item[];
  private readonly items: Item[] = [];
  private readonly lines: Given[] = [];
  private readonly open: Block[] = [];
  private readonly early: Written[];
  private readonly setupSources: string[];
  private stepCount = 0;
  private turnCount: number;
  private locals = new Map<string, Local>();
  private readonly outerLocals: Definitions[] = [];
  /** The names that an open block above may set. */
  private readonly unknown: string[] = [];
  /** Set once the rest of this stage has to wait for the next sweep. */
  private isPaused = false;

  constructor(
    before: Progress,
    stage: number,
    expander: OptionExpander | undefined,
    visit: (line: Given) => void,
  ) {
    this.before = before;
    this.stage = stage;
    this.expander = expander;
    this.visit = visit;
    this.ahead = before.items.slice().reverse();
    this.early = before.early.slice();
    this.setupSources = before.setupSources.slice();
    this.turnCount = before.turnCount;
  }

  run(): Progress {
    while (this.ahead.length > 0) {
      const item = this.ahead.pop()!;
      if (item instanceof Placed && this.pass(item)) continue;
      if (item instanceof Definition) this.define(item);
      if (item instanceof TurnEnd) this.endTurn(item.names);
      this.items.push(item);
    }
    const { stage, items, lines, open, early, setupSources, stepCount, turnCount } = this;
    const { script } = this.before;
    return { script, stage, items, lines, open, early, setupSources, stepCount, turnCount };
  }

  /** Returns true for a block that has given way to its lines. */
  private pass({ node, written, sources }: Placed): boolean {
    const line = written.line!;
    line.locals = this.locals;
    line.sources = sources;
    for (const [name, local] of this.locals) {
      if (node.usesName(name)) line.sources = line.sources.concat(local.sources);
    }
    const isKnown = !this.unknown.some((name) => node.usesName(name!));
    if (node instanceof OptionLine) this.passLine(node, written, isKnown);
    if (!(node instanceof Block)) return false;
    if (this.decides(node, isKnown)) {
      this.decide(node, written);
      return true;
    }
    this.open.push(node);
    for (const name of node.setNames) this.unknown.push(name);
    if (this.isAtSteps() && node.due === this.stage) this.isPaused = true;
    return false;
  }

  private passLine({ option, due }: OptionLine, written: Written, isKnown: boolean): void {
    const isStep = this.isAtSteps() && due === this.stage;
    if ((!isKnown && option.name !== "main") || (isStep && this.isPaused)) return;
    const line: Given = { option, written, spelling: option.name };
    if (isStep) this.stepCount++;
    this.lines.push(line);
    this.visit(line);
  }

  private decides({ due, keyword, asksDisk }: Block, isKnown: boolean): boolean {
    const { stage, before } = this;
    // Once the variables are complete, only the disk can change an answer. So the other blocks are
    // decided ahead of their time, and the errors in their lines are known before the first step.
    if (isKnown && !asksDisk && stage >= (keyword === "set" ? EXPORT : AFTER_EXPORTS)) return true;
    if (due !== stage) return due < stage;
    if (!this.isAtSteps()) return !this.isPaused;
    return !this.isPaused && before.stage === stage && this.stepCount <= before.stepCount;
  }

  private decide(block: Block, written: Written): void {
    const { turns, sources } = decideBlock(block, written, this.expander!, this.turnCount);
    const { ahead, stage } = this;
    const { options } = block;
    this.turnCount += turns.length;
    if (stage < EXPORT && block.keyword !== "error") this.early.push(written);
    if (options.has("setup")) for (const name of sources) this.setupSources.push(name);
    if (stage === START && (options.has("set") || options.has("secret-files")))
      this.isPaused = true;
    const { collector } = this.expander!.mode;
    for (const { body, values } of turns.reverse()) {
      if (collector !== undefined && block.keyword === "if" && hasError(body))
        collector.blameError(variablesIn(written));
      if (block.keyword === "for") ahead.push(new TurnEnd(block.names));
      for (let i = body.length - 1; i >= 0; i--)
        ahead.push(new Placed(this.before.script, body[i]!, sources));
      if (values.length > 0) ahead.push(new Definition(block, values));
    }
  }

  private define({ block, values }: Definition): void {
    if (block.keyword === "for") this.outerLocals.push({ locals: this.locals });
    this.locals = withLocals(this.locals, block.names, values);
  }

  private endTurn(names: string[]): void {
    const outer = this.outerLocals.pop()!.locals;
    const locals = new Map<string, Local>();
    for (const [name, local] of this.locals) {
      if (!names.includes(name)) locals.set(name, local);
      else if (outer.has(name)) locals.set(name, outer.get(name)!);
    }
    this.locals = locals;
  }

  private isAtSteps(): boolean {
    return this.stage === SETUP || this.stage === RUN;
  }
}

function hasError(body: ScriptNode[]): boolean {
  for (let i = 0; i < body.length; i++) {
    const node = body[i]!;
    if (node instanceof Block && node.keyword === "error") return true;
  }
  return false;
}

/** The native build cannot keep a Map in an array directly. */
interface Definitions {
  readonly locals: Map<string, Local>;
}
