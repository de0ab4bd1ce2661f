import { KERNEL_STRING_LIMIT } from "../base/limits.js";
import type { Report } from "../diagnostics/report.js";
import { describeCode, SystemError } from "../host/errors.js";
import { type FileSystem, MAY_EXECUTE } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { peek } from "../host/io.js";
import { nameOfEntry, valueInEntries } from "../variables/environment.js";
import { readProgramHead } from "./interpreter.js";
import {
  asksEnvForCr,
  CANNOT_EXECUTE,
  candidatePaths,
  findProgram,
  type Program,
} from "./program.js";

/** The kernel also counts each string's NUL and its pointer. */
const STRING_OVERHEAD = 9;

export interface Command {
  readonly args: string[];
  readonly environment: string[];
  /** What to call it in a message: its first word as written, since expanded it may be a value. */
  readonly label: string;
}

/** Reports what the kernel would refuse, so that it is known before anything is written. */
export function checkSizes(host: Host, { args, environment }: Command, report: Report): void {
  const errorsBefore = report.errorCount;
  let total = 0;
  for (const entry of environment) {
    total += entry.length + STRING_OVERHEAD;
    if (entry.includes("\0"))
      report.error(
        "",
        "command",
        `${nameOfEntry(entry)} holds a NUL byte, which no command's variable can`,
      );
    if (entry.length < KERNEL_STRING_LIMIT) continue;
    const fix = "if only templates need it, use --set-file";
    report.error(
      "",
      "limit",
      `${nameOfEntry(entry)} is over the kernel's limit of 128 KiB for a command's variable; ${fix}`,
    );
  }
  for (let i = 0; i < args.length; i++) {
    total += args[i]!.length + STRING_OVERHEAD;
    if (args[i]!.length >= KERNEL_STRING_LIMIT)
      report.error("", "limit", `argument ${i} is over the kernel's limit of 128 KiB`);
    if (args[i]!.includes("\0"))
      report.error(
        "",
        "command",
        `argument ${i} expands to a NUL byte, which no argument can hold`,
      );
  }
  if (total < KERNEL_STRING_LIMIT || report.errorCount > errorsBefore) return;
  const space = host.process.argumentSpace();
  if (total <= space) return;
  const limit = `the kernel's limit of ${Math.floor(space / 1024)} KiB`;
  report.error(
    "",
    "limit",
    `the command's variables and arguments together are over ${limit}; use --set-file or --vars for those that only templates need`,
  );
}

export function locate(host: Host, command: Command): Program {
  return findProgram(host.files, command.args[0]!, valueInEntries(command.environment, "PATH"));
}

export function reportUnrunnable(command: Command, problem: string, report: Report): void {
  report.error("", "command", unrunnableMessage(command, problem));
}

export function unrunnableMessage({ label }: Command, problem: string): string {
  const hint =
    label.includes(" ") && !label.includes("${") ? "; give each argument as a word of its own" : "";
  return `cannot run ${label === "" ? '""' : label}: ${problem}${hint}`;
}

/** Returns only if the exec fails, or in a build that has to run the command as a child. */
export async function execute(host: Host, command: Command, report: Report): Promise<number> {
  let status = 0;
  const program = await launch(host, command, async (path) => {
    status = await host.process.exec(path, command.args, command.environment);
  });
  if (program.status === 0) return status;
  reportUnrunnable(command, program.problem, report);
  return program.status;
}

/**
 * Hands `begin` each file that the command could mean, until the kernel takes one. It knows formats
 * and rights that we do not, so our own reading of a file only explains its refusal.
 */
export async function launch(
  host: Host,
  command: Command,
  begin: (path: string) => Promise<void>,
): Promise<Program> {
  const { files, process } = host;
  let refusal = "EACCES";
  for (const path of candidatePaths(
    command.args[0]!,
    valueInEntries(command.environment, "PATH"),
  )) {
    if (peek(files, path)?.kind !== "file") continue;
    refusal = process.canTryExec ? "" : foreseeRefusal(files, path);
    if (refusal === "" && asksEnvForCr(readProgramHead(files, path))) refusal = "ENOENT";
    try {
      if (refusal === "") await begin(path);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      refusal = error.code;
    }
    if (refusal === "") return { path, status: 0, problem: "" };
    // A file that may be executed and still fails is the one that was meant.
    if (refusal !== "EACCES" || files.denial(path, MAY_EXECUTE) === "") break;
  }
  const program = locate(host, command);
  if (program.status !== 0) return program;
  const hint =
    refusal === "ENOEXEC"
      ? "; a script needs a #! line, and a binary must be built for this processor"
      : "";
  return { path: program.path, status: CANNOT_EXECUTE, problem: describeCode(refusal) + hint };
}

/** Stands in for the kernel, in a build that does not survive its refusal. */
function foreseeRefusal(files: FileSystem, path: string): string {
  if (findProgram(files, path, undefined).status !== 0) return "EACCES";
  return readProgramHead(files, path).format === "unknown" ? "ENOEXEC" : "";
}
