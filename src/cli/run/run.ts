import { NO_BYTES, toText } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { NO_UMASK } from "../../host/process.js";
import { execute } from "../../launch/command.js";
import { becomeAccount } from "../../launch/privileges.js";
import { runSteps, type Steps } from "../../launch/steps.js";
import { checkCanWatchBeside, startSidecar, startWatcher } from "../../launch/watcher.js";
import { checkSources } from "../../tree/find/usage.js";
import { chownTree } from "../../tree/ownership/chown.js";
import { Waiter } from "../../wait/waiter.js";
import { expandTimeout, expandWaits } from "../expand/waits.js";
import { statusOf } from "../status.js";
import type { Terminal } from "../terminal.js";
import { earlyExpander, type Invocation } from "./invocation.js";
import { checkSplitSources, type Pass, render } from "./pass.js";
import { type Plan, readPlan } from "./plan.js";
import { describePass, finishDryRun } from "./summary.js";
import { catchUp, checkWatchable, watch } from "./watch.js";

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
    const { settings, fileUrls, isDry } = invocation;
    if (settings.watch && !isDry) this.prepareToWatch();

    const fileWaiter = fileUrls.length > 0 ? await this.waitForFiles() : undefined;
    if (fileWaiter !== undefined && report.failed()) return statusOf(report);

    const first = await readPlan(invocation, report);
    let status = settings.setups.length > 0 && !isDry ? await this.setUp(first) : 0;
    if (status !== 0) return status;

    const pass = await render(first, isDry ? "check" : "write", undefined, report);
    const { plan } = pass;
    this.describe(pass);
    if (report.failed()) return statusOf(report);
    if (isDry) return await finishDryRun(pass, this.terminal, report);

    status = this.chown(plan);
    if (status !== 0) return status;

    status = plan.waits.length > 0 ? await this.waitForServices(plan, fileWaiter) : 0;
    if (status !== 0) return status;

    status = this.changeUser(plan);
    if (status !== 0) return status;

    if (settings.watch) await checkWatchable(plan, report);
    status = plan.runs.commands.length > 0 ? await this.perform(plan.runs) : this.endStep();
    if (status !== 0) return status;

    status = settings.watch ? await this.startWatching(plan) : 0;
    if (status !== 0 || plan.command === undefined) return status;

    if (settings.umask !== NO_UMASK) invocation.host.process.setUmask(settings.umask);
    return await execute(invocation.host, plan.command, report);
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

  private setUp(plan: Plan): Promise<number> {
    checkSources(this.invocation.host.files, plan.tree, this.report);
    return this.perform(plan.setups);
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
    const waiter = fileWaiter ?? this.newWaiter(plan.waitMilliseconds);
    const variables = plan.store.asVariables();
    waiter.lookUp = (name) => toText(variables.get(name) ?? NO_BYTES);
    await waiter.waitFor(plan.waits, this.report);
    return this.endStep();
  }

  /** With nothing left to do as the user, there is no need to become it. */
  private changeUser({ command }: Plan): number {
    const { host, settings, account } = this.invocation;
    const isNeeded = command !== undefined || settings.runs.length > 0 || settings.watch;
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

  /** Runs the programs, unless an error is known by now. */
  private async perform(steps: Steps): Promise<number> {
    const { terminal, report } = this;
    let status = this.endStep();
    if (status !== 0) return status;
    status = await runSteps(this.invocation.host, steps, report, () =>
      terminal.show(report.take()),
    );
    return status !== 0 ? status : this.endStep();
  }

  private newWaiter(milliseconds: number): Waiter {
    const { invocation, terminal } = this;
    const waiter = new Waiter(invocation.host, milliseconds, (line) => terminal.note(line));
    waiter.statuses = invocation.settings.waitStatuses;
    return waiter;
  }
}
