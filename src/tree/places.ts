import { stepInto } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import { SystemError } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";

const MOST_LINKS = 40;

/**
 * Works out where an output really goes. A link on the way is followed only if root or the current
 * user owns it: otherwise an app could plant one, and have root write anywhere at its next start.
 */
export class Places {
  private readonly files: FileSystem;
  private readonly uid: number;
  private workingDirectory = "";

  constructor(files: FileSystem, uid: number) {
    this.files = files;
    this.uid = uid;
  }

  /** The same place with no link in its path. The end of the path need not exist. */
  resolve(path: string): string {
    let resolved = path.startsWith("/") ? "/" : "";
    const pending = path.split("/").reverse();
    let links = 0;
    while (pending.length > 0) {
      const name = pending.pop()!;
      const next = stepInto(resolved, name);
      const info =
        name === "" || name === "." || name === ".." ? undefined : this.files.lstat(next);
      if (info === undefined || info.kind !== "link") {
        resolved = next;
        continue;
      }
      if (info.uid !== 0 && info.uid !== this.uid) {
        throw new Refusal(
          "output",
          `will not write through the link ${next}, which belongs to uid ${info.uid}; remove it, or give it to root`,
        );
      }
      links++;
      if (links > MOST_LINKS) throw new SystemError("ELOOP");
      const target = this.files.readLink(next);
      if (target.startsWith("/")) resolved = "/";
      for (const part of target.split("/").reverse()) pending.push(part);
    }
    return resolved;
  }

  /** The one name of a resolved path. Calls use the relative one, as a parent may be closed to us. */
  absolute(resolved: string): string {
    if (resolved.startsWith("/")) return resolved;
    if (this.workingDirectory === "") this.workingDirectory = this.files.realPath(".");
    let path = this.workingDirectory;
    for (const name of resolved.split("/")) path = stepInto(path, name);
    return path;
  }
}
