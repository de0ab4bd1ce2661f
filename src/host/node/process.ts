import { readFileSync } from "node:fs";
import { isatty } from "node:tty";
import { Refusal } from "../../base/refusal.js";
import { fromUnicode, toUnicode } from "../../base/text.js";
import { failureOf, SystemError } from "../errors.js";
import { MAX_ARGUMENT_SPACE, type Process } from "../process.js";
import { exec, start } from "./exec.js";
import { call } from "./files.js";
import { nodeSignalControl } from "./signals.js";

export const nodeProcess: Process = {
  arguments: () => {
    const args = process.argv.slice(2);
    const exact = exactBytes(args, "/proc/self/cmdline")?.slice(-args.length);
    return [fromUnicode(isPackaged() ? process.argv0 : process.argv[1]!)].concat(
      exact ?? args.map(fromUnicode),
    );
  },
  environment: () => {
    const original = environmentBeforeShell();
    if (original !== undefined) return original;
    const entries = Object.entries(process.env).map(([name, value]) => `${name}=${value}`);
    const exact = exactBytes(entries, "/proc/self/environ") ?? [];
    const byUnicode = new Map(exact.map((entry) => [toUnicode(entry), entry]));
    return entries.map((entry) => byUnicode.get(entry) ?? fromUnicode(entry));
  },
  pid: () => process.pid,
  uid: () => process.geteuid?.() ?? -1,
  gid: () => process.getegid?.() ?? -1,
  groups,
  hasBorrowedIds: () =>
    process.getuid?.() !== process.geteuid?.() || process.getgid?.() !== process.getegid?.(),
  hasCapability: (capability) =>
    ((capabilitySet("CapEff") ?? -1n) & (1n << BigInt(capability))) !== 0n,
  parentPid: () => process.ppid,
  kill: (pid, signal) => void call(() => process.kill(pid, signal)),
  signalControl: nodeSignalControl,
  isRunning: (pid) => failureOf(() => call(() => process.kill(pid, 0))) !== "ESRCH",
  isTerminal: isatty,
  executablePaths: () => (isPackaged() ? [fromUnicode(process.execPath)] : []),
  // Node cannot read the stack limit. This is what the usual 8 MiB allows.
  argumentSpace: () => MAX_ARGUMENT_SPACE / 3,
  setUmask: (mask) => process.umask(mask),
  setGroups: (groups) => call(() => process.setgroups!(groups)),
  setUser,
  // A failed `process.execve` aborts Node, and `spawn` would hand an unknown format to a shell.
  canTryExec: false,
  exec,
  start,
  canFork: false,
  forkCompanion: unsupported,
  signalOriginal: unsupported,
};

function unsupported(): never {
  throw new SystemError("ENOTSUP");
}

function setUser(uid: number, gid: number): void {
  const leavesRoot = uid !== 0 && process.geteuid!() === 0;
  call(() => process.setgid!(gid));
  call(() => process.setuid!(uid));
  if (!leavesRoot || (capabilitySet("CapAmb") ?? 0n) === 0n) return;
  throw new Refusal(
    "user",
    "ambient capabilities would outlive the change of user, and Node cannot drop them; use the native executable",
  );
}

/** Node's own list has the main group added, so it cannot tell whether that is among them. */
function groups(): number[] {
  const listed = statusField("Groups")?.split(" ").filter(Boolean).map(Number);
  return listed ?? process.getgroups?.() ?? [];
}

function capabilitySet(name: string): bigint | undefined {
  const digits = statusField(name);
  return digits === undefined ? undefined : BigInt(`0x${digits}`);
}

function statusField(name: string): string | undefined {
  try {
    return readFileSync("/proc/self/status", "latin1").split(`\n${name}:\t`)[1]?.split("\n")[0];
  } catch {
    return undefined;
  }
}

/** The npm command starts through a shell, which adds and drops variables: see scripts/bundle.js. */
function environmentBeforeShell(): string[] | undefined {
  let encoded = "";
  for (let part = 1; process.env[`TMPLEXEC_ENVIRON_${part}`] !== undefined; part++) {
    encoded += process.env[`TMPLEXEC_ENVIRON_${part}`];
  }
  if (encoded === "") return undefined;
  return Buffer.from(encoded, "base64").toString("latin1").split("\0").slice(0, -1);
}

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
