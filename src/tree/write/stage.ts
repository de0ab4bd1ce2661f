import { joinPath, orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { CHUNK_SIZE, Spool } from "../../base/spool.js";
import type { Report } from "../../diagnostics/report.js";
import { failureOf, SystemError } from "../../host/errors.js";
import { STDOUT } from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import { readChunks, withDescriptor, writeAll } from "../../host/io.js";
import { Temporaries } from "./leftovers.js";
import { Names } from "../names.js";
import { Creator, type Permissions } from "./permissions.js";
import { KEEP_MODE, type Owner } from "../settings.js";

const MOST_HELD_FOR_STDOUT = 4 * 1024 * 1024;

/** The outputs staged in one directory. The temporary file of each is named by its index. */
interface Staged {
  readonly directory: string;
  readonly creator: Creator;
  readonly names: Names;
}

/** An output that has to be written where it is, or, with no content, only needs its mode. */
export interface Direct {
  readonly path: string;
  readonly content: Spool | undefined;
  readonly mode: number;
  readonly sync: boolean;
}

/** The changes of one run. Nothing is visible until `commit`, and `discard` takes all back. */
export class Stage {
  /** Set once stdout is too much to hold. It is then for the caller to print, before `commit`. */
  hasDroppedStdout = false;
  readonly temporaries: Temporaries;
  private readonly host: Host;
  private readonly owner: Owner | undefined;
  private stdout = new Spool();
  private readonly staged = new Map<string, Staged>();
  /** The temporary files that may turn out to have no place, and the path that each is meant for. */
  private readonly doubtful = new Map<string, string>();
  private readonly direct: Direct[] = [];
  private readonly madeDirectories: string[] = [];
  private isCommitted = false;

  constructor(host: Host, owner: Owner | undefined) {
    this.host = host;
    this.owner = owner;
    this.temporaries = new Temporaries(host.files, host.process);
  }

  /**
   * Opens the temporary file that is to become `name` in `directory`. `isDoubtful` says that the
   * file there is not writable: if it turns out to be a mount point, it cannot be replaced at all.
   */
  open(directory: string, name: string, permissions: Permissions, isDoubtful: boolean): number {
    let staged = this.staged.get(directory);
    if (staged === undefined) {
      this.makeDirectory(directory);
      this.temporaries.lock(directory);
      staged = { directory, creator: new Creator(this.host.files), names: new Names() };
      this.staged.set(directory, staged);
    }
    const temporary = this.temporaries.path(directory, staged.names.count);
    const fd = staged.creator.create(temporary, permissions);
    if (isDoubtful) this.doubtful.set(temporary, joinPath(directory, name));
    staged.names.add(name);
    return fd;
  }

  /** Whether this run made the directory, so that nothing in it needs looking at. */
  isNew(directory: string): boolean {
    return (
      this.madeDirectories.length > 0 &&
      this.madeDirectories[this.madeDirectories.length - 1]! === directory
    );
  }

  holdForStdout(chunk: Buffer): void {
    if (this.hasDroppedStdout) return;
    this.stdout.add(chunk);
    if (this.stdout.size <= MOST_HELD_FOR_STDOUT) return;
    this.stdout = new Spool();
    this.hasDroppedStdout = true;
  }

  addDirect(change: Direct): void {
    this.direct.push(change);
  }

  /** What is likeliest to fail goes first, so that a failure there leaves the rest untouched. */
  commit(report: Report): void {
    const { files } = this.host;
    const isPrinted = report.attempt("", "write to stdout", () => {
      this.stdout.forEachChunk((chunk) => writeAll(files, STDOUT, chunk));
    });
    if (!isPrinted) return;
    for (const [from, to] of this.doubtful) {
      if (!this.putInPlace(from, to, report)) return;
    }
    for (const change of this.direct) {
      if (!report.attempt(change.path, "write the file", () => this.apply(change))) return;
    }
    for (const { directory, names } of this.staged.values()) {
      const isDone = names.every((name, index) => {
        const from = this.temporaries.path(directory, index);
        return this.doubtful.has(from) || this.putInPlace(from, joinPath(directory, name), report);
      });
      if (!isDone) return;
    }
    this.isCommitted = true;
  }

  /** Removes what is still staged, and the directories made for it that are empty. */
  discard(): void {
    const { files } = this.host;
    if (!this.isCommitted) {
      for (const { directory, names } of this.staged.values()) {
        for (let i = 0; i < names.count; i++)
          failureOf(() => files.unlink(this.temporaries.path(directory, i)));
      }
      for (const directory of this.madeDirectories.reverse())
        failureOf(() => files.removeDirectory(directory));
    }
    this.temporaries.unlock();
  }

  private putInPlace(from: string, to: string, report: Report): boolean {
    try {
      this.host.files.rename(from, to);
      return true;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      return this.tryOverwrite(from, to, error.code, report);
    }
  }

  /** Apart from `putInPlace`, whose arguments a closure would box for every file. */
  private tryOverwrite(from: string, to: string, failure: string, report: Report): boolean {
    return report.attempt(to, "replace the file", () => this.overwrite(from, to, failure));
  }

  private makeDirectory(directory: string): void {
    const { files } = this.host;
    const missing: string[] = [];
    let above = directory;
    let info = files.stat(orDot(above));
    while (info === undefined && above !== "") {
      missing.push(above);
      above = parentOf(above);
      info = files.stat(orDot(above));
    }
    if (info?.kind !== "directory")
      throw new Refusal("output", `${orDot(above)} is not a directory`);
    const owner = this.owner;
    for (const path of missing.reverse()) {
      const failure = failureOf(() => files.makeDirectory(path));
      if (failure === "EEXIST") continue;
      if (failure !== "") throw new SystemError(failure);
      this.madeDirectories.push(path);
      if (owner === undefined) continue;
      failureOf(() =>
        withDescriptor(files, files.openToRead(path), (fd) =>
          files.chown(fd, owner.uid, owner.gid),
        ),
      );
    }
  }

  /** A mount point cannot be renamed over, nor can another user's file in a sticky directory. */
  private overwrite(from: string, to: string, failure: string): void {
    const { files } = this.host;
    if (failure !== "EBUSY" && failure !== "EPERM") throw new SystemError(failure);
    const content = new Spool();
    withDescriptor(files, files.openToRead(from), (fd) => {
      readChunks(files, fd, Buffer.alloc(CHUNK_SIZE), (chunk) => content.add(chunk));
    });
    const mode = files.stat(from)?.mode ?? KEEP_MODE;
    files.unlink(from);
    this.apply({
      path: to,
      content,
      mode: files.stat(to)?.mode === mode ? KEEP_MODE : mode,
      sync: true,
    });
  }

  private apply({ path, content, mode, sync }: Direct): void {
    const { files } = this.host;
    withDescriptor(
      files,
      content === undefined ? files.openToRead(path) : files.openToWrite(path),
      (fd) => {
        if (mode !== KEEP_MODE) files.chmod(fd, mode);
        if (content === undefined) return;
        content.forEachChunk((chunk) => writeAll(files, fd, chunk));
        if (files.fstat(fd).kind !== "file") return;
        files.truncate(fd, content.size);
        if (sync) files.sync(fd);
      },
    );
  }
}
