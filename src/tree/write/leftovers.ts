/**
 * Temporary files, and the ones that a killed run leaves behind.
 *
 * A name carries its run's pid, but containers that share a volume all have pid 1. So a run also
 * holds a shared lock on the directories that it stages in, and nobody sweeps while one is held.
 */
import { joinPath, orDot } from "../../base/paths.js";
import { hex, parseDigits } from "../../base/text.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import type { Process } from "../../host/process.js";
import { withDescriptor } from "../../host/io.js";

const PREFIX = ".tmplexec-";
const SUFFIX = ".tmp";
/** Each lock takes a descriptor. Runs over the same tree meet in its first directories. */
const MOST_LOCKS = 16;
/** A sweeper holds its lock for an instant. Someone else's lock keeps sweepers off as well. */
const LOCK_TRIES = 1000;

export function isTemporaryName(name: string): boolean {
  return name.startsWith(PREFIX) && name.endsWith(SUFFIX);
}

export class Temporaries {
  private readonly files: FileSystem;
  private readonly process: Process;
  private readonly stem: string;
  private locks: number[] = [];

  constructor(files: FileSystem, process: Process) {
    this.files = files;
    this.process = process;
    this.stem = `${PREFIX}${process.pid()}-${hex(Math.floor(Math.random() * 0x7fffffff), 8)}-`;
  }

  path(directory: string, index: number): string {
    return joinPath(directory, this.stem + String(index) + SUFFIX);
  }

  /** Call before the first temporary file is made in a directory. */
  lock(directory: string): void {
    if (this.locks.length === MOST_LOCKS) return;
    failureOf(() => {
      const fd = this.files.openToRead(orDot(directory));
      this.locks.push(fd);
      let tries = 1;
      while (!this.files.tryLock(fd, false) && tries < LOCK_TRIES) tries++;
    });
  }

  unlock(): void {
    for (const fd of this.locks) this.files.close(fd);
    this.locks = [];
  }

  /** Removes what dead runs left. Listing comes first, so that a run that starts now is safe. */
  sweep(directories: string[]): void {
    const leftovers: string[] = [];
    for (const directory of directories) {
      failureOf(() =>
        this.files.list(orDot(directory), (name) => {
          if (isTemporaryName(name) && this.isOrphan(name))
            leftovers.push(joinPath(directory, name));
        }),
      );
    }
    if (leftovers.length === 0 || directories.some((directory) => this.isInUse(directory!))) return;
    for (const path of leftovers) failureOf(() => this.files.unlink(path));
  }

  private isOrphan(name: string): boolean {
    const pid = parseDigits(name.slice(PREFIX.length).split("-")[0]!, 10);
    return pid > 0 && (pid === this.process.pid() || !this.process.isRunning(pid));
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
