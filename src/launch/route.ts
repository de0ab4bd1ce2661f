/** Every path on which it depends what a program turns out to be. Whoever can change one chooses. */
import { isBelow, joinPath, stepInto } from "../base/paths.js";
import { failureOf } from "../host/errors.js";
import { type FileSystem, MAY_EXECUTE } from "../host/file-system.js";
import { peek } from "../host/io.js";
import { programOfEnv, readProgramHead } from "./interpreter.js";
import { candidatePaths } from "./program.js";

/** The kernel follows 40 links in a path, and fewer than 8 interpreters. */
const LINK_LIMIT = 40;
const INTERPRETER_LIMIT = 8;

export class Route {
  /** Absolute, and with no link before the last name. They need not exist. */
  private readonly paths: string[] = [];
  private readonly files: FileSystem;
  private readonly searchPath: string | undefined;

  constructor(files: FileSystem, searchPath: string | undefined) {
    this.files = files;
    this.searchPath = searchPath;
  }

  every(test: (path: string) => boolean): boolean {
    return this.paths.every((path) => test(path!));
  }

  /** Whether any of it is `path`, or is below it. */
  touches(path: string): boolean {
    const real = new Route(this.files, undefined).addPath(path);
    return this.paths.some((passed) => passed === real || isBelow(passed!, real));
  }

  /** A directory on PATH counts though the program is found in a later one: it could be put there. */
  addProgram(name: string, depth: number): void {
    const { files } = this;
    for (const path of candidatePaths(name, this.searchPath)) {
      this.addPath(path);
      if (peek(files, path)?.kind !== "file" || files.denial(path, MAY_EXECUTE) !== "") continue;
      if (depth === INTERPRETER_LIMIT) return;
      const head = readProgramHead(files, path);
      // The kernel does not look for an interpreter on PATH.
      if (head.interpreter !== "") this.addProgram(joinPath(".", head.interpreter), depth + 1);
      const throughEnv = programOfEnv(head);
      if (throughEnv !== "") this.addProgram(throughEnv, depth + 1);
      return;
    }
  }

  /** Adds each directory and link on the way, and returns where the path leads, or would. */
  addPath(path: string): string {
    let current = path.startsWith("/") ? "/" : this.files.realPath(".");
    let names = path.split("/");
    let links = 0;
    while (names.length > 0) {
      const next = stepInto(current, names[0]!);
      names = names.slice(1);
      this.paths.push(next);
      const target = links < LINK_LIMIT ? this.targetOf(next) : "";
      if (target === "") {
        current = next;
        continue;
      }
      links++;
      if (target.startsWith("/")) current = "/";
      names = target.split("/").concat(names);
    }
    return current;
  }

  /** "" for what is no link. */
  private targetOf(path: string): string {
    let target = "";
    failureOf(() => {
      target = this.files.readLink(path);
    });
    return target;
  }
}
