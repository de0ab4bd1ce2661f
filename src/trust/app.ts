/** The answer to "could the app have changed this?", and to "could it do this itself?". */
import { isBelow, joinPath, parentOf, stepInto } from "../base/paths.js";
import type { Report } from "../diagnostics/report.js";
import { failureOf } from "../host/errors.js";
import {
  type FileInfo,
  type FileSystem,
  MAY_EXECUTE,
  MAY_WRITE,
  STICKY,
  WRITABLE_BY_OTHERS,
} from "../host/file-system.js";
import { peek } from "../host/io.js";
import { mountOptionsOf, readSystemLink } from "../host/system-files.js";
import { couldAccess, MAY_READ, type Owner } from "./rights.js";
import { followPath } from "./route.js";

/** A path that `--chown` gives away. */
export interface GivenPath {
  readonly path: string;
  readonly label: string;
}

/** The command's user and the owners of the `--chown` paths, as root sees them. */
export class App {
  private readonly files: FileSystem;
  private readonly users: Owner[];
  private readonly given: GivenPath[];
  private readonly isAnyone: boolean;
  /** A program is checked again before it runs, but is warned of once. */
  private readonly warned = new Set<string>();

  /** With `isAnyone`, every user but root counts, for a run that cannot tell who the app is. */
  constructor(files: FileSystem, users: Owner[], given: GivenPath[], isAnyone: boolean) {
    this.files = files;
    this.users = users.filter((user) => user.uid !== 0);
    this.given = given;
    this.isAnyone = isAnyone;
  }

  /** Whether the run has an app other than root. */
  isNamed(): boolean {
    return this.users.length > 0 || this.given.length > 0;
  }

  /** Whether the app could change what `path` leads to, now or once it is given its paths. */
  couldChange(path: string): boolean {
    return this.givenOnWay(path) !== "" || this.writesOnWay(path);
  }

  /**
   * For code that root is to run, which depends on `paths`. It is a warning if the app could change
   * one, and an error if that is due to `--chown`. Returns false after the error.
   */
  checkCode(paths: string[], subject: string, fix: string, report: Report): boolean {
    for (const path of paths) {
      const label = this.givenOnWay(path);
      if (label === "") continue;
      const problem = `is reached through --chown ${label}, where the app could plant code for root`;
      report.error("", "step", `${subject} ${problem}; ${fix}`);
      return false;
    }
    if (this.warned.has(subject) || !paths.some((path) => this.writesOnWay(path!))) return true;
    this.warned.add(subject);
    report.warn("", "trust", `${subject} could be changed by the app, and root runs it; ${fix}`);
    return true;
  }

  /** The same for the file of `--script`. */
  checkScript(path: string, report: Report): void {
    this.checkCode([path], `the script ${path}`, "keep it where only root writes", report);
  }

  /** Whether the app could read `path` and, if it is a directory, each file below it. */
  couldRead(path: string): boolean {
    return this.users.some((user) => this.readsAll(user!, path));
  }

  /** Whether the app could write the file `path`, or make files in that directory. */
  couldWrite(path: string): boolean {
    return this.users.some((user) => {
      const reached = this.reach(user!, path);
      return reached !== "" && (this.has(user!, reached, MAY_WRITE) || this.makes(user!, reached));
    });
  }

  /** Whether giving `path` to `owner` gives away nothing: it has all of it, or could make it. */
  alreadyHas(owner: Owner, path: string): boolean {
    const reached = this.reach(owner, path);
    if (reached === "") return false;
    const isMissing = peek(this.files, reached) === undefined;
    return isMissing ? this.makes(owner, reached) : this.ownsAll(owner, reached);
  }

  /** The label of the `--chown` path that holds a name on the way to `path`, or "". */
  private givenOnWay(path: string): string {
    for (const { path: given, label } of this.given) {
      const top = this.walk(given, () => {});
      const isGiven = (at: string): boolean => at === top || isBelow(at, top);
      if (top !== "" && this.anyOnWay(path, isGiven, isGiven)) return label;
    }
    return "";
  }

  private writesOnWay(path: string): boolean {
    if (this.users.length === 0 && !this.isAnyone) return false;
    return this.anyOnWay(
      path,
      (directory, entry) => this.replaces(directory, entry),
      (end) => this.writes(end),
    );
  }

  /** Whether `atName` holds for a name on the way, or `atEnd` at the end, where that can change. */
  private anyOnWay(
    path: string,
    atName: (directory: string, entry: string) => boolean,
    atEnd: (end: string) => boolean,
  ): boolean {
    const { files } = this;
    let isFound = false;
    const end = this.walk(path, (directory, entry) => {
      if (isFound || !atName(directory, entry) || isReadOnly(files, directory)) return;
      // What is read-only in a directory that is not is a mount point, which cannot be replaced.
      isFound = readSystemLink(files, entry) !== "" || !isReadOnly(files, entry);
    });
    return isFound || (end !== "" && atEnd(end) && !isReadOnly(files, end));
  }

