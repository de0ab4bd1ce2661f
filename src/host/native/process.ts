import { toBytes } from "../../base/text.js";
import { MAX_ARGUMENT_SPACE, type Process } from "../process.js";
import { restoreSignals } from "./signals.js";
import { check, codeOf, cString, unpack, type f64, type i32, type u32 } from "./syscalls.js";

declare function sysArguments(out: Uint8Array): i32;
declare function sysEnvironment(out: Uint8Array): i32;
declare function sysExecName(out: Uint8Array): i32;
declare function sysPid(): i32;
declare function sysUid(): u32;
declare function sysGid(): u32;
declare function sysProbeProcess(pid: i32): i32;
declare function sysIsTerminal(fd: i32): boolean;
declare function sysSetGid(gid: u32): i32;
declare function sysSetUid(uid: u32): i32;
declare function sysSetGroups(ids: Uint8Array): i32;
declare function sysStackLimit(): f64;
declare function sysExec(
  path: Uint8Array,
  args: Uint8Array,
  argCount: i32,
  env: Uint8Array,
  envCount: i32,
): i32;

const MIN_ARGUMENT_SPACE = 128 * 1024;

export const nativeProcess: Process = {
  arguments: () => readStrings((out) => sysArguments(out)),
  environment: () => readStrings((out) => sysEnvironment(out)),
  pid: () => sysPid(),
  uid: () => sysUid(),
  gid: () => sysGid(),
  isRunning: (pid) => codeOf(sysProbeProcess(pid)) !== "ESRCH",
  isTerminal: (fd) => sysIsTerminal(fd),
  executablePaths: () => ["/proc/self/exe"].concat(readStrings((out) => sysExecName(out))),
  // The kernel's rule: a quarter of the stack limit, within bounds.
  argumentSpace: () =>
    Math.max(MIN_ARGUMENT_SPACE, Math.min(MAX_ARGUMENT_SPACE, sysStackLimit() / 4)),
  becomeUser,
  exec,
};

/** `fill` returns the size that it needs, so the first call measures. */
function readStrings(fill: (out: Buffer) => number): string[] {
  const out = Buffer.alloc(fill(Buffer.alloc(0)));
  return unpack(out, fill(out));
}

function becomeUser(uid: number, gid: number, groups: number[]): void {
  const ids = Buffer.alloc(groups.length * 4);
  for (let i = 0; i < groups.length; i++) ids.writeUInt32LE(groups[i]!, i * 4);
  check(sysSetGroups(ids));
  check(sysSetGid(gid));
  check(sysSetUid(uid));
}

function exec(path: string, args: string[], environment: string[]): Promise<number> {
  const pack = (strings: string[]): Buffer => toBytes(`${strings.join("\0")}\0`);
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
