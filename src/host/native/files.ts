import { CHUNK_SIZE } from "../../base/spool.js";
import { SystemError } from "../errors.js";
import {
  ACL,
  type Attributes,
  CLOSED,
  type FileInfo,
  type FileSystem,
  type Ids,
  kindOfMode,
  type Pins,
  type Visitor,
  WORKING_DIRECTORY,
} from "../file-system.js";
import { sysHeldSignal } from "./signals.js";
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

declare function sysOpenToRead(path: Uint8Array): i32;
declare function sysOpenLinkless(path: Uint8Array, onlyPin: boolean): i32;
declare function sysOpenToWrite(path: Uint8Array): i32;
declare function sysOpenDirectory(at: i32, path: Uint8Array): i32;
declare function sysPin(at: i32, name: Uint8Array): i32;
declare function sysPinTarget(at: i32, name: Uint8Array): i32;
declare function sysOpenNoLink(at: i32, name: Uint8Array): i32;
declare function sysCreate(path: Uint8Array, mode: i32): i32;
declare function sysStat(path: Uint8Array): i32;
declare function sysLstat(path: Uint8Array): i32;
declare function sysFstat(fd: i32): i32;
declare function sysStatMode(): f64;
declare function sysStatUid(): f64;
declare function sysStatGid(): f64;
declare function sysStatSize(): f64;
declare function sysStatLinks(): f64;
declare function sysStatFields(out: Uint8Array): i32;
declare function sysLstatAt(at: i32, names: Uint8Array, offset: i32): i32;
declare function sysEntries(fd: i32, out: Uint8Array): i32;
declare function sysReadLink(at: i32, path: Uint8Array, out: Uint8Array): i32;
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
declare function sysMakeDirectory(at: i32, path: Uint8Array): i32;
declare function sysRemoveAt(at: i32, name: Uint8Array, isDirectory: boolean): i32;
declare function sysChownPin(pin: i32, uid: u32, gid: u32): i32;
declare function sysActAs(uid: u32, gid: u32): void;
declare function sysAttributeNames(path: Uint8Array, out: Uint8Array): i32;
declare function sysReadAttribute(path: Uint8Array, name: Uint8Array, out: Uint8Array): i32;
declare function sysWriteAttribute(fd: i32, name: Uint8Array, value: Uint8Array): i32;
declare function sysRemoveAttribute(fd: i32, name: Uint8Array): i32;
declare function sysLock(fd: i32, exclusive: boolean): i32;

const PATH_MAX = 4096;
/** Where the fields of a `linux_dirent64` are. */
const ENTRY_LENGTH = 16;
const ENTRY_TYPE = 18;
const ENTRY_NAME = 19;
const DIRECTORY = 0o040000;
/** How many bytes of `sysStatFields` those two take. */
const DEVICE_AND_INODE = 16;

/** One block for all calls: musl would map and unmap a buffer of a few KiB each time. */
const scratch: Buffer = Buffer.alloc(CHUNK_SIZE);
const pathSpace: Buffer = scratch.subarray(0, PATH_MAX);
const entries: Buffer = scratch.subarray(PATH_MAX);

export const nativeFiles: FileSystem = {
  stat: (path) => infoIfPresent(sysStat(cString(path))),
  probe: (path) => infoIfPresent(sysStat(cString(path))),
  lstat: (path) => infoIfPresent(sysLstat(cString(path))),
  fstat: (fd) => lastInfo(sysFstat(fd)),
  fingerprint,
  list: (path, visit) => list(WORKING_DIRECTORY, path, undefined, visit),
  readLink: (path) => readPath((out) => sysReadLink(WORKING_DIRECTORY, cString(path), out)),
  realPath: (path) => readPath((out) => sysRealPath(cString(path), out)),
  denial: (path, access) => codeOf(sysAccess(cString(path), access)),
  accessList,
  openToRead: (path) => check(sysOpenToRead(cString(path))),
  openIfLinkless: (path) => openIfLinkless(path, false),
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
  makeDirectory: (path) => succeed(sysMakeDirectory(WORKING_DIRECTORY, cString(path))),
  pins,
  attributes,
  actAs: (uid, gid) => sysActAs(uid, gid),
};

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
    links: sysStatLinks(),
  };
}