  /** In a sticky directory, others can add files, but only the owners can replace one. */
  private replaces(directory: string, entry: string): boolean {
    let info: FileInfo | undefined;
    failureOf(() => {
      info = this.files.lstat(entry);
    });
    if (info !== undefined && info.kind === "link" && this.owns(info)) return true;
    const holder = peek(this.files, directory);
    if (holder === undefined || holder.kind !== "directory") return false;
    if (info === undefined || (holder.mode & STICKY) === 0) return this.writes(directory);
    return this.owns(holder) || this.owns(info);
  }

  /** What is written to a device, such as /dev/null, is not what is read from it. */
  private writes(path: string): boolean {
    const info = peek(this.files, path);
    if (info === undefined) return false;
    if (this.owns(info)) return true;
    if (info.kind === "special") return false;
    if (this.isAnyone) return (info.mode & WRITABLE_BY_OTHERS) !== 0;
    return this.users.some((user) => couldAccess(this.files, path, info, user!, MAY_WRITE));
  }

  private owns({ uid }: FileInfo): boolean {
    return uid !== 0 && (this.isAnyone || this.users.some((user) => user.uid === uid));
  }

  private has(user: Owner, path: string, access: number): boolean {
    const info = peek(this.files, path);
    return info !== undefined && couldAccess(this.files, path, info, user, access);
  }

  /** Whether `user` could put a file of its own at a path that has no links. */
  private makes(user: Owner, path: string): boolean {
    let directory = parentOf(path);
    while (directory !== "/" && peek(this.files, directory) === undefined)
      directory = parentOf(directory);
    const holder = peek(this.files, directory);
    if (holder === undefined || !this.has(user, directory, MAY_WRITE)) return false;
    const existing = peek(this.files, path);
    if (existing === undefined) return true;
    return existing.kind === "file" && ((holder.mode & STICKY) === 0 || holder.uid === user.uid);
  }

  /** Where `path` leads, or "" if `user` cannot get there. It starts in our working directory. */
  private reach(user: Owner, path: string): string {
    let isOpen = true;
    let reached = "";
    failureOf(() => {
      reached = followPath(path, this.files.realPath("."), (directory, name) => {
        if (name !== "/" && peek(this.files, directory) !== undefined)
          isOpen = isOpen && this.has(user, directory, MAY_EXECUTE);
        return readSystemLink(this.files, stepInto(directory, name));
      });
    });
    return isOpen ? reached : "";
  }

  /** Where nothing is, there is nothing to learn. */
  private readsAll(user: Owner, top: string): boolean {
    const seen = new Set<string>();
    const pending = [top];
    while (pending.length > 0) {
      const path = pending.pop()!;
      const reached = this.reach(user, path);
      if (reached === "") return false;
      if (seen.has(reached) || peek(this.files, reached) === undefined) continue;
      if (!this.has(user, reached, MAY_READ)) return false;
      seen.add(reached);
      failureOf(() =>
        this.files.list(path, (name) => {
          pending.push(joinPath(path, name));
        }),
      );
    }
    return true;
  }

  private ownsAll(owner: Owner, top: string): boolean {
    const pending = [top];
    while (pending.length > 0) {
      const path = pending.pop()!;
      if (peek(this.files, path)?.uid !== owner.uid) return false;
      failureOf(() =>
        this.files.list(path, (name, kind) => {
          if (kind !== "link") pending.push(joinPath(path, name));
        }),
      );
    }
    return true;
  }

  /**
   * Visits each name on the way from the root directory, and returns where `path` leads or would
   * lead. It returns "" for a loop of links.
   */
  private walk(path: string, visit: (directory: string, entry: string) => void): string {
    const { files } = this;
    let end = "";
    failureOf(() => {
      const absolute = path.startsWith("/") ? path : joinPath(files.realPath("."), path);
      end = followPath(absolute, "/", (directory, name, isLast) => {
        if (name === "/" || name === "." || name === "..") return "";
        const entry = stepInto(directory, name);
        visit(directory, entry);
        const target = readSystemLink(files, entry);
        // A pipe or a removed file, as /dev/stdin may be, is reached by its descriptor alone.
        const isDescriptor = isLast && target !== "" && directory.startsWith("/proc/");
        return isDescriptor && peek(files, target) === undefined ? "" : target;
      });
    });
    return end;
  }
}

/** A root that lacks CAP_DAC_OVERRIDE is told of the permission bits first. */
function isReadOnly(files: FileSystem, path: string): boolean {
  const denial = files.denial(path, MAY_WRITE);
  return denial === "EROFS" || (denial === "EACCES" && mountOptionsOf(files, path).includes("ro"));
}
