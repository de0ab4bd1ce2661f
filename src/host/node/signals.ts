import { constants } from "node:os";
import type { SignalControl, StopSignals } from "../signals.js";

const STOP_SIGNALS: NodeJS.Signals[] = ["SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGUSR1"];
const RELOAD_SIGNALS: NodeJS.Signals[] = ["SIGHUP", "SIGUSR1", "SIGUSR2"];

let holding = false;
let held: NodeJS.Signals | undefined;
let latest = 0;
let succeedsOnTerminate = false;
let ignored: NodeJS.Signals[] = [];
let endPause = (): void => {};

/**
 * A listener runs only between tasks, so with one in place a blocked read of stdin could not be
 * stopped. That is why there is none until `hold`.
 */
export const nodeSignals: StopSignals = {
  hold: () => {
    holding = true;
    listen();
  },
  arrived: () => held !== undefined,
  // Two turns of the event loop are sure to include one poll for signals.
  settle: () => new Promise((resolve) => setImmediate(() => setImmediate(resolve))),
  release: () => {
    holding = false;
    if (held !== undefined) stop(held);
  },
};

export const nodeSignalControl: SignalControl = {
  takeLatest: () => {
    const signal = latest;
    latest = 0;
    return signal;
  },
  pause: (milliseconds) =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, latest === 0 ? milliseconds : 0);
      endPause = () => {
        clearTimeout(timer);
        resolve();
      };
    }),
  succeedOnTerminate: () => {
    succeedsOnTerminate = true;
    listen();
  },
  ignoreReloadSignals: () => {
    ignored = RELOAD_SIGNALS;
    for (const signal of ignored) process.on(signal, () => {});
  },
  // Node starts by ignoring these. When a signal's last listener goes, it gets its default action.
  restore: () => {
    for (const signal of ["SIGPIPE", "SIGXFSZ"]) process.on(signal, wake).off(signal, wake);
  },
};

/** Listens from the start to the signals that would not end us: Node takes SIGUSR1 for its debugger. */
export function takeOverSignals(): void {
  if (process.pid === 1) listen();
  else process.on("SIGUSR1", onStop);
}

/** Ends a `pause`. */
export function wake(): void {
  endPause();
}

function listen(): void {
  for (const signal of STOP_SIGNALS) {
    if (!process.listeners(signal).includes(onStop)) process.on(signal, onStop);
  }
}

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
  if (ignored.includes(signal)) return;
  held = signal;
  latest = constants.signals[signal];
  if (!holding) stop(signal);
  wake();
}

function stop(signal: NodeJS.Signals): never {
  if (succeedsOnTerminate && signal === "SIGTERM") process.exit(0);
  dieBy(signal);
}
