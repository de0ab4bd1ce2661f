/** A script reads as it runs: its steps must stand in the run's order. */
import type { Report } from "../../diagnostics/report.js";
import { isFileWait } from "../../wait/target.js";
import { AS_USER, CHOWN, NEVER, RENDER, RUN, SETUP, WAIT } from "../options/stages.js";
import { Block, OptionLine, type ScriptNode } from "./nodes.js";
import type { ScriptText } from "./text.js";

const STEPS = ["setup", "render", "chown", "wait", "user", "run"];
const STAGES = [SETUP, RENDER, CHOWN, WAIT, AS_USER, RUN];

/** The stage of a line that is a step, or of a block's earliest step. `NEVER` if it may stand anywhere. */
export function stepOf(node: ScriptNode): number {
  let stage: number = NEVER;
  if (node instanceof OptionLine) {
    const { name } = node.option;
    const index = STEPS.indexOf(name === "user-if-root" ? "user" : name);
    if (index >= 0 && !waitsForFile(node)) stage = STAGES[index]!;
  } else if (node instanceof Block) {
    for (const body of node.bodies) {
      for (const inner of body) stage = Math.min(stage, stepOf(inner!));
    }
  }
  return stage;
}

export function waitsForFile(line: OptionLine): boolean {
  return line.option.name === "wait" && isFileWait(line.value);
}

export function checkOrder(script: ScriptText, nodes: ScriptNode[], report: Report): void {
  // The first node of each stage so far. The stages rise.
  const firsts: ScriptNode[] = [];
  const stages: number[] = [];
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i]!;
    if (node instanceof Block) for (const body of node.bodies) checkOrder(script, body, report);
    const stage = stepOf(node);
    if (stage === NEVER) continue;
    const later = stages.findIndex((known) => known > stage);
    if (later >= 0) {
      const problem = `${nameOfStep(stage)} runs before ${nameOfStep(stages[later]!)}`;
      const subject = node instanceof Block ? "block" : "line";
      const { line } = script.positionAt(firsts[later]!.start);
      script.error(node.start, `${problem}, so this ${subject} belongs above line ${line}`, report);
    } else if (!stages.includes(stage)) {
      firsts.push(node);
      stages.push(stage);
    }
  }
}

function nameOfStep(stage: number): string {
  return STEPS[STAGES.indexOf(stage)]!;
}