function openIfLinkless(path: string, onlyPin: boolean): number {
  return path.includes("\0") ? CLOSED : Math.max(CLOSED, sysOpenLinkless(cString(path), onlyPin));
}

/** It leaves `entries` alone, as it may be called during a listing. */
function accessList(path: string): Buffer {
  const size = sysReadAttribute(cString(path), cString(ACL), pathSpace);
  return Buffer.from(pathSpace.subarray(0, Math.max(0, size)));
}

function fingerprint(path: string): string {
  if (path.includes("\0") || sysStat(cString(path)) < 0) return "";
  return pathSpace.toString("hex", 0, sysStatFields(pathSpace));
}

function list(at: number, path: string, ignored: Ids | undefined, visit: Visitor): void {
  const fd = check(sysOpenDirectory(at, cString(path)));
  try {
    let size = check(sysEntries(fd, entries));
    while (size > 0) {
      for (let entry = 0; entry < size; entry += entries.readUInt16LE(entry + ENTRY_LENGTH)) {
        const start = entry + ENTRY_NAME;
        // d_type is the top four bits of a mode, or 0 where the file system does not say.
        let mode = entries[entry + ENTRY_TYPE]! << 12;
        if (mode === 0 || (ignored !== undefined && mode !== DIRECTORY)) {
          const result = sysLstatAt(fd, entries, start);
          if (result < 0 && codeOf(result) === "ENOENT") continue;
          check(result);
          mode = sysStatMode() & 0o170000;
          if (ignored !== undefined && mode !== DIRECTORY) {
            if (sysStatUid() === ignored.uid && sysStatGid() === ignored.gid) continue;
          }
        }
        const name = entries.toString("latin1", start, entries.indexOf(0, start));
        if (name !== "." && name !== "..") visit(name, kindOfMode(mode));
      }
      size = check(sysEntries(fd, entries));
    }
  } finally {
    sysClose(fd);
  }
}

function pins(): Pins {
  return {
    areFirm: true,
    pin: (directory, name) => check(sysPin(directory, cString(name))),
    pinIfLinkless: (path) => openIfLinkless(path, true),
    follow: (directory, name) => check(sysPinTarget(directory, cString(name))),
    readLink: (_directory, _name, link) => readPath((out) => sysReadLink(link, cString(""), out)),
    open: (directory, name) => check(sysOpenNoLink(directory, cString(name))),
    identity: (pin) => {
      check(sysFstat(pin));
      sysStatFields(pathSpace);
      return pathSpace.toString("hex", 0, DEVICE_AND_INODE);
    },
    list: (directory, ignored, visit) => list(directory, ".", ignored, visit),
    chown: (pin, uid, gid) => succeed(sysChownPin(pin, uid, gid)),
    makeDirectory: (directory, name) => succeed(sysMakeDirectory(directory, cString(name))),
    remove: (directory, name, isDirectory) =>
      succeed(sysRemoveAt(directory, cString(name), isDirectory)),
  };
}

function attributes(): Attributes | undefined {
  return {
    names: (path) => {
      const size = sysAttributeNames(cString(path), entries);
      return unpack(entries, codeOf(size) === "ENOTSUP" ? 0 : check(size));
    },
    read: (path, name) => {
      const size = check(sysReadAttribute(cString(path), cString(name), entries));
      return Buffer.from(entries.subarray(0, size));
    },
    write: (fd, name, value) => succeed(sysWriteAttribute(fd, cString(name), value)),
    remove: (fd, name) => succeed(sysRemoveAttribute(fd, cString(name))),
  };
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
