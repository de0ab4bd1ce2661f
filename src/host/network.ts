export interface Network {
  /** Every IP address of a host name, or none. */
  readonly resolve: (name: string) => Promise<string[]>;
  /** Connects to a Unix socket and hangs up. Gives the error code, or "". */
  readonly probeSocket: (path: string) => Promise<string>;
}
