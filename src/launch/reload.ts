/** `--reload`: tells the app that an output has changed. */
import type { Report } from "../diagnostics/report.js";
import type { Host } from "../host/host.js";
import { post } from "../wait/post.js";
import type { WaitTarget } from "../wait/target.js";
import { signalNumber } from "./signal-names.js";
import { runSteps, type Steps } from "./steps.js";
import { signalCommand } from "./watcher.js";

export interface ReloadUrl {
  readonly target: WaitTarget;
  /** Its place among the programs. */
  readonly commandsBefore: number;
}

export interface Reloads {
  readonly steps: Steps;
  readonly urls: ReloadUrl[];
  /** As they were written. */
  readonly signals: string[];
  /** Gives the variables that name CA certificates or set up DNS. */
  readonly lookUp: (variable: string) => string;
}

/**
 * Returns whether all went well. The signals go last, so that a program can test the config and hold
 * them back. `commandAge` is in milliseconds, and `flush` is as for `runSteps`.
 */
export async function reload(
  host: Host,
  { steps, urls, signals, lookUp }: Reloads,
  commandAge: number,
  report: Report,
  flush: () => void,
): Promise<boolean> {
  let done = 0;
  for (let i = 0; i <= urls.length; i++) {
    const end = i < urls.length ? urls[i]!.commandsBefore : steps.commands.length;
    const due: Steps = { ...steps, commands: steps.commands.slice(done, end) };
    done = end;
    if ((await runSteps(host, due, report, flush)) !== 0) return false;
    if (i === urls.length) break;
    const { target } = urls[i]!;
    const problem = await post(host, target, lookUp);
    if (problem === "") continue;
    report.error("", "step", `--reload: ${target.label} failed: ${problem}${target.hint}`);
    return false;
  }
  for (const text of signals) {
    try {
      await signalCommand(host, signalNumber(text), commandAge);
    } catch (error) {
      report.blame("", `send ${text} to the command`, error as Error);
    }
  }
  return !report.failed();
}
