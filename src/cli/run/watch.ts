/** `--watch`: the passes after the first. */
import { isBelow } from "../../base/paths.js";
import { NO_BYTES, toText } from "../../base/text.js";
import { Report } from "../../diagnostics/report.js";
import { reload, type Reloads } from "../../launch/reload.js";
import { NO_SIGNAL, signalNumber } from "../../launch/signal-names.js";
import { warnOfMissingSteps } from "../../launch/steps.js";
import { ignoreSignalsForApp } from "../../launch/watcher.js";
import { waitForChange } from "../../watch/changes.js";
import type { InputLog } from "../../watch/input-log.js";
import type { Settings } from "../settings.js";
import type { Terminal } from "../terminal.js";
import { render } from "./pass.js";
import { type Plan, readPlan } from "./plan.js";
import { describePass } from "./summary.js";

/** What made a pass or a reload fail may go away with no input changing, as a full disk does. */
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

/**
 * Renders again if an input has changed since `first`, so that the command starts with the newest
 * outputs and needs no reload. Returns the plan to watch from. A failure is left to the watcher.
 */
export async function catchUp(first: Plan, terminal: Terminal): Promise<Plan> {
  const { log } = first.inputs;
  if (log.changes() === "") return first;
  const report = new Report();
  const pass = await render(await readPlan(first.invocation, report), "write", log, report);
  if (report.failed()) return first;
  if (pass.hasChangedOutput) {
    describePass(pass, terminal, report);
    terminal.show(report.take());
  }
  return pass.plan;
}

/** It ends only with the process. */
export async function watch(first: Plan, terminal: Terminal): Promise<void> {
  const { invocation } = first;
  const { host } = invocation;
  const started = performance.now();
  const unlinked = new Set<string>();
  terminal.isWatching = true;
  ignoreSignalsForApp(host);
  let log = first.inputs.log;
  let hasFailed = false;
  /** The plan whose outputs the app has yet to be told of. */
  let unsent: Plan | undefined;
  for (;;) {
    warnOfUnlinked(invocation.settings, log, unlinked, terminal);
    const patience = hasFailed || unsent !== undefined ? RETRY_MILLISECONDS : Infinity;
    const isNews = await waitForChange(host, log, patience);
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

    const isRetry = unsent !== undefined;
    if (pass.hasChangedOutput || (isRetry && !hasFailed)) unsent = pass.plan;
    if (unsent === undefined) continue;
    const isQuiet = !pass.hasChangedOutput;
    if (await tellApp(unsent, performance.now() - started, isQuiet, terminal)) {
      unsent = undefined;
      if (isRetry) terminal.note("the reload has succeeded");
    } else if (!isQuiet) {
      terminal.note(`the reload is tried again every ${RETRY_MILLISECONDS / 1000} seconds`);
    }
  }
}

/** Returns whether all of `--reload` went well. */
async function tellApp(
  plan: Plan,
  commandAge: number,
  isQuiet: boolean,
  terminal: Terminal,
): Promise<boolean> {
  const { host, settings } = plan.invocation;
  const variables = plan.store.asVariables();
  const reloads: Reloads = {
    steps: plan.reloads,
    urls: plan.reloadUrls,
    signals: settings.reloads
      .map(({ text }) => text)
      .filter((text) => signalNumber(text!) !== NO_SIGNAL),
    lookUp: (name) => toText(variables.get(name) ?? NO_BYTES),
  };
  const report = new Report();
  const flush = (): void => {
    if (!isQuiet) terminal.show(report.take());
  };
  const isDone = await reload(host, reloads, commandAge, report, flush);
  flush();
  return isDone;
}

/** `known` has the files that were warned of. */
function warnOfUnlinked(
  settings: Settings,
  log: InputLog,
  known: Set<string>,
  terminal: Terminal,
): void {
  const report = new Report();
  for (const path of log.unlinkedFiles()) {
    if (known.has(path)) continue;
    known.add(path);
    report.warn(
      isAsWritten(settings, path) ? path : "<an input>",
      "watch",
      "it was replaced or removed outside the container, and its mount keeps the old file, " +
        "so no change will be seen; mount its folder instead",
    );
  }
  terminal.show(report.take());
}

/** Whether an option spells the path or its folder. Otherwise it may hold a value. */
function isAsWritten({ sources, variables }: Settings, path: string): boolean {
  return variables.varsFiles
    .concat(variables.secretsDirectories)
    .concat(variables.envFiles.map((file) => file!.path))
    .concat(variables.assignments.map((assignment) => assignment!.value))
    .map(({ text }) => text)
    .concat(sources.map(({ text }) => text.split(":")[0]!))
    .some((written) => written === path || isBelow(path, written!));
}
