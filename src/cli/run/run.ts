import { NO_BYTES, toText } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { NO_UMASK } from "../../host/process.js";
import { execute } from "../../launch/command.js";
import { becomeAccount } from "../../launch/privileges.js";
import { runSteps } from "../../launch/steps.js";
import { checkCanWatchBeside, startSidecar, startWatcher } from "../../launch/watcher.js";
import type { Written } from "../../template/render/written.js";
import { checkSources } from "../../tree/find/usage.js";
import { chownTree } from "../../tree/ownership/chown.js";
import { Waiter } from "../../wait/waiter.js";
import { expandTimeout, expandWaits } from "../expand/waits.js";
import { AS_USER, CHOWN, RENDER, RUN, SETUP, WAIT } from "../options/stages.js";
import { statusOf } from "../status.js";
import type { Terminal } from "../terminal.js";
import { earlyExpander, type Invocation, warnOfOtherUser } from "./invocation.js";
import { checkSplitSources, type Pass, render } from "./pass.js";
import { advance, type Plan, readPlan, type Step } from "./plan.js";
import { hasDueBlock } from "./script.js";
import { describePass, finishDryRun } from "./summary.js";
import { catchUp, checkWatchable, watch } from "./watch.js";

/** The exit status of some programs, and the plan that the run goes on with. */
interface Performed {
  readonly status: number;
  readonly plan: Plan;
}

/**
 * The main job. `start` is the list of its steps, and each step returns an exit status: 0 lets the
 * run go on. Errors are left in the report.
 */
export class Run {
  private readonly invocation: Invocation;
  private readonly terminal: Terminal;
  private readonly report: Report;

  constructor(invocation: Invocation, terminal: Terminal, report: Report) {
    this.invocation = invocation;
    this.terminal = terminal;
    this.report = report;
  }

  /** Until something is run or awaited, an error stops nothing, so that the user gets them all. */
  async start(): Promise<number> {
    const { invocation, report } = this;
    const { host, settings, fileUrls, isDry } = invocation;
    if (settings.watch && !isDry) this.prepareToWatch();

    const fileWaiter = fileUrls.length > 0 ? await this.waitForFiles() : undefined;
    if (fileWaiter !== undefined && report.failed()) return statusOf(report);

    let plan = await readPlan(invocation, report);
    warnOfOtherUser(invocation, plan.expander);
    if (!isDry && hasSteps(plan, SETUP)) {
      checkSources(host.files, plan.tree, report);
      const setUp = await this.perform(plan, SETUP);
      if (setUp.status !== 0) return setUp.status;
      plan = setUp.plan;
    }

    const pass = await render(
      this.reach(plan, RENDER),
      isDry ? "check" : "write",
      undefined,
      report,
    );
    this.describe(pass);
    if (isDry) return await finishDryRun(pass, this.terminal, report);
    if (report.failed()) return statusOf(report);

    plan = this.reach(pass.plan, CHOWN);
    let status = this.chown(plan);
    if (status !== 0) return status;

    plan = this.reach(plan, WAIT);
    status = plan.waits.length > 0 ? await this.waitForServices(plan, fileWaiter) : this.endStep();
    if (status !== 0) return status;

    status = this.changeUser(plan);
    if (status !== 0) return status;

    plan = this.reach(plan, AS_USER);
    if (settings.watch) await checkWatchable(plan, report);
    if (hasSteps(plan, RUN)) {
      const ran = await this.perform(plan, RUN);
      if (ran.status !== 0) return ran.status;
      plan = ran.plan;
    }

    this.warnOfChanges(plan, "--main", settings.mains);
    status = this.endStep();
    if (status === 0 && settings.watch) status = await this.startWatching(plan);
    if (status !== 0 || plan.command === undefined) return status;

    const { umask } = plan.invocation.settings;
    if (umask !== NO_UMASK) host.process.setUmask(umask);
    return await execute(host, plan.command, report);
  }

  /** The plan for a stage whose options are all used at once. */
  private reach(earlier: Plan, stage: number): Plan {
    const plan = advance(earlier, stage, this.report);
    const { sources, out, chowns, waits } = plan.invocation.settings;
    if (stage === RENDER) this.warnOfChanges(plan, "a path to render", sources.concat([out]));
    if (stage === CHOWN) this.warnOfChanges(plan, "--chown", chowns);
    if (stage === WAIT) this.warnOfChanges(plan, "--wait", waits);
    return plan;
  }

