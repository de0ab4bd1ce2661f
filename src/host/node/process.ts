import { readFileSync } from "node:fs";
import { isatty } from "node:tty";
import { fromUnicode, toUnicode } from "../../base/text.js";
import { failureOf } from "../errors.js";
import { MAX_ARGUMENT_SPACE, type Process } from "../process.js";
import { exec } from "./exec.js";
import { call } from "./files.js";

export const nodeProcess: Process = {
  arguments: () => {
    const args = process.argv.slice(2);
    const exact = exactBytes(args, "/proc/self/cmdline")?.slice(-args.length);
    return [fromUnicode(isPackaged() ? process.argv0 : process.argv[1]!)].concat(
      exact ?? args.map(fromUnicode),
    );
  },
  environment: () => {
    const entries = Object.entries(process.env).map(([name, value]) => `${name}=${value}`);
    const exact = exactBytes(entries, "/proc/self/environ") ?? [];
    const byUnicode = new Map(exact.map((entry) => [toUnicode(entry), entry]));
    return entries.map((entry) => byUnicode.get(entry) ?? fromUnicode(entry));
  },
  pid: () => process.pid,
  uid: () => process.geteuid?.() ?? -1,
  gid: () => process.getegid?.() ?? -1,
  isRunning: (pid) => failureOf(() => call(() => process.kill(pid, 0))) !== "ESRCH",
  isTerminal: isatty,
  executablePaths: () => (isPackaged() ? [fromUnicode(process.execPath)] : []),
  // Node cannot read the stack limit. This is what the usual 8 MiB allows.
  argumentSpace: () => MAX_ARGUMENT_SPACE / 3,
  becomeUser: (uid, gid, groups) =>
    call(() => {
      process.setgroups!(groups);
      process.setgid!(gid);
      process.setuid!(uid);
    }),
  exec,
};

/** Whether this is the single file made by pkg. */
function isPackaged(): boolean {
  const sea = process.getBuiltinModule?.("node:sea") as { isSea(): boolean } | undefined;
  return sea?.isSea() ?? false;
}

/** Node turns bytes that are not UTF-8 into U+FFFD. If it did, /proc may still have them. */
function exactBytes(decoded: string[], procFile: string): string[] | undefined {
  if (!decoded.some((text) => text.includes("\ufffd"))) return undefined;
  try {
    return readFileSync(procFile, "latin1").split("\0").slice(0, -1);
  } catch {
    return undefined;
  }
}
