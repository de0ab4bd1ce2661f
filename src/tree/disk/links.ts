import { stepInto } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { parseDigits } from "../../base/text.js";
import { SystemError } from "../../host/errors.js";
import { CLOSED, type FileSystem, STDERR, STDOUT } from "../../host/file-system.js";
import type { PathLabels } from "../labels.js";

const MOST_LINKS = 40;
const LARGEST_DESCRIPTOR = 0x7fffffff;

/**
 * Works out where an output really goes. A link on the way is followed only if root or the current
 * user owns it: otherwise an app could plant one, and have root write anywhere at its next start.
 */
export class LinkResolver {
  private readonly files: FileSystem;
  private readonly uid: number;
  private readonly labels: PathLabels;
  private workingDirectory = "";

  constructor(files: FileSystem, uid: number, labels: PathLabels) {
    this.files = files;
    this.uid = uid;
    this.labels = labels;
  }

  /** The same place with no link in its path, or a descriptor's name. Its end need not exist. */
  resolve(path: string): string {
    return this.follow(path, "", (link, uid) => {
      if (uid === 0 || uid === this.uid) return;
      const shown = this.labels.showOr(link, "on its way");
      throw new Refusal(
        "output",
        `will not write through the link ${shown}, which belongs to uid ${uid}; remove it, or give it to root`,
      );
    });
  }

  /** Like `resolve` from the directory `start`, but it is for `onLink` to refuse a link. */
  follow(path: string, start: string, onLink: (link: string, uid: number) => void): string {
    let resolved = path.startsWith("/") ? "/" : start;
    const pending = path.split("/").reverse();
    let links = 0;
    let isMissing = false;
    while (pending.length > 0) {
      const name = pending.pop()!;
      const next = stepInto(resolved, name);
      if (name === "..") isMissing = false;
      const isStep = name !== "" && name !== "." && name !== "..";
      const info = isStep && !isMissing ? this.files.lstat(next) : undefined;
      if (info === undefined || info.kind !== "link") {
        if (isStep && info === undefined) isMissing = true;
        resolved = next;
        continue;
      }
      onLink(next, info.uid);
      links++;
      if (links > MOST_LINKS) throw new SystemError("ELOOP");
      const target = this.files.readLink(next);
      if (pending.length === 0 && descriptorNamedBy(target) !== CLOSED) return target;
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

/** The descriptor that a path such as /dev/stderr stands for, or `CLOSED`. */
export function descriptorNamedBy(path: string): number {
  if (!path.startsWith("/dev/") && !path.startsWith("/proc/")) return CLOSED;
  if (path === "/dev/stdout") return STDOUT;
  if (path === "/dev/stderr") return STDERR;
  for (const prefix of ["/dev/fd/", "/proc/self/fd/", "/proc/thread-self/fd/"]) {
    const number = path.startsWith(prefix) ? parseDigits(path.slice(prefix.length), 10) : -1;
    if (number >= 0 && number <= LARGEST_DESCRIPTOR) return number;
  }
  return CLOSED;
}
