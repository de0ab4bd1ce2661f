/**
 * The files that a program's name could mean, offered in turn until the kernel takes one. It knows
 * formats and rights that we do not, so our own reading of a file only explains its refusal.
 */
import { describeCode, SystemError } from "../host/errors.js";
import { type FileSystem, MAY_EXECUTE } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { peek } from "../host/io.js";
import { readProgramHead } from "./interpreter.js";
import {
  asksEnvForCr,
  CANNOT_EXECUTE,
  candidatePaths,
  findProgram,
  type Program,
} from "./program.js";

export class ProgramSearch {
  private readonly host: Host;
  private readonly name: string;
  private readonly searchPath: string | undefined;
  private readonly paths: string[];
  private index = -1;
  /** The error code of the last file that was tried. */
  private refusal = "EACCES";

  constructor(host: Host, name: string, searchPath: string | undefined) {
    this.host = host;
    this.name = name;
    this.searchPath = searchPath;
    this.paths = candidatePaths(name, searchPath);
  }

  /** The file to try, or "" if none is left. */
  next(): string {
    const { files, process } = this.host;
    while (++this.index < this.paths.length) {
      const path = this.paths[this.index]!;
      if (peek(files, path)?.kind !== "file") continue;
      let foreseen = process.canTryExec ? "" : foreseeRefusal(files, path);
      if (foreseen === "" && asksEnvForCr(readProgramHead(files, path))) foreseen = "ENOENT";
      if (foreseen === "") return path;
      this.noteRefusal(foreseen);
    }
    return "";
  }

  /** Takes what was thrown at the file that `next` gave. */
  refused(error: Error): void {
    if (error instanceof SystemError) this.noteRefusal(error.code);
    else throw error;
  }

  /** Why no file would run. */
  explain(): Program {
    const program = findProgram(this.host.files, this.name, this.searchPath);
    if (program.status !== 0) return program;
    const hint =
      this.refusal === "ENOEXEC"
        ? "; a script needs a #! line, and a binary must be built for this processor"
        : "";
    const problem = describeCode(this.refusal) + hint;
    return { path: program.path, status: CANNOT_EXECUTE, problem };
  }

  /** A file that may be executed and still fails is the one that was meant, so the search ends. */
  private noteRefusal(code: string): void {
    this.refusal = code;
    const path = this.paths[this.index]!;
    if (code !== "EACCES" || this.host.files.denial(path, MAY_EXECUTE) === "") {
      this.index = this.paths.length;
    }
  }
}

/** Stands in for the kernel, in a build that does not survive its refusal. */
function foreseeRefusal(files: FileSystem, path: string): string {
  if (findProgram(files, path, undefined).status !== 0) return "EACCES";
  return readProgramHead(files, path).format === "unknown" ? "ENOEXEC" : "";
}
