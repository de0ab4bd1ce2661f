/** What is said of a pass: by `--verbose`, `--list-vars` and `--check`. */
import { locate, reportUnrunnable } from "../../launch/command.js";
import { candidatePaths } from "../../launch/program.js";
import { warnOfMissingSteps } from "../../launch/steps.js";
import { valueInEntries } from "../../variables/environment.js";
import { ENVIRONMENT_RANK } from "../../variables/variable.js";
import { variablesJson, variablesTable } from "../listings.js";
import type { Terminal } from "../terminal.js";
import type { Pass } from "./pass.js";

export function describePass(
  { invocation, plan, report, outcomes }: Pass,
  terminal: Terminal,
): void {
  if (!invocation.settings.verbose) return;
  for (const { name, origin, isUsed } of plan!.store.all()) {
    if (isUsed || origin.rank !== ENVIRONMENT_RANK)
      terminal.note(`${name} comes from ${origin.label}`);
  }
  if (!report.failed()) for (const line of outcomes) terminal.note(line);
}

/** Returns the status that the command's absence would give a real run, or 0. */
export function finishDryRun(pass: Pass, terminal: Terminal): number {
  const { host, settings, usage } = pass.invocation;
  const { report } = pass;
  if (usage !== undefined) {
    terminal.print(
      settings.json ? variablesJson(usage.list()) : variablesTable(usage.list()),
      report,
    );
    return 0;
  }
  // A program may be one of the files that a real run would have written.
  const isOutput = (path: string): boolean => pass.tree!.isOutput(path);
  for (const steps of pass.plan!.allSteps()) warnOfMissingSteps(host, steps, report, isOutput);
  const command = pass.plan!.command;
  if (command === undefined) return 0;
  const { status, problem } = locate(host, command);
  if (status === 0) return 0;
  const paths = candidatePaths(command.args[0]!, valueInEntries(command.environment, "PATH"));
  if (paths.some((path) => isOutput(path!))) return 0;
  reportUnrunnable(command, problem, report);
  return status;
}
