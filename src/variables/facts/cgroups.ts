/** The limits of our control groups, as the kernel's cgroup-v1 and cgroup-v2 documents describe them. */
import { joinPath } from "../../base/paths.js";
import { parseDigits, wordsOf } from "../../base/text.js";
import type { FileSystem } from "../../host/file-system.js";
import { listSystemDirectories, readSystemFile, readSystemLines } from "../../host/system-files.js";

/** Our place in the hierarchy that has some controller. */
interface Membership {
  readonly isUnified: boolean;
  /** From the root of our cgroup namespace. */
  readonly path: string[];
}

interface Mount {
  /** The group that shows at `point`, from the root of our cgroup namespace. */
  readonly root: string[];
  readonly point: string;
  readonly isUnified: boolean;
  readonly controllers: string[];
}

export class Cgroups {
  private readonly files: FileSystem;
  private readonly pid: number;

  constructor(files: FileSystem, pid: number) {
    this.files = files;
    this.pid = pid;
  }

  /** In CPUs, rounded up. Infinity if there is none. */
  cpuLimit(): number {
    let least = Infinity;
    for (const group of this.groups("cpu")) {
      // Each version has only its own files. For no limit, v2 has "max" and v1 has -1.
      const words = this.words(group, "cpu.max")
        .concat(this.words(group, "cpu.cfs_quota_us"))
        .concat(this.words(group, "cpu.cfs_period_us"));
      const quota = numberAt(words, 0);
      const period = numberAt(words, 1);
      if (quota > 0 && period > 0) least = Math.min(least, Math.ceil(quota / period));
    }
    return least;
  }

  /** In bytes. Infinity if there is none. */
  memoryLimit(): number {
    let least = Infinity;
    for (const group of this.groups("memory")) {
      const words = this.words(group, "memory.max").concat(
        this.words(group, "memory.limit_in_bytes"),
      );
      if (numberAt(words, 0) >= 0) least = Math.min(least, numberAt(words, 0));
      // v1 tells what the parents allow, even those that a container cannot see.
      const statistics = this.words(group, "memory.stat");
      const label = statistics.indexOf("hierarchical_memory_limit");
      if (label >= 0 && numberAt(statistics, label + 1) >= 0)
        return Math.min(least, numberAt(statistics, label + 1));
    }
    return least;
  }

  private words(group: string, file: string): string[] {
    return wordsOf(readSystemFile(this.files, joinPath(group, file)).text);
  }

  /** The directory of our group, then those of its parents as far as a mount shows them. */
  private groups(controller: string): string[] {
    const membership = this.membership(controller);
    let best: string[] = [];
    if (membership === undefined) return best;
    for (const mount of this.mounts()) {
      if (mount.isUnified !== membership.isUnified) continue;
      if (!mount.isUnified && !mount.controllers.includes(controller)) continue;
      const groups = this.groupsBelow(mount, membership.path);
      if (groups.length > best.length) best = groups;
    }
    return best;
  }

  private groupsBelow(mount: Mount, path: string[]): string[] {
    let shared = 0;
    while (shared < Math.min(mount.root.length, path.length) && mount.root[shared] === path[shared])
      shared++;
    const hidden = mount.root.slice(shared);
    const rest = path.slice(shared);
    if (rest.includes("..") || hidden.some((name) => name !== "..")) return [];
    return this.descend([mount.point], hidden.length, rest);
  }

  /**
   * A mount made outside our namespace shows `..` for each level between its root and ours. Those
   * names are found by looking for the group that lists our process.
   */
  private descend(above: string[], hiddenLevels: number, rest: string[]): string[] {
    if (hiddenLevels === 0) {
      let groups = above;
      for (const name of rest) groups = [joinPath(groups[0]!, name)].concat(groups);
      return groups;
    }
    for (const name of listSystemDirectories(this.files, above[0]!)) {
      const groups = this.descend(
        [joinPath(above[0]!, name)].concat(above),
        hiddenLevels - 1,
        rest,
      );
      if (groups.length > 0 && this.words(groups[0]!, "cgroup.procs").includes(`${this.pid}`))
        return groups;
    }
    return [];
  }

  /** A line is `ID:CONTROLLERS:PATH`. A controller that no v1 line has is in v2, whose list is empty. */
  private membership(controller: string): Membership | undefined {
    let unified: Membership | undefined;
    for (const line of readSystemLines(this.files, "/proc/self/cgroup")) {
      const fields = line.split(":");
      if (fields.length < 3) continue;
      const path = componentsOf(fields.slice(2).join(":"));
      if (fields[1]!.split(",").includes(controller)) return { isUnified: false, path };
      if (fields[1]! === "") unified = { isUnified: true, path };
    }
    return unified;
  }

  /** A line is `ID PARENT DEVICE ROOT POINT OPTIONS... - TYPE SOURCE CONTROLLERS`. */
  private mounts(): Mount[] {
    let mounts: Mount[] = [];
    for (const line of readSystemLines(this.files, "/proc/self/mountinfo")) {
      const fields = line.split(" ");
      const dash = fields.indexOf("-");
      if (dash < 5 || dash + 3 >= fields.length) continue;
      const type = fields[dash + 1]!;
      if (type !== "cgroup" && type !== "cgroup2") continue;
      const point = unescapeOctal(fields[4]!);
      // A later mount covers an earlier one at the same point.
      mounts = mounts.filter((mount) => mount!.point !== point);
      mounts.push({
        root: componentsOf(unescapeOctal(fields[3]!)),
        point,
        isUnified: type === "cgroup2",
        controllers: fields[dash + 3]!.split(","),
      });
    }
    return mounts;
  }
}

/** -1 for a word that is missing or no number. */
function numberAt(words: string[], index: number): number {
  return index < words.length ? parseDigits(words[index]!, 10) : -1;
}

function componentsOf(path: string): string[] {
  return path.split("/").filter((name) => name !== "");
}

/** mountinfo writes a space, tab, line end or backslash as a backslash and three octal digits. */
function unescapeOctal(field: string): string {
  const parts = field.split("\\");
  let text = parts[0]!;
  for (const part of parts.slice(1))
    text += String.fromCharCode(parseDigits(part.slice(0, 3), 8)) + part.slice(3);
  return text;
}
