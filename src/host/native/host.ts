import { toBytes } from "../../base/text.js";
import { type Host, MAX_ARGUMENT_SPACE, type Network, type Process } from "../host.js";
import { nativeFiles } from "./files.js";
import { nativeSignals, restoreSignals, takeOverSignals } from "./signals.js";
import {
  check,
  codeOf,
  cString,
  sysArguments,
  sysEnvironment,
  sysExec,
  sysExecName,
  sysGid,
  sysIsTerminal,
  sysPid,
  sysProbeProcess,
  sysProbeSocket,
  sysResolve,
  sysSetGid,
  sysSetGroups,
  sysSetUid,
  sysStackLimit,
  sysUid,
  unpack,
} from "./syscalls.js";

const MIN_ARGUMENT_SPACE = 128 * 1024;

const nativeProcess: Process = {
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

const nativeNetwork: Network = {
  resolve: (name) => {
    const out = Buffer.alloc(4096);
    return Promise.resolve(unpack(out, sysResolve(cString(name), out)));
  },
  probeSocket: (path) => Promise.resolve(codeOf(sysProbeSocket(cString(path)))),
};

export function startNativeHost(): Host {
  takeOverSignals();
  return {
    files: nativeFiles,
    process: nativeProcess,
    signals: nativeSignals,
    network: nativeNetwork,
  };
}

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
