/** SIGTERM, SIGINT, SIGHUP and SIGQUIT end the program at once, except while they are held. */
export interface StopSignals {
  readonly hold: () => void;
  /** Whether one is known to have come since `hold`. */
  readonly arrived: () => boolean;
  /** Lets `arrived` catch up, in a build that hears of signals only between tasks. */
  readonly settle: () => Promise<void>;
  /** Ends the program if one came. */
  readonly release: () => void;
}
