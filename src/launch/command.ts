import { KERNEL_STRING_LIMIT } from "../base/limits.js";
import type { Report } from "../diagnostics/report.js";
import type { Host } from "../host/host.js";
import { nameOfEntry, valueInEntries } from "../variables/environment.js";
import { findProgram, type Program } from "./program.js";
import { ProgramSearch } from "./search.js";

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
  const checkpoint = report.checkpoint();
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
  if (total < KERNEL_STRING_LIMIT || report.failedSince(checkpoint)) return;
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

export function searchFor(host: Host, { args, environment }: Command): ProgramSearch {
  return new ProgramSearch(host, args[0]!, valueInEntries(environment, "PATH"));
}

/** Returns only if the exec fails, or in a build that has to run the command as a child. */
export async function execute(host: Host, command: Command, report: Report): Promise<number> {
  const search = searchFor(host, command);
  for (let path = search.next(); path !== ""; path = search.next()) {
    try {
      return await host.process.exec(path, command.args, command.environment);
    } catch (error) {
      search.refused(error as Error);
    }
  }
  const { status, problem } = search.explain();
  reportUnrunnable(command, problem, report);
  return status;
}
