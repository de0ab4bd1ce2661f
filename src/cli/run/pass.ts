import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { Volumes } from "../../host/volumes.js";
import { isProgram } from "../../launch/program.js";
import type { Outcome } from "../../tree/render/job-context.js";
import { Tree } from "../../tree/tree.js";
import { valueInEntries } from "../../variables/environment.js";
import type { Store } from "../../variables/store.js";
import { InputLog } from "../../watch/input-log.js";
import { OptionExpander } from "../expand/option-expander.js";
import type { Invocation } from "./invocation.js";
import { Plan } from "./plan.js";
import { readVariables } from "./variables.js";

/** A volume that never stands still is taken in the version that was seen first. */
const TRIES_FOR_THE_NEWEST = 3;
const MOST_TRIES = 20;
const PAUSE_MILLISECONDS = 20;

/** How far a pass goes: to the meaning of the options, to rendering, or to writing. */
export type Goal = "plan" | "check" | "write";

/**
 * Takes `first` to the goal, and gives the pass that got there. That is another one if a Kubernetes
 * volume was updated meanwhile.
 */
export async function complete(first: Pass, goal: Goal): Promise<Pass> {
  const { invocation, report } = first;
  const checkpoint = report.checkpoint();
  let pass = first;
  for (let tries = 1; ; tries++) {
    if (pass.plan === undefined)
      pass.makePlan(await readVariables(invocation, pass.inputs(true), report));
    if (goal !== "plan") await pass.render(goal === "write", tries < TRIES_FOR_THE_NEWEST);
    if (!pass.isSpoiled() || tries === MOST_TRIES) return pass;
    report.rollBack(checkpoint);
    await new Promise<void>((resolve) => {
      setTimeout(() => resolve(), PAUSE_MILLISECONDS);
    });
    pass = new Pass(invocation, report, first.earlier);
  }
}

/** One reading of the inputs, and the outputs that come of it. */
export class Pass {
  readonly invocation: Invocation;
  readonly report: Report;
  readonly log: InputLog;
  /** The log of a pass that went well, which this one need not repeat. */
  readonly earlier: InputLog | undefined;
  plan: Plan | undefined = undefined;
  tree: Tree | undefined = undefined;
  hasChangedOutput = false;
  isRepeat = false;
  /** What `--verbose` says of the outputs. */
  readonly outcomes: string[] = [];
  private readonly volumes: Volumes;
  private isOutdated = false;

  constructor(invocation: Invocation, report: Report, earlier: InputLog | undefined) {
    this.invocation = invocation;
    this.report = report;
    this.earlier = earlier;
    this.volumes = new Volumes(invocation.host.files);
    this.log = new InputLog(invocation.host.files);
  }

  inputs(areVariables: boolean): FileSystem {
    const files = this.volumes.view();
    return this.invocation.settings.watch ? this.log.view(files, areVariables) : files;
  }

  makePlan(store: Store): void {
    const { invocation, report } = this;
    const expander = new OptionExpander(
      this.inputs(false),
      store.asVariables(),
      report,
      invocation.usage,
    );
    expander.isWatched = invocation.settings.watch;
    this.plan = new Plan(invocation, store, expander);
  }

  async render(isWriting: boolean, wantsNewest: boolean): Promise<void> {
    const { host, settings, environment, streams } = this.invocation;
    const plan = this.plan!;
    const context = plan.expander.context(settings.syntax);
    context.selfVarsMark = settings.selfVarsMark;
    const tree = new Tree(host, plan.tree, context, streams, plan.expander.files);
    this.tree = tree;
    await tree.plan(
      (name) =>
        !name.includes("/") && isProgram(host.files, name, valueInEntries(environment, "PATH")),
    );
    let isWritten = false;
    const listener = (input: string, output: string, outcome: Outcome): void => {
      if (outcome === "written") isWritten = true;
      if (settings.verbose) this.outcomes.push(`${input} -> ${output} (${outcome})`);
    };
    if (isWriting) await tree.write(listener, () => this.mayCommit(wantsNewest));
    else await tree.check(listener);
    this.hasChangedOutput =
      isWritten && !this.isRepeat && !this.isOutdated && !this.report.failed();
  }

  isSpoiled(): boolean {
    return this.report.failed() ? this.volumes.mayExplainFailure() : this.isOutdated;
  }

  private mayCommit(wantsNewest: boolean): boolean {
    const earlier = this.earlier;
    this.isOutdated = wantsNewest && this.volumes.isStale();
    this.isRepeat = earlier !== undefined && this.log.repeats(earlier);
    return !this.isOutdated && !this.isRepeat;
  }
}
