import type { StopSignals } from "../signals.js";
import { type i32 } from "./syscalls.js";

declare function sysSignal(number: i32, action: i32): i32;
export declare function sysHeldSignal(): i32;
declare function sysHoldSignals(hold: boolean): void;

const SIGHUP = 1;
const SIGINT = 2;
const SIGQUIT = 3;
const SIGPIPE = 13;
const SIGTERM = 15;
const SIGXFSZ = 25;

const DEFAULT = 0;
const IGNORE = 1;
const STOP = 2;

interface Disposition {
  readonly signal: number;
  readonly action: number;
}

let inherited: Disposition[] = [];

export const nativeSignals: StopSignals = {
  hold: () => sysHoldSignals(true),
  arrived: () => sysHeldSignal() !== 0,
  settle: () => Promise.resolve(),
  release: () => sysHoldSignals(false),
};

/**
 * Pid 1 gets no default actions, so the stop signals need handlers. SIGPIPE and SIGXFSZ are
 * ignored so that a closed pipe or a size limit is an error that we can clean up after.
 */
export function takeOverSignals(): void {
  inherited = [
    stopUnlessIgnored(SIGHUP),
    stopUnlessIgnored(SIGQUIT),
    replace(SIGINT, STOP),
    replace(SIGTERM, STOP),
    replace(SIGPIPE, IGNORE),
    replace(SIGXFSZ, IGNORE),
  ];
}

/** Undoes what would outlive an exec. The exec itself resets a handler to the default. */
export function restoreSignals(): void {
  for (const { signal, action } of inherited) {
    if (action === IGNORE || signal === SIGPIPE || signal === SIGXFSZ) sysSignal(signal, action);
  }
}

/** nohup, for one, means it. SIGQUIT is here because it is the nginx image's stop signal. */
function stopUnlessIgnored(signal: number): Disposition {
  const before = replace(signal, STOP);
  if (before.action === IGNORE) sysSignal(signal, IGNORE);
  return before;
}

function replace(signal: number, action: number): Disposition {
  return { signal, action: sysSignal(signal, action) === 1 ? IGNORE : DEFAULT };
}
