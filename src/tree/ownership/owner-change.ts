import { describeCode, failureOf } from "../../host/errors.js";
import type { FileSystem, Ids, Pins } from "../../host/file-system.js";
import { withDescriptor } from "../../host/io.js";
import { walkPinned } from "../disk/pinned-walk.js";

/** Gives one tree to its new owner. */
export class OwnerChange {
  private readonly files: FileSystem;
  private readonly pins: Pins;
  private readonly owner: Ids;
  /** How many names have not been seen yet, of each file that has several. */
  private readonly namesMissing = new Map<string, number>();
  private isSecondWalk = false;
  private failures = 0;
  private firstFailure = "";

  constructor(files: FileSystem, pins: Pins, owner: Ids) {
    this.files = files;
    this.pins = pins;
    this.owner = owner;
  }

  /**
   * A hard link leads out as a symbolic one does, unless all the file's names are in here. So such
   * files wait for a second walk. That changes them name by name, since overlayfs copies a file of
   * the image under one name, and leaves its other names as they were.
   */
  apply(parent: number, name: string): void {
    this.walk(parent, name);
    if (this.namesMissing.size === 0) return;
    this.isSecondWalk = true;
    this.walk(parent, name);
  }

  /** What was left undone, or "". */
  problem(): string {
    const problems: string[] = [];
    if (this.failures > 0) {
      const hint =
        this.firstFailure === "EPERM"
          ? " (root needs CAP_CHOWN, and NFS may refuse even then)"
          : this.firstFailure === "EINVAL"
            ? " (the user namespace lacks that id)"
            : "";
      const cause = describeCode(this.firstFailure) + hint;
      problems.push(`cannot change the owner of ${countOf(this.failures)}: ${cause}`);
    }
    let shared = 0;
    for (const missing of this.namesMissing.values()) if (missing > 0) shared++;
    if (shared > 0) problems.push(`left ${countOf(shared)} with a hard link outside it unchanged`);
    return problems.join("; ");
  }

  /** A directory is given away after its contents: a hardened root could not go in afterwards. */
  private walk(parent: number, name: string): void {
    const { files, pins } = this;
    // The second walk would only meet the first one's failures again.
    const onFailure = (code: string): void => {
      if (!this.isSecondWalk) this.count(code);
    };
    const failure = failureOf(() =>
      walkPinned(files, pins, parent, name, {
        ignored: this.owner,
        onEnter: () => {},
        onFile: (directory, entry) =>
          withDescriptor(files, pins.pin(directory, entry), (pin) => this.visit(pin)),
        onDirectory: (_parent, _name, pin) => this.visit(pin),
        onFailure,
      }),
    );
    if (failure !== "") onFailure(failure);
  }

  private visit(pin: number): void {
    const { kind, uid, gid, links } = this.files.fstat(pin);
    if (uid === this.owner.uid && gid === this.owner.gid) return;
    // Root's links stay root's, so that the next start can follow them.
    if (kind === "link" && uid === 0) return;
    if (kind === "directory") {
      if (this.isSecondWalk || this.namesMissing.size === 0) this.give(pin);
    } else if (links === 1) {
      if (!this.isSecondWalk) this.give(pin);
    } else {
      const identity = this.pins.identity(pin);
      const missing = this.namesMissing.get(identity) ?? links;
      if (!this.isSecondWalk) this.namesMissing.set(identity, missing - 1);
      else if (missing <= 0) this.give(pin);
    }
  }

  private give(pin: number): void {
    const failure = failureOf(() => this.pins.chown(pin, this.owner.uid, this.owner.gid));
    if (failure !== "" && failure !== "ENOENT") this.count(failure);
  }

  private count(code: string): void {
    if (this.failures === 0) this.firstFailure = code;
    this.failures++;
  }
}

function countOf(files: number): string {
  return files === 1 ? "1 file" : `${files} files`;
}
