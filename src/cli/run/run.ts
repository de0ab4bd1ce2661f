import { NO_BYTES, toText } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { execute } from "../../launch/command.js";
import { becomeAccount } from "../../launch/privileges.js";
import { runSteps, type Steps } from "../../launch/steps.js";
import { NO_UMASK } from "../../launch/supervise.js";
import { checkCanWatchBeside, startSidecar, startWatcher } from "../../launch/watcher.js";
import { checkSources } from "../../tree/find/usage.js";
import { chownTree } from "../../tree/ownership/chown.js";
import { warnOfSplitSources } from "../../variables/exports.js";
import { Waiter } from "../../wait/waiter.js";
import { expandTimeout, expandWaits } from "../expand/waits.js";
import type { Terminal } from "../terminal.js";
import type { Invocation } from "./invocation.js";
import { complete, Pass } from "./pass.js";
import { describePass, finishDryRun } from "./summary.js";
import { checkWatchable, watch } from "./watch.js";

/** The main job. `start` is the list of its steps. */
export class Run {
  private readonly invocation: Invocation;
  private readonly terminal: Terminal;
  private readonly report: Report;
  private pass: Pass;
  private waiter: Waiter | undefined = undefined;
  /** The exit status of a step that failed. */
  private status = 0;
  private isStopped = false;

  constructor(invocation: Invocation, terminal: Terminal, report: Report) {
    this.invocation = invocation;
    this.terminal = terminal;
    this.report = report;
    this.pass = new Pass(invocation, report, undefined);
  }

  /**
   * Returns a step's or the command's exit status, or 0. Errors are left in the report. Until
   * something has run or been awaited, an error stops nothing, so that the user gets them all.
   */
  async start(): Promise<number> {
    const { settings, choice, isDry } = this.invocation;
    if (!choice.isFullJob && !isDry) return await this.execOtherProgram();
    this.prepare();
    if (this.invocation.fileUrls.length > 0) await this.waitForFiles();
    if (settings.setups.length > 0 && !isDry) await this.setUp();
    await this.render();
    if (isDry) return this.report.failed() ? 0 : finishDryRun(this.pass, this.terminal);
    this.chown();
    if (this.invocation.otherUrls.length > 0) await this.waitForTheRest();
    this.changeUser();
    if (settings.watch && this.goesOn()) await checkWatchable(this.pass);
    if (settings.runs.length > 0 && this.goesOn()) await this.perform(this.pass.plan!.runs);
    if (settings.watch && this.goesOn()) await this.startWatching();
    return await this.exec();
  }

  /** Whether all has gone well. If so, the warnings are shown before the next step's own output. */
  private goesOn(): boolean {
    this.isStopped = this.isStopped || this.report.failed();
    if (!this.isStopped) this.terminal.show(this.report.take());
    return !this.isStopped;
  }

  private async execOtherProgram(): Promise<number> {
    const { host, choice, inherited } = this.invocation;
    if (!this.goesOn()) return 0;
    return await execute(
      host,
      { args: choice.args, environment: inherited, label: choice.args[0]! },
      this.report,
    );
  }

  private prepare(): void {
    const { host, settings, isDry } = this.invocation;
    if (settings.watch && !isDry) {
      if (settings.command.length + settings.mains.length === 0) startSidecar(host);
      else this.report.attempt("", "watch", () => checkCanWatchBeside(host));
    }
    this.invocation.findUser(this.report);
    this.invocation.sortWaits();
  }

  /** An awaited file may be an env file, so these can use only the variables at hand. */
  private async waitForFiles(): Promise<void> {
    const { host, settings, fileUrls, isDry } = this.invocation;
    const expander = this.invocation.atHand(host.files, this.report);
    const targets = expandWaits(fileUrls, expander, settings.listVars);
    const waiter = this.startWaiter(expandTimeout(settings.waitTimeout, expander));
    if (isDry || !this.goesOn()) return;
    await waiter.waitFor(targets, this.report);
    this.goesOn();
  }

  private async setUp(): Promise<void> {
    if (this.isStopped) return;
    this.pass = await complete(this.pass, "plan");
    checkSources(this.invocation.host.files, this.pass.plan!.tree, this.report);
    if (this.goesOn()) await this.perform(this.pass.plan!.setups);
  }

  private async render(): Promise<void> {
    if (this.isStopped) return;
    this.pass = await complete(this.pass, this.invocation.isDry ? "check" : "write");
    const { store, command, runs } = this.pass.plan!;
    if (command !== undefined || runs.commands.length > 0) warnOfSplitSources(store, this.report);
    describePass(this.pass, this.terminal);
  }

  private chown(): void {
    if (!this.goesOn()) return;
    for (const { path, label, owner } of this.pass.plan!.chowns)
      chownTree(this.invocation.host, path, label, owner, this.report);
  }

  private async waitForTheRest(): Promise<void> {
    if (!this.goesOn()) return;
    const { waits, waitMilliseconds, store } = this.pass.plan!;
    const waiter = this.waiter ?? this.startWaiter(waitMilliseconds);
    const variables = store.asVariables();
    waiter.lookUp = (name) => toText(variables.get(name) ?? NO_BYTES);
    await waiter.waitFor(waits, this.report);
  }

  private changeUser(): void {
    const { host, settings, account } = this.invocation;
    if (account === undefined || !this.goesOn()) return;
    if (this.pass.plan!.command === undefined && settings.runs.length === 0 && !settings.watch)
      return;
    this.report.attempt("", "change user", () => becomeAccount(host, account));
  }

  /** It returns only in the process that is to become the command. */
  private async startWatching(): Promise<void> {
    let isWatcher = this.pass.plan!.command === undefined;
    if (!isWatcher) {
      this.report.attempt("", "start the watcher", () => {
        isWatcher = startWatcher(this.invocation.host);
      });
    }
    if (isWatcher) await watch(this.pass, this.terminal);
  }

  private async exec(): Promise<number> {
    const { host, settings } = this.invocation;
    const command = this.goesOn() ? this.pass.plan!.command : undefined;
    if (command === undefined) return this.status;
    if (settings.umask !== NO_UMASK) host.process.setUmask(settings.umask);
    return await execute(host, command, this.report);
  }

  private async perform(steps: Steps): Promise<void> {
    const { terminal, report } = this;
    this.status = await runSteps(this.invocation.host, steps, report, () =>
      terminal.show(report.take()),
    );
    this.isStopped = this.status !== 0;
  }

  private startWaiter(milliseconds: number): Waiter {
    const { invocation, terminal } = this;
    const waiter = new Waiter(invocation.host, milliseconds, (line) => terminal.note(line));
    waiter.statuses = invocation.settings.waitStatuses;
    this.waiter = waiter;
    return waiter;
  }
}
