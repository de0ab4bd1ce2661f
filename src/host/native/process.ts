import { parseDigits, toBytes } from "../../base/text.js";
import { failureOf } from "../errors.js";
import { STDERR } from "../file-system.js";
import { type Child, MAX_ARGUMENT_SPACE, type Process, STILL_RUNNING } from "../process.js";
import { nativeFiles } from "./files.js";
import {
  endWithParent,
  hearOfChildren,
  inheritedSignals,
  nativeSignalControl,
  restoreSignals,
} from "./signals.js";
import {
  check,
  codeOf,
  cString,
  succeed,
  unpack,
  type f64,
  type i32,
  type u32,
} from "./syscalls.js";

declare function sysArguments(out: Uint8Array): i32;
declare function sysEnvironment(out: Uint8Array): i32;
declare function sysExecName(out: Uint8Array): i32;
declare function sysPid(): i32;
declare function sysUid(): u32;
declare function sysGid(): u32;
declare function sysParentPid(): i32;
declare function sysKill(pid: i32, signal: i32): i32;
declare function sysSetUmask(mask: u32): u32;
declare function sysIsTerminal(fd: i32): boolean;
declare function sysSetGid(gid: u32): i32;
declare function sysSetUid(uid: u32): i32;
declare function sysSetGroups(ids: Uint8Array): i32;
declare function sysGroups(ids: Uint8Array): i32;
declare function sysHasBorrowedIds(): boolean;
declare function sysCapabilities(sets: Uint8Array, write: boolean): i32;
declare function sysStackLimit(): f64;
declare function sysExec(
  path: Uint8Array,
  args: Uint8Array,
  argCount: i32,
  env: Uint8Array,
  envCount: i32,
): i32;
declare function sysStart(
  path: Uint8Array,
  args: Uint8Array,
  argCount: i32,
  env: Uint8Array,
  envCount: i32,
  defaults: u32,
  ignored: u32,
): i32;
declare function sysReap(pid: i32, status: Uint8Array): i32;
declare function sysCloseInherited(fd: i32): void;
declare function sysForkHidden(): i32;

const MIN_ARGUMENT_SPACE = 128 * 1024;
const CAPABILITY_SETS_SIZE = 24;
const ANY_CHILD = -1;
/** How many descriptors are tried in turn, where there is no /proc to list them. */
const DESCRIPTOR_GUESS = 65536;

let originalPid = 0;

export const nativeProcess: Process = {
  arguments: () => readStrings((out) => sysArguments(out)),
  environment: () => readStrings((out) => sysEnvironment(out)),
  pid: () => sysPid(),
  uid: () => sysUid(),
  gid: () => sysGid(),
  groups,
  hasBorrowedIds: () => sysHasBorrowedIds(),
  hasCapability,
  parentPid: () => sysParentPid(),
  kill: (pid, signal) => succeed(sysKill(pid, signal)),
  signalControl: nativeSignalControl,
  isRunning: (pid) => codeOf(sysKill(pid, 0)) !== "ESRCH",
  isTerminal: (fd) => sysIsTerminal(fd),
  executablePaths: () => ["/proc/self/exe"].concat(readStrings((out) => sysExecName(out))),
  // The kernel's rule: a quarter of the stack limit, within bounds.
  argumentSpace: () =>
    Math.max(MIN_ARGUMENT_SPACE, Math.min(MAX_ARGUMENT_SPACE, sysStackLimit() / 4)),
  setUmask: (mask) => sysSetUmask(mask),
  setGroups,
  setUser,
  canTryExec: true,
  exec,
  start,
  canFork: true,
  forkCompanion,
  // Once the original has ended we have another parent, and its pid may be anyone's.
  signalOriginal: (signal) => {
    if (sysParentPid() === originalPid) check(sysKill(originalPid, signal));
  },
};

/** `fill` returns the size that it needs, so the first call measures. */
function readStrings(fill: (out: Buffer) => number): string[] {
  const out = Buffer.alloc(fill(Buffer.alloc(0)));
  return unpack(out, fill(out));
}

function groups(): number[] {
  const ids = Buffer.alloc(check(sysGroups(Buffer.alloc(0))) * 4);
  check(sysGroups(ids));
  const list: number[] = [];
  for (let at = 0; at < ids.length; at += 4) list.push(ids.readUInt32LE(at));
  return list;
}

function hasCapability(capability: number): boolean {
  const sets = Buffer.alloc(CAPABILITY_SETS_SIZE);
  return sysCapabilities(sets, false) < 0 || ((sets.readUInt32LE(0) >>> capability) & 1) === 1;
}

function setGroups(list: number[]): void {
  const ids = Buffer.alloc(list.length * 4);
  for (let i = 0; i < list.length; i++) ids.writeUInt32LE(list[i]!, i * 4);
  check(sysSetGroups(ids));
}

function setUser(uid: number, gid: number): void {
  const leavesRoot = uid !== 0 && sysUid() === 0;
  check(sysSetGid(gid));
  check(sysSetUid(uid));
  if (leavesRoot) dropCapabilities();
}

/** setuid does it, unless a securebit says not to. What is not permitted cannot stay ambient. */
function dropCapabilities(): void {
  const sets = Buffer.alloc(CAPABILITY_SETS_SIZE);
  if (sysCapabilities(sets, false) < 0) return;
  if (sets.readUInt32LE(4) === 0 && sets.readUInt32LE(16) === 0) return;
  for (const effectiveOrPermitted of [0, 4, 12, 16]) sets.writeUInt32LE(0, effectiveOrPermitted);
  check(sysCapabilities(sets, true));
}

/** An environment is long and nearly always ASCII, and as UTF-8 it is converted by a plain copy. */
function pack(strings: string[]): Buffer {
  const text = `${strings.join("\0")}\0`;
  const bytes = Buffer.from(text, "utf8");
  return bytes.length === text.length ? bytes : toBytes(text);
}

function exec(path: string, args: string[], environment: string[]): Promise<number> {
  restoreSignals();
  const failure = sysExec(
    cString(path),
    pack(args),
    args.length,
    pack(environment),
    environment.length,
  );
  return Promise.resolve(check(failure));
}

function start(path: string, args: string[], environment: string[]): Promise<Child> {
  hearOfChildren();
  const pid = check(
    sysStart(
      cString(path),
      pack(args),
      args.length,
      pack(environment),
      environment.length,
      inheritedSignals(false),
      inheritedSignals(true),
    ),
  );
  let end = STILL_RUNNING;
  const poll = (): number => {
    // Every orphan is pid 1's to reap. Another process may have children that are the command's.
    const wanted = sysPid() === 1 ? ANY_CHILD : pid;
    const status = Buffer.alloc(4);
    for (let ended = sysReap(wanted, status); ended > 0; ended = sysReap(wanted, status)) {
      if (ended === pid) end = endOf(status.readUInt32LE(0));
    }
    return end;
  };
  return Promise.resolve({ pid, poll });
}

function endOf(waitStatus: number): number {
  const signal = waitStatus & 0x7f;
  return signal === 0 ? (waitStatus >> 8) & 0xff : -signal;
}

function forkCompanion(): boolean {
  originalPid = sysPid();
  if (check(sysForkHidden()) !== 0) return false;
  const failure = failureOf(() =>
    nativeFiles.list("/proc/self/fd", (name) => {
      const fd = parseDigits(name, 10);
      if (fd > STDERR) sysCloseInherited(fd);
    }),
  );
  if (failure !== "") for (let fd = STDERR + 1; fd < DESCRIPTOR_GUESS; fd++) sysCloseInherited(fd);
  endWithParent(originalPid);
  return true;
}