  private warnOfChanges({ inputs }: Plan, option: string, values: Written[]): void {
    inputs.questions.warnOfChanges(this.invocation.host.files, option, values, this.report);
  }

  /** Gives the status so far. If it is 0, the warnings are shown, before the next step's output. */
  private endStep(): number {
    const status = statusOf(this.report);
    if (status === 0) this.terminal.show(this.report.take());
    return status;
  }

  private prepareToWatch(): void {
    const { host, settings } = this.invocation;
    if (settings.command.length + settings.mains.length === 0) startSidecar(host);
    else this.report.attempt("", "watch", () => checkCanWatchBeside(host));
  }

  /**
   * An awaited file may be an env file, so these URLs cannot use the variables of one. Returns the
   * waiter, which has the time that is left for the other waits. A dry run has none.
   */
  private async waitForFiles(): Promise<Waiter | undefined> {
    const { invocation, report } = this;
    const { host, settings, fileUrls, isDry } = invocation;
    const expander = earlyExpander(invocation, host.files, report);
    const targets = expandWaits(fileUrls, expander, settings.listVars);
    const waiter = this.newWaiter(expandTimeout(settings.waitTimeout, expander));
    if (isDry) return undefined;
    if (this.endStep() === 0) await waiter.waitFor(targets, report);
    return waiter;
  }

  private describe(pass: Pass): void {
    checkSplitSources(pass.plan, this.report);
    describePass(pass, this.terminal, this.report);
  }

  private chown({ chowns }: Plan): number {
    const status = this.endStep();
    if (status !== 0) return status;
    for (const { path, label, owner } of chowns)
      chownTree(this.invocation.host, path, label, owner, this.report);
    return this.endStep();
  }

  private async waitForServices(plan: Plan, fileWaiter: Waiter | undefined): Promise<number> {
    const status = this.endStep();
    if (status !== 0) return status;
    const waiter = fileWaiter ?? this.newWaiter(plan.waitMilliseconds);
    waiter.statuses = plan.invocation.settings.waitStatuses;
    const variables = plan.store.asVariables();
    waiter.lookUp = (name) => toText(variables.get(name) ?? NO_BYTES);
    await waiter.waitFor(plan.waits, this.report);
    return this.endStep();
  }

  /** With nothing left to do as the user, there is no need to become it. */
  private changeUser(plan: Plan): number {
    const { host, settings, account } = this.invocation;
    const isNeeded = plan.command !== undefined || hasSteps(plan, RUN) || settings.watch;
    if (account !== undefined && isNeeded)
      this.report.attempt("", "change user", () => becomeAccount(host, account));
    return this.endStep();
  }

  /** It returns only in the process that is to become the command. */
  private async startWatching(plan: Plan): Promise<number> {
    let watched = plan;
    let isWatcher = plan.command === undefined;
    if (!isWatcher) {
      watched = await catchUp(plan, this.terminal);
      this.report.attempt("", "start the watcher", () => {
        isWatcher = startWatcher(this.invocation.host);
      });
    }
    if (isWatcher) await watch(watched, this.terminal);
    return this.endStep();
  }

  /** Runs the programs of `--setup` or `--run`. A script's block is decided when its turn comes. */
  private async perform(earlier: Plan, stage: number): Promise<Performed> {
    const { terminal, report } = this;
    let plan = advance(earlier, stage, report);
    for (let done = 0; ; done++) {
      while (done === stepsOf(plan, stage).length) {
        if (!hasDueBlock(plan.invocation, stage)) return { plan, status: this.endStep() };
        plan = advance(plan, stage, report);
      }
      const { written, steps } = stepsOf(plan, stage)[done]!;
      this.warnOfChanges(plan, steps.option, [written]);
      let status = this.endStep();
      if (status !== 0) return { plan, status };
      report.place = written.position();
      status = await runSteps(this.invocation.host, steps, report, () =>
        terminal.show(report.take()),
      );
      report.place = undefined;
      if (status !== 0) return { plan, status };
    }
  }

  private newWaiter(milliseconds: number): Waiter {
    return new Waiter(this.invocation.host, milliseconds, (line) => this.terminal.note(line));
  }
}

function stepsOf(plan: Plan, stage: number): Step[] {
  return stage === SETUP ? plan.setups : plan.runs;
}

function hasSteps(plan: Plan, stage: number): boolean {
  return stepsOf(plan, stage).length > 0 || hasDueBlock(plan.invocation, stage);
}
