/** The most that Linux allows for arguments and environment together, whatever the stack limit. */
export const MAX_ARGUMENT_SPACE = 6 * 1024 * 1024;

export interface Process {
  /** The name that the program was called by, then its arguments. */
  readonly arguments: () => string[];
  /** `NAME=VALUE` entries as they were given. */
  readonly environment: () => string[];
  readonly pid: () => number;
  readonly uid: () => number;
  readonly gid: () => number;
  readonly isRunning: (pid: number) => boolean;
  readonly isTerminal: (fd: number) => boolean;
  /** Paths at which the running program may be found as one file, best first. */
  readonly executablePaths: () => string[];
  /** The most bytes that a command's arguments and environment may take together. */
  readonly argumentSpace: () => number;
  readonly becomeUser: (uid: number, gid: number, groups: number[]) => void;
  /** Replaces the process. Where a build cannot, it runs a child and gives its exit status. */
  readonly exec: (path: string, args: string[], environment: string[]) => Promise<number>;
}
