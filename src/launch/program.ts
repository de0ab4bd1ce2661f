/** Finds a program, and says why it cannot run in words that the kernel's errno lacks. */
import { joinPath } from "../base/paths.js";
import { describeCode, failureOf } from "../host/errors.js";
import { type FileInfo, type FileSystem, MAY_EXECUTE } from "../host/file-system.js";
import { peek } from "../host/io.js";
import { mountOptionsOf } from "../host/system-files.js";
import { type ProgramHead, programOfEnv, readProgramHead } from "./interpreter.js";

export const CANNOT_EXECUTE = 126;
const NOT_FOUND = 127;
export const EXECUTE_BITS = 0o111;

/** What Docker sets when an image has no PATH. */
const DEFAULT_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
const CR_PROBLEM = "its #! line ends in CR (Windows line ends); save it with LF line ends";

/** If `status` is not 0, the program cannot run, and `problem` says why. */
export interface Program {
  readonly path: string;
  readonly status: number;
  readonly problem: string;
}

export function candidatePaths(name: string, searchPath: string | undefined): string[] {
  if (name.includes("/") || name === "") return [name];
  return (searchPath ?? DEFAULT_PATH)
    .split(":")
    .map((directory) => joinPath(directory === "" ? "." : directory!, name));
}

/**
 * Foresees what an exec would do. As in a shell, a match that is not executable counts only if no
 * later one is.
 */
export function findProgram(
  files: FileSystem,
  name: string,
  searchPath: string | undefined,
): Program {
  const isPath = name.includes("/");
  let fallback: Program = {
    path: name,
    status: NOT_FOUND,
    problem: isPath ? "no such file" : "not found on PATH",
  };
  for (const path of candidatePaths(name, searchPath)) {
    const denial = files.denial(path, MAY_EXECUTE);
    if (denial === "ENOENT" || denial === "ENOTDIR") continue;
    const info = peek(files, path);
    const isFile = info?.kind === "file";
    if (denial === "" && isFile) {
      const problem = findFlaw(files, path);
      return { path, status: problem === "" ? 0 : CANNOT_EXECUTE, problem };
    }
    if (fallback.status === CANNOT_EXECUTE || (!isPath && !isFile)) continue;
    fallback = { path, status: CANNOT_EXECUTE, problem: explainDenial(files, path, info, denial) };
  }
  return fallback;
}

/**
 * Whether a word is meant as a program, if perhaps a broken one. On some mounts every file is
 * executable, a config file too, so it also has to look like one.
 */
export function isProgram(
  files: FileSystem,
  name: string,
  searchPath: string | undefined,
): boolean {
  return candidatePaths(name, searchPath).some((path) => {
    const info = peek(files, path!);
    if (info === undefined || info.kind !== "file" || (info.mode & EXECUTE_BITS) === 0)
      return false;
    return readProgramHead(files, path!).format !== "unknown";
  });
}

/** The kernel starts `#!/usr/bin/env sh` with a CR after it, but env then finds no such program. */
export function asksEnvForCr(head: ProgramHead): boolean {
  return head.argument.endsWith("\r") && programOfEnv(head) === head.argument;
}

function explainDenial(
  files: FileSystem,
  path: string,
  info: FileInfo | undefined,
  denial: string,
): string {
  const problem = describeCode(denial === "" ? "EACCES" : denial);
  if (info === undefined || info.kind === "special") return problem;
  if (info.kind === "directory") return describeCode("EISDIR");
  if (isOnNoexecMount(files, path)) {
    return `${problem}; it is on a noexec mount, so mount that with exec or move the program`;
  }
  if ((info.mode & EXECUTE_BITS) === EXECUTE_BITS) {
    return `${problem}; its mode allows it, so look for a noexec mount or a security policy`;
  }
  return `${problem}; make it executable with chmod +x`;
}

function isOnNoexecMount(files: FileSystem, path: string): boolean {
  let real = "";
  failureOf(() => {
    real = files.realPath(path);
  });
  return mountOptionsOf(files, real).includes("noexec");
}

/** For most of these the kernel says "no such file", though the file is plainly there. */
function findFlaw(files: FileSystem, path: string): string {
  const head = readProgramHead(files, path);
  const { format, interpreter } = head;
  if (format === "hidden-script") {
    return "a byte order mark hides its #! line; save it as UTF-8 without one";
  }
  if (format === "script") return findScriptFlaw(files, head);
  if (interpreter === "" || peek(files, interpreter) !== undefined) return "";
  return `its loader ${interpreter} is missing; it was built for another C library or processor than this image has`;
}

function findScriptFlaw(files: FileSystem, head: ProgramHead): string {
  const { interpreter } = head;
  if (interpreter === "") return "its #! line names no interpreter";
  if (asksEnvForCr(head)) return CR_PROBLEM;
  const denial = files.denial(interpreter, MAY_EXECUTE);
  if (denial === "") return "";
  if (interpreter.endsWith("\r")) return CR_PROBLEM;
  if (denial === "ENOENT") return `its interpreter ${interpreter} is missing`;
  const problem = explainDenial(files, interpreter, peek(files, interpreter), denial);
  return `its interpreter ${interpreter} cannot run: ${problem}`;
}
