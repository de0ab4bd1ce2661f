/**
 * What the callers of the C wrappers share. toolchain/ffi-manifest.js reads the `declare function`
 * lines of this folder: `sysReadLink` is the symbol `sys_read_link`, and the aliases below say which
 * C type a number has.
 */
import { toBytes } from "../../base/text.js";
import { codeOfErrno, SystemError } from "../errors.js";

export type i32 = number;
export type u32 = number;
export type f64 = number;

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
