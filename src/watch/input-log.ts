import { Refusal } from "../base/refusal.js";
import type { FileSystem } from "../host/file-system.js";
import { peek } from "../host/io.js";

/** What a pass took from a path: only that it is there, the way to other files, or its content. */
const PROBED = 0;
const SEARCHED = 1;
const READ = 2;

interface Entry {
  readonly path: string;
  readonly use: number;
  /** From just before the use, so that a change during it is seen afterwards. */
  readonly fingerprint: string;
}

/** The paths that one pass has used, and their state at the time. */
export class InputLog {
  private readonly files: FileSystem;
  private readonly entries = new Map<string, Entry>();

  constructor(files: FileSystem) {
    this.files = files;
  }

  /**
   * `inner`, with its reads logged. The names in a secrets directory are content, whereas those in
   * a source only lead to templates, and may be among the app's logs and our own outputs.
   */
  view(inner: FileSystem, namesAreContent: boolean): FileSystem {
    return {
      ...inner,
      stat: (path) => inner.stat(this.note(path, PROBED)),
      probe: (path) => inner.probe(this.note(path, PROBED)),
      realPath: (path) => inner.realPath(this.note(path, PROBED)),
      list: (path, visit) => inner.list(this.note(path, namesAreContent ? READ : SEARCHED), visit),
      openToRead: (path) => inner.openToRead(this.note(this.refuseStream(path), READ)),
    };
  }

  /** The state now of each path that has changed since, or "" if none has. */
  changes(): string {
    let changes = "";
    for (const { path, use, fingerprint } of this.entries.values()) {
      const now = this.files.fingerprint(path);
      if (!isSame(use, fingerprint, now)) changes += `${path}\0${now}\0`;
    }
    return changes;
  }

  /**
   * The files that were read and have no name left. A mount of one file holds on to it when the host
   * replaces it, so no change to it will come.
   */
  unlinkedFiles(): string[] {
    const paths: string[] = [];
    for (const { path, use } of this.entries.values()) {
      const info = use === READ && !path.startsWith("/dev/") ? peek(this.files, path) : undefined;
      if (info !== undefined && info.kind === "file" && info.links === 0) paths.push(path);
    }
    return paths;
  }

  /** Whether this pass saw only what `earlier` did, and so has nothing new to write. */
  repeats(earlier: InputLog): boolean {
    for (const { path, use, fingerprint } of this.entries.values()) {
      const before = earlier.entries.get(path);
      if (use === SEARCHED) continue;
      if (before === undefined ? use === READ : !isSame(use, before.fingerprint, fingerprint))
        return false;
    }
    return true;
  }

  private refuseStream(path: string): string {
    if (path === "/dev/null" || peek(this.files, path)?.kind !== "special") return path;
    throw new Refusal("usage", "--watch cannot watch a pipe or a device; use a regular file");
  }

  private note(path: string, use: number): string {
    const known = this.entries.get(path);
    // The kernel's files have no times to go by.
    if ((known !== undefined && known.use >= use) || isKernelFile(path)) return path;
    const fingerprint = known?.fingerprint ?? this.files.fingerprint(path);
    this.entries.set(path, { path, use, fingerprint });
    return path;
  }
}

function isSame(use: number, before: string, after: string): boolean {
  return use === PROBED ? (before === "") === (after === "") : before === after;
}

function isKernelFile(path: string): boolean {
  return path.startsWith("/proc/") || path.startsWith("/sys/");
}
