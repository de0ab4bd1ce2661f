import { joinPath, orDot, parentOf } from "../../base/paths.js";
import type { Report } from "../../diagnostics/report.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { isTemporaryName } from "../disk/temporary-names.js";
import type { PathLabels } from "../labels.js";

/** Takes files that follow each other in one directory, which is relative to the walk's root. */
export type FilesVisitor = (directory: string, names: string[]) => void;

interface Listing {
  readonly directory: string;
  /** The next name is the last. */
  readonly unvisited: string[];
}

/** Lists the directories below one root. It follows links, and cuts their loops. */
export class Walker {
  /** The relative paths of the dangling links, FIFOs and devices that were listed. */
  readonly irregular = new Set<string>();
  private readonly files: FileSystem;
  private readonly root: string;
  /** The real paths of the output directories, which are not walked. */
  private readonly avoided: string[];
  private readonly labels: PathLabels;
  private readonly report: Report;
  /** The real path of each linked directory, by its relative path. */
  private readonly linked = new Map<string, string>();
  /** The linked directories that cannot be entered. That is no error if a glob never goes there. */
  private readonly unresolved = new Set<string>();
  private realRoot = "";

  constructor(
    files: FileSystem,
    root: string,
    avoided: string[],
    labels: PathLabels,
    report: Report,
  ) {
    this.files = files;
    this.root = root;
    this.avoided = avoided;
    this.labels = labels;
    this.report = report;
  }

  /** The names in a directory, in order. A directory's name ends in `/`, so paths sort alike. */
  list(directory: string): string[] {
    const names: string[] = [];
    const path = orDot(joinPath(this.root, directory));
    this.report.attempt(this.labels.show(path), "read the directory", () => {
      // Trying again gives the reason.
      if (this.unresolved.has(directory)) this.resolveLink(directory);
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

  /** Visits every file, in the order of the paths. */
  walk(visit: FilesVisitor): void {
    // A stack, not recursion: the native build has little room for deep calls.
    const stack: Listing[] = [{ directory: "", unvisited: this.list("").reverse() }];
    while (stack.length > 0) {
      const { directory, unvisited } = stack[stack.length - 1]!;
      const names: string[] = [];
      while (unvisited.length > 0 && !unvisited[unvisited.length - 1]!.endsWith("/"))
        names.push(unvisited.pop()!);
      if (names.length > 0) visit(directory, names);
      if (unvisited.length === 0) {
        stack.pop();
        continue;
      }
      const below = joinPath(directory, unvisited.pop()!.slice(0, -1));
      stack.push({ directory: below, unvisited: this.list(below).reverse() });
    }
  }

  private mayEnter(directory: string, name: string, isLink: boolean): boolean {
    const relative = joinPath(directory, name);
    if (isLink && failureOf(() => this.resolveLink(relative)) !== "") {
      this.unresolved.add(relative);
      return true;
    }
    if (this.linked.size === 0 && this.avoided.length === 0) return true;
    const real = this.realPath(relative);
    if (this.avoided.includes(real)) return false;
    // A loop is a directory that is already on the way here.
    let realAbove = real;
    for (let below = relative; below !== "" && this.linked.size > 0; below = parentOf(below)) {
      realAbove = this.linked.has(below) ? this.realPath(parentOf(below)) : parentOf(realAbove);
      if (realAbove === real) return false;
    }
    return true;
  }

  private resolveLink(relative: string): void {
    this.linked.set(relative, this.files.realPath(joinPath(this.root, relative)));
  }

  private realPath(relative: string): string {
    for (let above = relative; above !== "" && this.linked.size > 0; above = parentOf(above)) {
      const real = this.linked.get(above);
      if (real !== undefined) return joinPath(real, relative.slice(above.length + 1));
    }
    if (this.realRoot === "") this.realRoot = this.files.realPath(orDot(this.root));
    return joinPath(this.realRoot, relative);
  }
}
