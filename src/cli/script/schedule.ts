/** Works out the stage at which each line and block is due. */
import { Written } from "../../template/render/written.js";
import { AFTER_EXPORTS, FILE_WAIT, NEVER, RENDER, RUN, START } from "../options/stages.js";
import { Block, covers, OptionLine, type ScriptNode } from "./nodes.js";
import { stepOf, waitsForFile } from "./order.js";
import { variablesIn } from "./survey.js";
import type { ScriptText } from "./text.js";

/** With `hasFileWait`, the run's first wait comes before the env files, and so does its timeout. */
export function schedule(script: ScriptText, nodes: ScriptNode[], hasFileWait: boolean): void {
  const hasSet = nodes.some((node) => holdsSet(node!));
  new Scheduler(script, hasFileWait, hasSet).visit(nodes, RUN, true);
}

/** It goes from the last line up, so that a `@set` is met after the lines that use its name. */
class Scheduler {
  private readonly script: ScriptText;
  private readonly hasFileWait: boolean;
  private readonly hasSet: boolean;
  /** For each name, the earliest stage of the lines below that use it. */
  private readonly needs = new Map<string, number>();
  private changes = 0;

  constructor(script: ScriptText, hasFileWait: boolean, hasSet: boolean) {
    this.script = script;
    this.hasFileWait = hasFileWait;
    this.hasSet = hasSet;
  }

  /** Returns the earliest stage that the nodes need. `below` is that of the next step after them. */
  visit(nodes: ScriptNode[], below: number, isTop: boolean): number {
    let earliest: number = NEVER;
    let nextStep = below;
    for (let i = nodes.length - 1; i >= 0; i--) {
      const node = nodes[i]!;
      if (this.hasSet) node.uses = namesIn(node.written(this.script));
      if (node instanceof OptionLine) earliest = Math.min(earliest, this.visitLine(node));
      if (node instanceof Block)
        earliest = Math.min(earliest, this.visitBlock(node, nextStep, isTop));
      nextStep = Math.min(nextStep, stepOf(node));
    }
    return earliest;
  }

  private visitLine(line: OptionLine): number {
    const { name, value, due } = line.option;
    const isForFiles = waitsForFile(line) || (name === "wait-timeout" && this.hasFileWait);
    line.due = isForFiles ? FILE_WAIT : (due ?? (value === undefined ? START : RENDER));
    // It keeps the change of user from replacing HOME, which env files can see.
    if (name === "export" && line.value === "HOME") line.due = START;
    // Only the program of a `main` is needed at the start. Its arguments see all the variables.
    this.need(line.uses, name === "main" ? AFTER_EXPORTS : line.due);
    if (name === "main" && this.hasSet) this.need(namesIn(new Written(line.firstWord)), START);
    return line.due;
  }

  private visitBlock(block: Block, nextStep: number, isTop: boolean): number {
    let earliest: number = NEVER;
    // In a loop, a `@set` also gives its value to the lines above it, in the next turn.
    for (let before = -1; before !== this.changes;) {
      before = this.changes;
      for (const body of block.bodies)
        earliest = Math.min(earliest, this.visit(body, nextStep, false));
      if (block.keyword !== "for") break;
    }
    if (block.keyword === "set" && block.names.length > 0)
      earliest = Math.min(nextStep, this.firstNeedOf(block.names[0]!));
    block.due = earliest === NEVER ? AFTER_EXPORTS : earliest;
    // An `@error` speaks as soon as its branch is taken.
    if (block.keyword === "error" && !isTop) block.due = START;
    else this.need(block.uses, block.due);
    return earliest;
  }

  private need(names: string[], stage: number): void {
    for (const name of names) {
      if (stage >= (this.needs.get(name) ?? NEVER)) continue;
      this.needs.set(name, stage);
      this.changes++;
    }
  }

  private firstNeedOf(name: string): number {
    let first: number = NEVER;
    for (const [use, stage] of this.needs) {
      if (covers(use, name)) first = Math.min(first, stage);
    }
    return first;
  }
}

function holdsSet(node: ScriptNode): boolean {
  return node instanceof Block && node.setNames.length > 0;
}

function namesIn(written: Written): string[] {
  return variablesIn(written).map((variable) => variable.name);
}
