import { joinPath } from "../../base/paths.js";
import { CHUNK_SIZE } from "../../base/spool.js";
import { SystemError } from "../errors.js";
import { type FileInfo, type FileKind, type FileSystem, kindOfMode } from "../file-system.js";
import { sysHeldSignal } from "./signals.js";
import { check, codeOf, cString, succeed, type f64, type i32, type u32 } from "./syscalls.js";

declare function sysOpenToRead(path: Uint8Array): i32;
declare function sysOpenToWrite(path: Uint8Array): i32;
declare function sysOpenDirectory(path: Uint8Array): i32;
declare function sysCreate(path: Uint8Array, mode: i32): i32;
declare function sysStat(path: Uint8Array): i32;
declare function sysLstat(path: Uint8Array): i32;
declare function sysFstat(fd: i32): i32;
declare function sysStatMode(): f64;
declare function sysStatUid(): f64;
declare function sysStatGid(): f64;
declare function sysStatSize(): f64;
declare function sysFingerprint(path: Uint8Array, out: Uint8Array): i32;
declare function sysEntries(fd: i32, out: Uint8Array): i32;
declare function sysReadLink(path: Uint8Array, out: Uint8Array): i32;
declare function sysRealPath(path: Uint8Array, out: Uint8Array): i32;
declare function sysRead(fd: i32, out: Uint8Array, position: f64): i32;
declare function sysPoll(fd: i32, toWrite: boolean): i32;
declare function sysAccess(path: Uint8Array, mode: i32): i32;
declare function sysWrite(fd: i32, bytes: Uint8Array): i32;
declare function sysTruncate(fd: i32, size: f64): i32;
declare function sysChmod(fd: i32, mode: i32): i32;
declare function sysChown(fd: i32, uid: u32, gid: u32): i32;
declare function sysSync(fd: i32): i32;
declare function sysClose(fd: i32): i32;
declare function sysRename(from: Uint8Array, to: Uint8Array): i32;
declare function sysUnlink(path: Uint8Array): i32;
declare function sysMakeDirectory(path: Uint8Array): i32;
declare function sysRemoveDirectory(path: Uint8Array): i32;
declare function sysLock(fd: i32, exclusive: boolean): i32;

const PATH_MAX = 4096;
/** Where the fields of a `linux_dirent64` are. */
const ENTRY_LENGTH = 16;
const ENTRY_TYPE = 18;
const ENTRY_NAME = 19;

/** One block for all calls: musl would map and unmap a buffer of a few KiB each time. */
const scratch: Buffer = Buffer.alloc(CHUNK_SIZE);
const pathSpace: Buffer = scratch.subarray(0, PATH_MAX);
const entries: Buffer = scratch.subarray(PATH_MAX);

export const nativeFiles: FileSystem = {
  stat: (path) => infoIfPresent(sysStat(cString(path))),
  lstat,
  fstat: (fd) => lastInfo(sysFstat(fd)),
  fingerprint,
  list,
  readLink: (path) => readPath((out) => sysReadLink(cString(path), out)),
  realPath: (path) => readPath((out) => sysRealPath(cString(path), out)),
  denial: (path, access) => codeOf(sysAccess(cString(path), access)),
  openToRead: (path) => check(sysOpenToRead(cString(path))),
  openToWrite: (path) => check(sysOpenToWrite(cString(path))),
  create: (path, mode) => check(sysCreate(cString(path), mode)),
  read,
  write,
  truncate: (fd, size) => succeed(sysTruncate(fd, size)),
  chmod: (fd, mode) => succeed(sysChmod(fd, mode)),
  chown: (fd, uid, gid) => succeed(sysChown(fd, uid, gid)),
  sync: (fd) => succeed(sysSync(fd)),
  tryLock: (fd, exclusive) => !wouldBlock(sysLock(fd, exclusive)),
  close: (fd) => succeed(sysClose(fd)),
  rename: (from, to) => succeed(sysRename(cString(from), cString(to))),
  unlink: (path) => succeed(sysUnlink(cString(path))),
  makeDirectory: (path) => succeed(sysMakeDirectory(cString(path))),
  removeDirectory: (path) => succeed(sysRemoveDirectory(cString(path))),
};

function lstat(path: string): FileInfo | undefined {
  return infoIfPresent(sysLstat(cString(path)));
}

function infoIfPresent(result: number): FileInfo | undefined {
  const code = codeOf(result);
  return code === "ENOENT" || code === "ENOTDIR" ? undefined : lastInfo(result);
}

function lastInfo(result: number): FileInfo {
  check(result);
  const mode = sysStatMode();
  return {
    kind: kindOfMode(mode),
    mode: mode & 0o7777,
    uid: sysStatUid(),
    gid: sysStatGid(),
    size: sysStatSize(),
  };
}

function fingerprint(path: string): string {
  const size = path.includes("\0") ? 0 : sysFingerprint(cString(path), pathSpace);
  return size > 0 ? pathSpace.toString("hex", 0, size) : "";
}

function list(path: string, visit: (name: string, kind: FileKind) => void): void {
  const fd = check(sysOpenDirectory(cString(path)));
  try {
    let size = check(sysEntries(fd, entries));
    while (size > 0) {
      for (let at = 0; at < size; at += entries.readUInt16LE(at + ENTRY_LENGTH)) {
        const start = at + ENTRY_NAME;
        const name = entries.toString("latin1", start, entries.indexOf(0, start));
        if (name === "." || name === "..") continue;
        // d_type is the top four bits of a mode, or 0 where the file system does not say.
        const type = entries[at + ENTRY_TYPE]!;
        const kind = type === 0 ? lstat(joinPath(path, name))?.kind : kindOfMode(type << 12);
        if (kind !== undefined) visit(name, kind);
      }
      size = check(sysEntries(fd, entries));
    }
  } finally {
    sysClose(fd);
  }
}

function readPath(fill: (out: Buffer) => number): string {
  return pathSpace.toString("latin1", 0, check(fill(pathSpace)));
}

/** Whoever started us may have left stdin or stdout non-blocking. */
function wouldBlock(result: number): boolean {
  return codeOf(result) === "EAGAIN";
}

function read(fd: number, target: Buffer, position: number): number {
  let count = sysRead(fd, target, position);
  while (wouldBlock(count)) {
    check(sysPoll(fd, false));
    count = sysRead(fd, target, position);
  }
  return check(count);
}

function write(fd: number, bytes: Buffer): number {
  let count = sysWrite(fd, bytes);
  while (wouldBlock(count)) {
    check(sysPoll(fd, true));
    count = sysWrite(fd, bytes);
  }
  // A held signal ends a blocked write early, and the next write would block for good.
  if (count < bytes.length && sysHeldSignal() !== 0) throw new SystemError("EINTR");
  return check(count);
}
