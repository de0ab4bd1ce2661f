import { SIGTERM, type SignalControl, type StopSignals } from "../signals.js";
import { type i32 } from "./syscalls.js";

declare function sysSignal(number: i32, action: i32): i32;
export declare function sysHeldSignal(): i32;
declare function sysHoldSignals(hold: boolean): void;
declare function sysTakeSignal(): i32;
declare function sysPause(milliseconds: i32): void;
declare function sysSucceedOnTerminate(): void;
declare function sysEndWithParent(pid: i32): void;

const SIGHUP = 1;
const SIGINT = 2;
const SIGQUIT = 3;
const SIGUSR1 = 10;
const SIGUSR2 = 12;
const SIGPIPE = 13;
const SIGCHLD = 17;
const SIGXFSZ = 25;

const DEFAULT = 0;
const IGNORE = 1;
const STOP = 2;
const WAKE = 3;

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

export const nativeSignalControl: SignalControl = {
  takeLatest: () => sysTakeSignal(),
  pause: (milliseconds) => {
    sysPause(Math.ceil(milliseconds));
    return Promise.resolve();
  },
  succeedOnTerminate: () => sysSucceedOnTerminate(),
  ignoreReloadSignals,
  restore: restoreSignals,
};

/**
 * Pid 1 gets no default actions, so the stop signals need handlers. SIGPIPE and SIGXFSZ are
 * ignored so that a closed pipe or a size limit is an error that we can clean up after.
 */
export function takeOverSignals(): void {
  inherited = [
    stopUnlessIgnored(SIGHUP),
    stopUnlessIgnored(SIGQUIT),
    stopUnlessIgnored(SIGUSR1),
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

function ignoreReloadSignals(): void {
  sysSignal(SIGHUP, IGNORE);
  sysSignal(SIGUSR1, IGNORE);
  inherited.push(replace(SIGUSR2, IGNORE));
}

/** An ignored SIGCHLD would also throw away a child's status. */
export function hearOfChildren(): void {
  if (!inherited.some(({ signal }) => signal === SIGCHLD)) inherited.push(replace(SIGCHLD, WAKE));
}

export function endWithParent(pid: number): void {
  hearOfChildren();
  sysSucceedOnTerminate();
  sysEndWithParent(pid);
}

/** A bit for each signal that we took over, and that came to us ignored, or else came not ignored. */
export function inheritedSignals(ignored: boolean): number {
  let bits = 0;
  for (const { signal, action } of inherited) {
    if ((action === IGNORE) === ignored) bits |= 1 << signal;
  }
  return bits;
}

/** nohup, for one, means it. SIGQUIT is the nginx image's stop signal, and SIGUSR1 is haproxy's. */
function stopUnlessIgnored(signal: number): Disposition {
  const before = replace(signal, STOP);
  if (before.action === IGNORE) sysSignal(signal, IGNORE);
  return before;
}

function replace(signal: number, action: number): Disposition {
  return { signal, action: sysSignal(signal, action) === 1 ? IGNORE : DEFAULT };
}
