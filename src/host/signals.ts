export const SIGKILL = 9;
export const SIGTERM = 15;
export const SIGCONT = 18;
export const SIGSTOP = 19;

/** SIGTERM, SIGINT, SIGHUP, SIGQUIT and SIGUSR1 end the program at once, except while they are held. */
export interface StopSignals {
  readonly hold: () => void;
  /** Whether one is known to have come since `hold`. */
  readonly arrived: () => boolean;
  /** Lets `arrived` catch up, in a build that hears of signals only between tasks. */
  readonly settle: () => Promise<void>;
  /** Ends the program if one came. */
  readonly release: () => void;
}

/** What a program needs of signals beyond that, and a library has no use for. */
export interface SignalControl {
  /** The number of a stop signal that has come since the last call, or 0. `arrived` stays true. */
  readonly takeLatest: () => number;
  /** Sleeps, but no longer than until `takeLatest` has a signal or a child has ended. */
  readonly pause: (milliseconds: number) => Promise<void>;
  /** From here on, the end that SIGTERM brings is an exit with status 0. */
  readonly succeedOnTerminate: () => void;
  /** From here on, SIGHUP, SIGUSR1 and SIGUSR2 do nothing to us. Children still get them. */
  readonly ignoreReloadSignals: () => void;
  /** Gives back the actions that we started with, so that a closed pipe kills. */
  readonly restore: () => void;
}
