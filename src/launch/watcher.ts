/** The process that `--watch` runs in: a child beside the command, or a sidecar with none. */
import { Refusal } from "../base/refusal.js";
import type { Host } from "../host/host.js";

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

export function startSidecar(host: Host): void {
  host.process.signalControl.succeedOnTerminate();
}

/** Does not return once the command has ended or a stop signal has come: the process ends. */
export async function sleep(host: Host, milliseconds: number): Promise<void> {
  host.signals.release();
  await host.process.signalControl.pause(milliseconds);
}

export function signalCommand(host: Host, signal: number): void {
  host.process.signalOriginal(signal);
}
