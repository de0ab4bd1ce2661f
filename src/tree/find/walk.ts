import { joinPath, orDot, parentOf } from "../../base/paths.js";
import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { isTemporaryName } from "../write/leftovers.js";
import { Names } from "../names.js";

/** Files that follow each other in one directory, which is relative to the walk's root. */
export interface Run {
  readonly directory: string;
  readonly names: Names;
}

/** Lists the directories below one root. It follows links, and cuts their loops. */
export class Walker {
  /** The relative paths of the dangling links, FIFOs and devices that were listed. */
  readonly irregular = new Set<string>();
  private readonly files: FileSystem;
  private readonly root: string;
  /** The real paths of the output directories, which are not walked. */
  private readonly avoided: string[];
  private readonly report: Report;
  private readonly realPaths = new Map<string, string>();

  constructor(files: FileSystem, root: string, avoided: string[], report: Report) {
    this.files = files;
    this.root = root;
    this.avoided = avoided;
    this.report = report;
  }

  /** The names in a directory, in order. A directory's name ends in `/`, so paths sort alike. */
  list(directory: string): string[] {
    const names: string[] = [];
    const path = orDot(joinPath(this.root, directory));
    this.report.attempt(path, "read the directory", () => {
      this.files.list(path, (name, listed) => {
        if (name.startsWith("..") || isTemporaryName(name)) return;
        const kind = listed === "link" ? peek(this.files, joinPath(path, name))?.kind : listed;
        if (kind !== "directory") names.push(name);
        else if (this.mayEnter(directory, name, listed === "link")) names.push(`${name}/`);
        if (kind !== "directory" && kind !== "file") this.irregular.add(joinPath(directory, name));
      });
    });
    return names.sort();
  }

  /** Every file, in the order of the paths. */
  walk(): Run[] {
    const runs: Run[] = [];
    // A stack, not recursion: the native build has little room for deep calls. On it, a run with
    // no names stands for a directory that is still to be listed.
    const pending: Run[] = [emptyRun("")];
    while (pending.length > 0) {
      const next = pending.pop()!;
      if (next.names.count > 0) {
        runs.push(next);
        continue;
      }
      const parts: Run[] = [];
      for (const name of this.list(next.directory)) {
        if (name.endsWith("/")) parts.push(emptyRun(joinPath(next.directory, name.slice(0, -1))));
        else addToRuns(parts, next.directory, name);
      }
      for (const part of parts.reverse()) pending.push(part);
    }
    return runs;
  }

  private mayEnter(directory: string, name: string, isLink: boolean): boolean {
    const relative = joinPath(directory, name);
    const real = isLink ? this.realPath(relative) : joinPath(this.realPath(directory), name);
    this.realPaths.set(relative, real);
    if (this.avoided.includes(real)) return false;
    // A loop is a directory that is already on the way here.
    for (let above = directory; this.realPath(above) !== real; above = parentOf(above)) {
      if (above === "") return true;
    }
    return false;
  }

  private realPath(relative: string): string {
    const real =
      this.realPaths.get(relative) ?? this.files.realPath(orDot(joinPath(this.root, relative)));
    this.realPaths.set(relative, real);
    return real;
  }
}

export function addToRuns(runs: Run[], directory: string, name: string): void {
  const continues = runs.length > 0 && runs[runs.length - 1]!.directory === directory;
  if (!continues) runs.push(emptyRun(directory));
  runs[runs.length - 1]!.names.add(name);
}

export function emptyRun(directory: string): Run {
  return { directory, names: new Names() };
}
