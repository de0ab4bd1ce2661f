import type { SignalControl } from "./signals.js";

/** The most that Linux allows for arguments and environment together, whatever the stack limit. */
export const MAX_ARGUMENT_SPACE = 6 * 1024 * 1024;

/** In the place of a umask: ours stays. */
export const NO_UMASK = -1;

/** In the place of a status. */
export const STILL_RUNNING = -1000;

/** A program that was started, as the leader of a session and a process group of its own. */
export interface Child {
  readonly pid: number;
  /** Its exit status, minus the signal that killed it, or `STILL_RUNNING`. */
  readonly poll: () => number;
}

export interface Process {
  /** The name that the program was called by, then its arguments. */
  readonly arguments: () => string[];
  /** `NAME=VALUE` entries as they were given. */
  readonly environment: () => string[];
  readonly pid: () => number;
  readonly uid: () => number;
  readonly gid: () => number;
  /** The supplementary groups. The main group may be among them. */
  readonly groups: () => number[];
  /** Whether the effective user or group is not the real one. */
  readonly hasBorrowedIds: () => boolean;
  /** Whether the capability with this number, below 32, is in effect. True if that is unknown. */
  readonly hasCapability: (capability: number) => boolean;
  readonly parentPid: () => number;
  /** A negative `pid` is a process group. */
  readonly kill: (pid: number, signal: number) => void;
  readonly signalControl: SignalControl;
  readonly isRunning: (pid: number) => boolean;
  readonly isTerminal: (fd: number) => boolean;
  /** Paths at which the running program may be found as one file, best first. */
  readonly executablePaths: () => string[];
  /** The most bytes that a command's arguments and environment may take together. */
  readonly argumentSpace: () => number;
  /** Returns the mask that was in force. */
  readonly setUmask: (mask: number) => number;
  readonly setGroups: (groups: number[]) => void;
  /** A user other than root is left with no capability. */
  readonly setUser: (uid: number, gid: number) => void;
  /** Whether `exec` and `start` report all that the kernel refuses, and so are safe to try. */
  readonly canTryExec: boolean;
  /** Replaces the process. Where a build cannot, it runs a child and gives its exit status. */
  readonly exec: (path: string, args: string[], environment: string[]) => Promise<number>;
  /** Starts a program with our stdout and stderr, and an empty stdin. */
  readonly start: (path: string, args: string[], environment: string[]) => Promise<Child>;
  readonly canFork: boolean;
  /**
   * Returns twice: true in a copy of this process that has a session of its own and, of what we
   * inherited, only stdout and stderr. The copy takes the original's end for a SIGTERM.
   */
  readonly forkCompanion: () => boolean;
  /** In the copy, signals the original if that is still there. */
  readonly signalOriginal: (signal: number) => void;
}
