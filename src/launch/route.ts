import { joinPath } from "../base/paths.js";
import { type FileSystem, MAY_EXECUTE } from "../host/file-system.js";
import { peek } from "../host/io.js";
import { programOfEnv, readProgramHead } from "./interpreter.js";
import { candidatePaths } from "./program.js";

/** The kernel follows fewer interpreters than this. */
const INTERPRETER_LIMIT = 8;

/**
 * The paths that decide what the program `name` turns out to be: its own, its interpreters', and
 * those earlier on PATH, where another could be put. They need not exist.
 */
export function pathsOfProgram(
  files: FileSystem,
  name: string,
  searchPath: string | undefined,
  depth = 0,
): string[] {
  const paths: string[] = [];
  for (const path of candidatePaths(name, searchPath)) {
    paths.push(path);
    if (peek(files, path)?.kind !== "file" || files.denial(path, MAY_EXECUTE) !== "") continue;
    if (depth === INTERPRETER_LIMIT) break;
    const head = readProgramHead(files, path);
    // The kernel does not look for an interpreter on PATH.
    const interpreter = head.interpreter === "" ? "" : joinPath(".", head.interpreter);
    for (const other of [interpreter, programOfEnv(head)]) {
      if (other === "") continue;
      for (const next of pathsOfProgram(files, other, searchPath, depth + 1)) paths.push(next);
    }
    break;
  }
  return paths;
}
