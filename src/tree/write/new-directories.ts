import { joinPath, nameOf, orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../diagnostics/report.js";
import { failureOf, SystemError } from "../../host/errors.js";
import { type FileSystem, MAY_EXECUTE, WORKING_DIRECTORY } from "../../host/file-system.js";
import { withDescriptor } from "../../host/io.js";
import { bitsAllow, type Owner } from "../../trust/rights.js";
import { walkPinned } from "../disk/pinned-walk.js";
import type { PathLabels } from "../labels.js";
import { removeTree, type Temporaries } from "./leftovers.js";
import { whyNotGiven } from "./permissions.js";

/**
 * Output directories that do not exist yet. Each topmost one is built under a temporary name, with
 * all in it under the final names, so that one rename puts the whole of it in place.
 */
export class NewDirectories {
  private readonly files: FileSystem;
  private readonly temporaries: Temporaries;
  private readonly labels: PathLabels;
  /** The index of each topmost one's temporary name, by its final path. */
  private readonly tops = new Map<string, number>();
  /** Counting down keeps these temporary names apart from those of files. */
  private nextIndex = -1;

  constructor(files: FileSystem, temporaries: Temporaries, labels: PathLabels) {
    this.files = files;
    this.temporaries = temporaries;
    this.labels = labels;
  }

  isEmpty(): boolean {
    return this.tops.size === 0;
  }

  includes(directory: string): boolean {
    return this.topOf(directory) !== "";
  }

  /** Where the files of `directory` go until the commit: the directory itself, if it exists. */
  prepare(directory: string): string {
    let top = this.topOf(directory);
    if (top === "") top = this.addTopFor(directory);
    if (top === "") return directory;
    let path = this.stagedPath(top);
    if (directory === top) return path;
    for (const name of directory.slice(top.length + 1).split("/")) {
      path = joinPath(path, name);
      this.makeIfMissing(path);
    }
    return path;
  }

  /** Takes back the directories that were prepared for a file that is not to be written. */
  prune(directory: string): void {
    const top = this.topOf(directory);
    if (top === "") return;
    const pins = this.files.pins();
    const stagedTop = this.stagedPath(top);
    failureOf(() => {
      let path = stagedTop + directory.slice(top.length);
      for (; path.length >= stagedTop.length; path = parentOf(path))
        pins.remove(WORKING_DIRECTORY, path, true);
      this.tops.delete(top);
    });
  }

  /** It comes last, since a hardened root cannot write in what it has given away. */
  giveTo(owner: Owner, report: Report): void {
    for (const top of this.tops.keys()) {
      report.attempt(this.labels.showResolved(top), "give the directory away", () =>
        this.giveTree(this.stagedPath(top), owner),
      );
    }
  }

  commit(report: Report): boolean {
    for (const top of this.tops.keys()) {
      const isDone = report.attempt(this.labels.showResolved(top), "make the directory", () =>
        this.moveIntoPlace(this.stagedPath(top), top),
      );
      if (!isDone) return false;
    }
    return true;
  }

  discard(): void {
    for (const top of this.tops.keys()) removeTree(this.files, this.stagedPath(top));
  }

  private stagedPath(top: string): string {
    return this.temporaries.pathFor(top, this.tops.get(top)!);
  }

  private topOf(directory: string): string {
    if (this.tops.size === 0) return "";
    for (let above = directory; above !== "" && above !== "/"; above = parentOf(above)) {
      if (this.tops.has(above)) return above;
    }
    return "";
  }

  /** Returns "" if the directory exists. */
  private addTopFor(directory: string): string {
    const { files } = this;
    let top = "";
    let above = directory;
    let info = files.stat(orDot(above));
    while (info === undefined && above !== "") {
      top = above;
      above = parentOf(above);
      info = files.stat(orDot(above));
    }
    if (info?.kind !== "directory") {
      const shown = this.labels.showOr(orDot(above), "something on its way");
      throw new Refusal("output", `${shown} is not a directory`);
    }
    this.temporaries.lock(above);
    if (top === "") return top;
    files.makeDirectory(this.temporaries.pathFor(top, this.nextIndex));
    this.tops.set(top, this.nextIndex);
    this.nextIndex--;
    return top;
  }

  private makeIfMissing(path: string): void {
    const failure = failureOf(() => this.files.makeDirectory(path));
    if (failure !== "" && failure !== "EEXIST") throw new SystemError(failure);
  }

  private giveTree(path: string, owner: Owner): void {
    const { files } = this;
    const pins = files.pins();
    const give = (pin: number): void => {
      const failure = failureOf(() => pins.chown(pin, owner.uid, owner.gid));
      if (failure === "") return;
      const { mode, uid, gid } = files.fstat(pin);
      if (bitsAllow(mode, uid, gid, owner, MAY_EXECUTE)) return;
      const problem = `uid ${owner.uid} could not enter the directory: ${whyNotGiven(failure)}`;
      throw new Refusal("output", `${problem}, or start with a wider umask`);
    };
    withDescriptor(files, pins.pin(WORKING_DIRECTORY, orDot(parentOf(path))), (parent) =>
      walkPinned(files, pins, parent, nameOf(path), {
        ignored: undefined,
        onEnter: () => {},
        onFile: () => {},
        onDirectory: (_parent, _name, pin) => give(pin),
        onFailure: (code) => {
          throw new SystemError(code);
        },
      }),
    );
  }

  /** Another run may have made the directory meanwhile, and some file systems rename only files. */
  private moveIntoPlace(staged: string, top: string): void {
    if (this.tryRename(staged, top)) return;
    const { files } = this;
    const pending: string[] = [""];
    while (pending.length > 0) {
      const directory = pending.pop()!;
      const from = joinPath(staged, directory);
      const to = joinPath(top, directory);
      this.makeIfMissing(to);
      if (files.lstat(to)?.kind !== "directory") throw new SystemError("ENOTDIR");
      const names: string[] = [];
      const subdirectories: string[] = [];
      files.list(from, (name, kind) => {
        if (kind === "directory") subdirectories.push(name);
        else names.push(name);
      });
      for (const name of names) files.rename(joinPath(from, name), joinPath(to, name));
      for (const name of subdirectories) {
        if (!this.tryRename(joinPath(from, name), joinPath(to, name)))
          pending.push(joinPath(directory, name));
      }
    }
    removeTree(files, staged);
  }

  /** A rename would replace an empty directory, which someone has made with its own permissions. */
  private tryRename(from: string, to: string): boolean {
    const { files } = this;
    return files.lstat(to) === undefined && failureOf(() => files.rename(from, to)) === "";
  }
}
