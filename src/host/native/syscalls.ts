/**
 * The wrappers in syscalls.c. toolchain/ffi-manifest.js reads these declarations: `sysReadLink` is
 * the symbol `sys_read_link`, and the aliases below say which C type a number has.
 */
import { toBytes } from "../../base/text.js";
import { codeOfErrno, SystemError } from "../errors.js";

type i32 = number;
type u32 = number;
type f64 = number;

export declare function sysArguments(out: Uint8Array): i32;
export declare function sysEnvironment(out: Uint8Array): i32;
export declare function sysExecName(out: Uint8Array): i32;
export declare function sysOpenToRead(path: Uint8Array): i32;
export declare function sysOpenToWrite(path: Uint8Array): i32;
export declare function sysOpenDirectory(path: Uint8Array): i32;
export declare function sysCreate(path: Uint8Array, mode: i32): i32;
export declare function sysStat(path: Uint8Array): i32;
export declare function sysLstat(path: Uint8Array): i32;
export declare function sysFstat(fd: i32): i32;
export declare function sysStatMode(): f64;
export declare function sysStatUid(): f64;
export declare function sysStatGid(): f64;
export declare function sysStatSize(): f64;
export declare function sysEntries(fd: i32, out: Uint8Array): i32;
export declare function sysReadLink(path: Uint8Array, out: Uint8Array): i32;
export declare function sysRealPath(path: Uint8Array, out: Uint8Array): i32;
export declare function sysRead(fd: i32, out: Uint8Array, position: f64): i32;
export declare function sysPoll(fd: i32, toWrite: boolean): i32;
export declare function sysAccess(path: Uint8Array, mode: i32): i32;
export declare function sysWrite(fd: i32, bytes: Uint8Array): i32;
export declare function sysTruncate(fd: i32, size: f64): i32;
export declare function sysChmod(fd: i32, mode: i32): i32;
export declare function sysChown(fd: i32, uid: u32, gid: u32): i32;
export declare function sysSync(fd: i32): i32;
export declare function sysClose(fd: i32): i32;
export declare function sysRename(from: Uint8Array, to: Uint8Array): i32;
export declare function sysUnlink(path: Uint8Array): i32;
export declare function sysMakeDirectory(path: Uint8Array): i32;
export declare function sysRemoveDirectory(path: Uint8Array): i32;
export declare function sysLock(fd: i32, exclusive: boolean): i32;
export declare function sysPid(): i32;
export declare function sysUid(): u32;
export declare function sysGid(): u32;
export declare function sysProbeProcess(pid: i32): i32;
export declare function sysIsTerminal(fd: i32): boolean;
export declare function sysSetGid(gid: u32): i32;
export declare function sysSetUid(uid: u32): i32;
export declare function sysSetGroups(ids: Uint8Array): i32;
export declare function sysStackLimit(): f64;
export declare function sysExec(
  path: Uint8Array,
  args: Uint8Array,
  argCount: i32,
  env: Uint8Array,
  envCount: i32,
): i32;
export declare function sysSignal(number: i32, action: i32): i32;
export declare function sysHeldSignal(): i32;
export declare function sysHoldSignals(hold: boolean): void;
export declare function sysResolve(name: Uint8Array, out: Uint8Array): i32;
export declare function sysProbeSocket(path: Uint8Array): i32;

/** A wrapper's result, or its errno thrown. */
export function check(result: number): number {
  if (result < 0) throw new SystemError(codeOfErrno(-result));
  return result;
}

export function succeed(result: number): void {
  check(result);
}

/** The errno name in a wrapper's result, or "". */
export function codeOf(result: number): string {
  return result < 0 ? codeOfErrno(-result) : "";
}

export function cString(text: string): Buffer {
  if (text.includes("\0")) throw new SystemError("EINVAL");
  return toBytes(`${text}\0`);
}

/** The strings in the first `size` bytes, each of which ends in NUL. */
export function unpack(bytes: Buffer, size: number): string[] {
  return size === 0 ? [] : bytes.toString("latin1", 0, size - 1).split("\0");
}
