import { constants } from "node:os";
import type { StopSignals } from "../signals.js";

const STOP_SIGNALS: NodeJS.Signals[] = ["SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT"];

let holding = false;
let held: NodeJS.Signals | undefined;

/**
 * A listener runs only between tasks, so with one in place a blocked read of stdin could not be
 * stopped. That is why there is none until `hold`.
 */
export const nodeSignals: StopSignals = {
  hold: () => {
    holding = true;
    for (const signal of STOP_SIGNALS) process.on(signal, onStop);
  },
  arrived: () => held !== undefined,
  // Two turns of the event loop are sure to include one poll for signals.
  settle: () => new Promise((resolve) => setImmediate(() => setImmediate(resolve))),
  release: () => {
    holding = false;
    if (held !== undefined) dieBy(held);
  },
};

export function stopListening(): void {
  for (const signal of STOP_SIGNALS) process.off(signal, onStop);
}

/** The kernel spares pid 1 a signal's default action, so the kill can return. */
export function dieBy(signal: NodeJS.Signals): never {
  process.removeAllListeners(signal);
  // Without a listener, Node answers SIGUSR1 by opening its debugger.
  if (signal !== "SIGUSR1") process.kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}

function onStop(signal: NodeJS.Signals): void {
  held = signal;
  if (!holding) dieBy(signal);
}
