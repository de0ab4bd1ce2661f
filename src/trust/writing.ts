/** Which links an output may be written through. */
import { stepInto } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import { parseDigits } from "../base/text.js";
import { CLOSED, type FileSystem, STDERR, STDOUT } from "../host/file-system.js";
import { followPath } from "./route.js";

const LARGEST_DESCRIPTOR = 0x7fffffff;

/**
 * Where an output really goes: the same place with no link in its path, or a descriptor's name. Its
 * end need not exist. Only the links of root and of `uid`, which is ours, are followed. Otherwise
 * an app could plant one, and have root write anywhere at its next start.
 */
export function resolveOutput(
  files: FileSystem,
  uid: number,
  path: string,
  show: (link: string) => string,
): string {
  let isMissing = false;
  let descriptor = "";
  const resolved = followPath(path, "", (directory, name, isLast) => {
    if (name === "..") isMissing = false;
    if (isMissing || name === "/" || name === "." || name === "..") return "";
    const next = stepInto(directory, name);
    const info = files.lstat(next);
    isMissing = info === undefined;
    if (info === undefined || info.kind !== "link") return "";
    if (info.uid !== 0 && info.uid !== uid) {
      const problem = `will not write through the link ${show(next)}, which belongs to uid ${info.uid}`;
      throw new Refusal("output", `${problem}; remove it, or give it to root`);
    }
    const target = files.readLink(next);
    if (!isLast || descriptorNamedBy(target) === CLOSED) return target;
    descriptor = target;
    return "";
  });
  return descriptor === "" ? resolved : descriptor;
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
