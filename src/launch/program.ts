/** Finds the command, and says why it cannot run in words that the kernel's errno lacks. */
import { joinPath } from "../base/paths.js";
import { toText, trimBlanks } from "../base/text.js";
import { describeCode } from "../host/errors.js";
import { type FileSystem, MAY_EXECUTE } from "../host/file-system.js";
import { peek, readHead } from "../host/io.js";

export const CANNOT_EXECUTE = 126;
export const NOT_FOUND = 127;

/** What Docker sets when an image has no PATH. */
const DEFAULT_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
/** Enough for a `#!` line, and for the loader's name in any ordinary ELF file. */
const HEAD_SIZE = 1000;
const PT_INTERP = 3;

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

/** As in a shell, a match that is not executable counts only if no later one is. */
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
    const kind = peek(files, path)?.kind;
    if (denial === "" && kind === "file") {
      const problem = findFlaw(files, path);
      return { path, status: problem === "" ? 0 : CANNOT_EXECUTE, problem };
    }
    if (fallback.status === CANNOT_EXECUTE || (!isPath && kind !== "file")) continue;
    const hint = kind === "file" ? "; make it executable with chmod +x" : "";
    fallback = {
      path,
      status: CANNOT_EXECUTE,
      problem:
        describeCode(kind === "directory" ? "EISDIR" : denial === "" ? "EACCES" : denial) + hint,
    };
  }
  return fallback;
}

/** For each of these the kernel says "no such file", though the file is plainly there. */
function findFlaw(files: FileSystem, path: string): string {
  const head = readHead(files, path, HEAD_SIZE);
  if (head === undefined) return "";
  const start = head.toString("latin1", 0, Math.min(head.length, 5));
  if (start === "\xef\xbb\xbf#!")
    return "a byte order mark hides its #! line; save it as UTF-8 without one";
  if (start.startsWith("#!")) return findScriptFlaw(files, toText(head).split("\n")[0]!);
  const loader = start === "\x7fELF\x02" ? findLoader(head) : "";
  if (loader === "" || peek(files, loader) !== undefined) return "";
  return `its loader ${loader} is missing; it was built for another C library or processor than this image has`;
}

function findScriptFlaw(files: FileSystem, line: string): string {
  if (line.endsWith("\r"))
    return "its #! line ends in CR (Windows line ends); save it with LF line ends";
  const interpreter = trimBlanks(line.slice(2)).split(" ")[0]!.split("\t")[0]!;
  if (interpreter === "") return "its #! line names no interpreter";
  const denial = files.denial(interpreter, MAY_EXECUTE);
  if (denial === "") return "";
  return `its interpreter ${interpreter} ${denial === "ENOENT" ? "is missing" : `cannot run: ${describeCode(denial)}`}`;
}

/** The PT_INTERP of a little-endian 64-bit ELF file, or "" if `head` does not show one. */
function findLoader(head: Buffer): string {
  if (head.length < 64 || head[5]! !== 1) return "";
  const entrySize = head.readUInt16LE(54);
  for (let i = 0; i < head.readUInt16LE(56); i++) {
    const entry = head.readUInt32LE(32) + i * entrySize;
    if (entry + 40 > head.length) break;
    if (head.readUInt32LE(entry) !== PT_INTERP) continue;
    const start = head.readUInt32LE(entry + 8);
    const end = start + head.readUInt32LE(entry + 32);
    return end <= head.length ? head.toString("latin1", start, end).split("\0")[0]! : "";
  }
  return "";
}
