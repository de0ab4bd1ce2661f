/** What is said of a pass: by `--verbose`, `--list-vars`, `--check` and `--diff`. */
import type { Report } from "../../diagnostics/report.js";
import { STDOUT } from "../../host/file-system.js";
import { locate, reportUnrunnable } from "../../launch/command.js";
import { candidatePaths } from "../../launch/program.js";
import { warnOfMissingSteps } from "../../launch/steps.js";
import { valueInEntries } from "../../variables/environment.js";
import { ENVIRONMENT_RANK } from "../../variables/variable.js";
import { unifiedDiff } from "../reports/diff.js";
import { idleVariables } from "../reports/explanation.js";
import { variablesList } from "../reports/listings.js";
import { statusOf } from "../status.js";
import type { Terminal } from "../terminal.js";
import type { Pass } from "./pass.js";
import { coverUntaken } from "./untaken.js";

export function describePass({ plan, outcomes }: Pass, terminal: Terminal, report: Report): void {
  if (!plan.invocation.settings.verbose) return;
  for (const { name, origin, isUsed } of plan.store.all()) {
    if (isUsed || origin.rank !== ENVIRONMENT_RANK)
      terminal.note(`${name} comes from ${origin.label}`);
  }
  const { explanation } = plan.invocation;
  if (explanation !== undefined) {
    for (const line of idleVariables(plan.store).concat(explanation.lines())) terminal.note(line);
  }
  if (!report.failed()) for (const line of outcomes) terminal.note(line);
}

/** Returns the exit status. For a missing command it is the one that a real run would have. */
export async function finishDryRun(
  pass: Pass,
  terminal: Terminal,
  report: Report,
): Promise<number> {
  const { settings, mode, script } = pass.plan.invocation;
  const { findings } = pass;
  if (script !== undefined) await coverUntaken(pass.plan, script.script, report);
  if (report.failed()) return statusOf(report);
  if (mode.collector !== undefined) {
    terminal.print(variablesList(mode.collector, settings.format), report);
    return statusOf(report);
  }
  if (findings !== undefined && findings.wantsChanges) {
    terminal.print(await unifiedDiff(findings.changes, terminal.showsColour(STDOUT)), report);
    for (const gap of findings.gaps) terminal.note(gap);
  }
  const status = checkPrograms(pass, report);
  return status !== 0 ? status : statusOf(report);
}

function checkPrograms({ plan, tree }: Pass, report: Report): number {
  const { host } = plan.invocation;
  // A program may be one of the files that a real run would have written.
  const isOutput = (path: string): boolean => tree.isOutput(path);
  for (const { written, steps } of plan.setups.concat(plan.runs))
    report.within(written.position(), () => warnOfMissingSteps(host, steps, report, isOutput));
  warnOfMissingSteps(host, plan.reloads, report, isOutput);
  const { command } = plan;
  if (command === undefined) return statusOf(report);
  const { status, problem } = locate(host, command);
  if (status === 0) return statusOf(report);
  const paths = candidatePaths(command.args[0]!, valueInEntries(command.environment, "PATH"));
  if (paths.some((path) => isOutput(path!))) return statusOf(report);
  reportUnrunnable(command, problem, report);
  return status;
}
