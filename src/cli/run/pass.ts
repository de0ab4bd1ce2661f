/** The third phase: one rendering of all the templates. */
import type { Report } from "../../diagnostics/report.js";
import { isProgram } from "../../launch/program.js";
import type { Outcome } from "../../tree/render/job-context.js";
import type { Findings } from "../../tree/render/preview.js";
import { Tree } from "../../tree/tree.js";
import { valueInEntries } from "../../variables/environment.js";
import { warnOfSplitSources } from "../../variables/exports.js";
import { warnOfSimilarNames } from "../../variables/similar-names.js";
import type { InputLog } from "../../watch/input-log.js";
import { Inputs, MOST_TRIES, pauseBeforeRetry } from "./inputs.js";
import type { Invocation } from "./invocation.js";
import { makePlan, type Plan } from "./plan.js";
import { readVariables } from "./variables.js";

/** A volume that never stands still is taken in the version that was seen first. */
const TRIES_FOR_THE_NEWEST = 3;

export type Goal = "check" | "write";

export interface Pass {
  /** The plan that was rendered. It is a newer one if a volume was updated meanwhile. */
  readonly plan: Plan;
  readonly tree: Tree;
  /** What `--verbose` says of the outputs. */
  readonly outcomes: string[];
  /** Only for `--diff` and `--check -v`. */
  readonly findings: Findings | undefined;
  readonly hasChangedOutput: boolean;
  /** Whether nothing was written because the inputs are those of the earlier pass. */
  readonly isRepeat: boolean;
}

/** `earlier` is the log of a pass that went well, which this one need not repeat. */
export async function render(
  first: Plan,
  goal: Goal,
  earlier: InputLog | undefined,
  report: Report,
): Promise<Pass> {
  const { invocation } = first;
  const { host, settings, environment } = invocation;
  const checkpoint = report.checkpoint();
  const searchPath = (): string | undefined => valueInEntries(environment, "PATH");
  let plan = first;
  for (let tries = 1; ; tries++) {
    const { inputs } = plan;
    const tree = treeOf(plan);
    const outcomes: string[] = [];
    const findings = findingsFor(invocation);
    const wantsNewest = tries < TRIES_FOR_THE_NEWEST;
    let isWritten = false;
    let hasOutput = false;
    let isOutdated = false;
    let isRepeat = false;
    const listener = (input: string, output: string, outcome: Outcome): void => {
      if (outcome === "written") isWritten = true;
      if (outcome === "written" || outcome === "unchanged") hasOutput = true;
      if (settings.verbose) outcomes.push(`${input} -> ${output} (${outcome})`);
    };
    const mayCommit = (): boolean => {
      isOutdated = wantsNewest && inputs.areOutdated();
      isRepeat = earlier !== undefined && inputs.log.repeats(earlier);
      // Only now is it known which variables the templates use.
      if (report.strictness !== "none") checkSplitSources(plan, report);
      if (isOutdated || isRepeat || report.failed()) return false;
      // A start that has changed files is not to be given up for a doubt.
      if (hasOutput) report.strictness = "none";
      return true;
    };
    const { store } = plan;
    store.keepsMissedNames = settings.check;
    await tree.plan((name) => !name.includes("/") && isProgram(host.files, name, searchPath()));
    if (goal === "write") await tree.write(listener, mayCommit);
    else await tree.check(listener, findings);
    if (settings.check && !settings.listVars && !report.failed())
      warnOfSimilarNames(store, () => tree.listVariables(), report);
    if (tries === MOST_TRIES || !(isOutdated || inputs.mayExplain(report))) {
      const hasChangedOutput = isWritten && !isRepeat && !isOutdated && !report.failed();
      return { plan, tree, outcomes, findings, hasChangedOutput, isRepeat };
    }
    report.rollBack(checkpoint);
    await pauseBeforeRetry();
    const newer = new Inputs(invocation);
    const reading = await readVariables(invocation, newer.variableFiles, report);
    plan = makePlan(reading.invocation, newer, reading.store, report);
  }
}

function findingsFor({ settings, explanation }: Invocation): Findings | undefined {
  if (!settings.diff && explanation === undefined) return undefined;
  return { wantsChanges: settings.diff, changes: [], gaps: [] };
}

export function checkSplitSources(
  { invocation, store, command, runs }: Plan,
  report: Report,
): void {
  if (command !== undefined || runs.some(({ steps }) => steps.commands.length > 0))
    warnOfSplitSources(store, invocation.settings.unset, report);
}

function treeOf({ invocation, expander, tree, inputs }: Plan): Tree {
  const { host, settings, streams } = invocation;
  const context = expander.context(settings.syntax);
  context.selfVarsMark = settings.selfVarsMark;
  return new Tree(host, tree, context, streams, inputs.files);
}
