/** `--watch`: the passes after the first. */
import { Report } from "../../diagnostics/report.js";
import { NO_SIGNAL, signalNumber } from "../../launch/signal-names.js";
import { runSteps, warnOfMissingSteps } from "../../launch/steps.js";
import { signalCommand } from "../../launch/watcher.js";
import { waitForChange } from "../../watch/changes.js";
import type { Terminal } from "../terminal.js";
import { render } from "./pass.js";
import { type Plan, readPlan } from "./plan.js";
import { describePass } from "./summary.js";

/** What made a pass fail may go away with no input changing, as a full disk does. */
const RETRY_MILLISECONDS = 10000;

/** As the final user: reports what later passes could not read or replace. */
export async function checkWatchable(first: Plan, report: Report): Promise<void> {
  const { invocation } = first;
  const trial = new Report();
  const { tree } = await render(await readPlan(invocation, trial), "check", undefined, trial);
  const who = "--watch goes on as the command's user";
  // A broken update since the first pass is no fault of the user's. The next pass tells of it.
  const isUpdated = trial.failed() && first.inputs.log.changes() !== "";
  for (const { position, severity, code, message, errno } of trial.take()) {
    if (severity === "error" && (!isUpdated || errno === "EACCES"))
      report.error(position.file, code, `${message} (${who})`);
  }
  warnOfMissingSteps(invocation.host, first.reloads, report, () => false);
  for (const { output, reason } of tree.unreplaceable()) {
    report.error(
      output,
      "watch",
      `cannot replace it: ${reason} (${who}); give that user its directory, as --chown does`,
    );
  }
}

/** It ends only with the process. */
export async function watch(first: Plan, terminal: Terminal): Promise<void> {
  const { invocation } = first;
  terminal.isWatching = true;
  let log = first.inputs.log;
  let hasFailed = false;
  for (;;) {
    const isNews = await waitForChange(
      invocation.host,
      log,
      hasFailed ? RETRY_MILLISECONDS : Infinity,
    );
    const report = new Report();
    const plan = await readPlan(invocation, report);
    const pass = await render(plan, "write", hasFailed ? undefined : log, report);
    log = pass.plan.inputs.log;
    if (report.failed()) {
      if (isNews) terminal.show(report.take());
      if (isNews) terminal.note("the outputs stay as they were, and watching goes on");
    } else if (!pass.isRepeat) {
      if (hasFailed) terminal.note("the outputs are up to date again");
      describePass(pass, terminal, report);
      terminal.show(report.take());
    }
    hasFailed = report.failed();
    if (pass.hasChangedOutput) await reload(pass.plan, terminal);
  }
}

/** The programs go first, so that one can test the config and hold the signal back. */
async function reload(plan: Plan, terminal: Terminal): Promise<void> {
  const { host, settings } = plan.invocation;
  const report = new Report();
  const status = await runSteps(host, plan.reloads, report, () => terminal.show(report.take()));
  for (const text of status === 0 ? settings.reloads : []) {
    const signal = signalNumber(text);
    if (signal !== NO_SIGNAL)
      report.attempt("", `send ${text} to the command`, () => signalCommand(host, signal));
  }
  terminal.show(report.take());
}
