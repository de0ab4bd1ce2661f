/**
 * Temporary files, and the ones that a killed run leaves behind.
 *
 * A name carries its run's pid, but containers that share a volume all have pid 1. So a run also
 * holds a shared lock on the directories that it stages in, and nobody sweeps while one is held.
 */
import { joinPath, nameOf, orDot, parentOf } from "../../base/paths.js";
import { failureOf } from "../../host/errors.js";
import { type FileSystem, WORKING_DIRECTORY } from "../../host/file-system.js";
import { withDescriptor } from "../../host/io.js";
import type { Process } from "../../host/process.js";
import { walkPinned, type WalkActions } from "../disk/pinned-walk.js";
import {
  isTemporaryName,
  newStem,
  pidInTemporaryName,
  temporaryName,
} from "../disk/temporary-names.js";

/** Each lock takes a descriptor. Runs over the same tree meet in its first directories. */
const MOST_LOCKS = 16;
/** A sweeper holds its lock for an instant. Someone else's lock keeps sweepers off as well. */
const LOCK_TRIES = 1000;

/** A program that uses the library may have several stages at once. */
let stemsInUse: string[] = [];

export class Temporaries {
  private readonly files: FileSystem;
  private readonly process: Process;
  private readonly pid: number;
  private readonly stem: string;
  private readonly locked: string[] = [];
  private readonly locks: number[] = [];

  constructor(files: FileSystem, process: Process) {
    this.files = files;
    this.process = process;
    this.pid = process.pid();
    this.stem = newStem(this.pid);
    stemsInUse.push(this.stem);
  }

  /** The temporary twin of `target`. */
  pathFor(target: string, index: number): string {
    return joinPath(parentOf(target), temporaryName(this.stem, index));
  }

  /** Call before a temporary file is made in a directory. */
  lock(directory: string): void {
    if (this.locks.length === MOST_LOCKS || this.locked.includes(directory)) return;
    failureOf(() => {
      const fd = this.files.openToRead(orDot(directory));
      this.locks.push(fd);
      this.locked.push(directory);
      let tries = 1;
      while (!this.files.tryLock(fd, false) && tries < LOCK_TRIES) tries++;
    });
  }

  release(): void {
    while (this.locks.length > 0) this.files.close(this.locks.pop()!);
    stemsInUse = stemsInUse.filter((stem) => stem !== this.stem);
  }

  /**
   * Removes what dead runs left in these directories or, for one that is missing, where it would
   * have been staged. Listing comes first, so that a run that starts now is safe.
   */
  sweep(directories: string[]): void {
    const leftovers: string[] = [];
    const listed = new Set<string>();
    let missing = "";
    for (const directory of directories) {
      if (missing !== "" && `${directory}/`.startsWith(`${missing}/`)) continue;
      let above = directory;
      while (!listed.has(above) && !this.findLeftovers(above, leftovers) && above !== "") {
        missing = above;
        above = parentOf(above);
      }
      listed.add(above);
    }
    if (leftovers.length === 0) return;
    for (const directory of listed) if (this.isInUse(directory)) return;
    for (const path of leftovers) removeTree(this.files, path);
  }

  /** Returns false if the directory is missing. */
  private findLeftovers(directory: string, leftovers: string[]): boolean {
    const failure = failureOf(() =>
      this.files.list(orDot(directory), (name) => {
        if (isTemporaryName(name) && this.isOrphan(name)) leftovers.push(joinPath(directory, name));
      }),
    );
    return failure !== "ENOENT";
  }

  private isOrphan(name: string): boolean {
    const pid = pidInTemporaryName(name);
    if (pid === this.pid) return !stemsInUse.some((stem) => name.startsWith(stem!));
    return pid > 0 && !this.process.isRunning(pid);
  }

  private isInUse(directory: string): boolean {
    let isFree = true;
    failureOf(() =>
      withDescriptor(this.files, this.files.openToRead(orDot(directory)), (fd) => {
        isFree = this.files.tryLock(fd, true);
      }),
    );
    return !isFree;
  }
}

/** Removes as much as it can of a file or a directory. */
export function removeTree(files: FileSystem, path: string): void {
  const pins = files.pins();
  const actions: WalkActions = {
    ignored: undefined,
    // A hardened root cannot empty a directory that it has given away, but can take it back.
    onEnter: (pin) => {
      if (files.fstat(pin).uid !== 0) failureOf(() => pins.chown(pin, 0, 0));
    },
    onFile: (directory, name) => pins.remove(directory, name, false),
    onDirectory: (parent, name) => pins.remove(parent, name, true),
    onFailure: () => {},
  };
  failureOf(() =>
    withDescriptor(files, pins.pin(WORKING_DIRECTORY, orDot(parentOf(path))), (parent) =>
      walkPinned(files, pins, parent, nameOf(path), actions),
    ),
  );
}
