import * as fs from "node:fs";
import { joinPath } from "../../base/paths.js";
import { toBytes } from "../../base/text.js";
import { failureOf, SystemError } from "../errors.js";
import { type FileInfo, type FileKind, type FileSystem, kindOfMode } from "../file-system.js";

const RETRY_MILLISECONDS = 2;

export const nodeFiles: FileSystem = {
  stat: (path) => infoIfPresent(fs.statSync, path),
  lstat: (path) => infoIfPresent(fs.lstatSync, path),
  fstat: (fd) => toInfo(call(() => fs.fstatSync(fd))),
  fingerprint,
  list,
  readLink: (path) => call(() => fs.readlinkSync(toBytes(path), "latin1")),
  realPath: (path) => call(() => fs.realpathSync.native(toBytes(path), "latin1")),
  denial: (path, access) => failureOf(() => call(() => fs.accessSync(toBytes(path), access))),
  openToRead: (path) => call(() => fs.openSync(toBytes(path), "r")),
  openToWrite: (path) => call(() => fs.openSync(toBytes(path), fs.constants.O_WRONLY)),
  create: (path, mode) => call(() => fs.openSync(toBytes(path), "wx", mode)),
  read: (fd, target, position) => retry(() => fs.readSync(fd, target, 0, target.length, position)),
  write: (fd, bytes) => retry(() => fs.writeSync(fd, bytes)),
  truncate: (fd, size) => call(() => fs.ftruncateSync(fd, size)),
  chmod: (fd, mode) => call(() => fs.fchmodSync(fd, mode)),
  chown: (fd, uid, gid) => call(() => fs.fchownSync(fd, uid, gid)),
  sync: (fd) => call(() => fs.fsyncSync(fd)),
  // Node has no flock, so no other process is ever seen to stand in the way.
  tryLock: () => true,
  close: (fd) => call(() => fs.closeSync(fd)),
  rename: (from, to) => call(() => fs.renameSync(toBytes(from), toBytes(to))),
  unlink: (path) => call(() => fs.unlinkSync(toBytes(path))),
  makeDirectory: (path) => call(() => fs.mkdirSync(toBytes(path))),
  removeDirectory: (path) => call(() => fs.rmdirSync(toBytes(path))),
};

/** Runs a Node call, and turns its error, whose message holds paths, into a `SystemError`. */
export function call<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new SystemError(codeOf(error));
  }
}

export function codeOf(error: unknown): string {
  const code = (error as NodeJS.ErrnoException).code;
  return code === undefined || code.startsWith("ERR_") ? "EINVAL" : code;
}

/** Whoever started us may have left stdin or stdout non-blocking. */
function retry(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw new SystemError(codeOf(error));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

function infoIfPresent(stat: fs.StatSyncFn, path: string): FileInfo | undefined {
  try {
    const stats = stat(toBytes(path), { throwIfNoEntry: false });
    return stats && toInfo(stats);
  } catch (error) {
    if (codeOf(error) === "ENOTDIR") return undefined;
    throw new SystemError(codeOf(error));
  }
}

function toInfo({ mode, uid, gid, size }: fs.Stats): FileInfo {
  return { kind: kindOfMode(mode), mode: mode & 0o7777, uid, gid, size };
}

function fingerprint(path: string): string {
  try {
    const s = fs.statSync(toBytes(path), { bigint: true });
    return [s.dev, s.ino, s.size, s.mode, s.uid, s.gid, s.mtimeNs, s.ctimeNs].join(" ");
  } catch {
    return "";
  }
}

function list(path: string, visit: (name: string, kind: FileKind) => void): void {
  for (const name of call(() => fs.readdirSync(toBytes(path), "latin1"))) {
    const info = infoIfPresent(fs.lstatSync, joinPath(path, name));
    if (info !== undefined) visit(name, info.kind);
  }
}
