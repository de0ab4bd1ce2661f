/** The process that `--watch` runs in: a child beside the command, or a sidecar with none. */
import { Refusal } from "../base/refusal.js";
import { parseDigits } from "../base/text.js";
import { STDIN } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { SIGKILL, SIGSTOP } from "../host/signals.js";
import { readSystemLink, readSystemTable } from "../host/system-files.js";

/** In milliseconds: how long a command counts as starting, and how long a signal waits for it. */
const LONGEST_START = 60000;
const LONGEST_HOLD = 5000;
const HOLD_PAUSE = 50;

export function checkCanWatchBeside(host: Host): void {
  if (host.process.canFork) return;
  throw new Refusal(
    "usage",
    "--watch beside a command needs the native executable, since Node cannot fork; without a command it works",
  );
}

/** Returns twice: true in the watcher, and false in the process that is to become the command. */
export function startWatcher(host: Host): boolean {
  return host.process.forkCompanion();
}

/**
 * `pkill -HUP -f app` also finds the watcher, whose arguments hold the command. In the foreground of
 * a terminal, SIGHUP means that the terminal has gone, and still ends it.
 */
export function ignoreSignalsForApp({ process }: Host): void {
  if (!process.isTerminal(STDIN)) process.signalControl.ignoreReloadSignals();
}

export function startSidecar(host: Host): void {
  host.process.signalControl.succeedOnTerminate();
}

/** Does not return once the command has ended or a stop signal has come: the process ends. */
export async function sleep(host: Host, milliseconds: number): Promise<void> {
  host.signals.release();
  await host.process.signalControl.pause(milliseconds);
}

/** A command that is still starting would die of the signal or miss it, so it gets time to prepare. */
export async function signalCommand(host: Host, signal: number, commandAge: number): Promise<void> {
  const mayBeStarting = commandAge < LONGEST_START && signal !== SIGKILL && signal !== SIGSTOP;
  const deadline = performance.now() + (mayBeStarting ? LONGEST_HOLD : 0);
  while (performance.now() < deadline && !isPreparedFor(host, signal))
    await sleep(host, HOLD_PAUSE);
  host.process.signalOriginal(signal);
}

/** Whether the command handles or ignores the signal. False if /proc does not say. */
function isPreparedFor({ files, process }: Host, signal: number): boolean {
  // The /proc of another pid namespace has other numbers for everything.
  if (readSystemLink(files, "/proc/self") !== `${process.pid()}`) return false;
  return readSystemTable(files, `/proc/${process.parentPid()}/status`).some((words) => {
    if (words!.length < 2 || (words![0]! !== "SigCgt:" && words![0]! !== "SigIgn:")) return false;
    // A mask in hexadecimal, whose lowest bit is signal 1.
    const mask = words![1]!;
    const end = mask.length - ((signal - 1) >> 2);
    const digit = parseDigits(mask.slice(end - 1, end), 16);
    return digit > 0 && ((digit >> ((signal - 1) & 3)) & 1) === 1;
  });
}
