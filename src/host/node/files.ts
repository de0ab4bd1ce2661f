import * as fs from "node:fs";
import { resolve } from "node:path";
import { joinPath } from "../../base/paths.js";
import { fromUnicode, NO_BYTES, toBytes } from "../../base/text.js";
import { failureOf, SystemError } from "../errors.js";
import {
  CLOSED,
  type FileInfo,
  type FileSystem,
  type Ids,
  kindOfMode,
  type Pins,
  STICKY,
  type Visitor,
  WORKING_DIRECTORY,
  WRITABLE_BY_OTHERS,
} from "../file-system.js";

const RETRY_MILLISECONDS = 2;
/** Linux's, on amd64 and arm64. Node has no name for it. */
const O_PATH = 0o10000000;
const IS_LINUX = process.platform === "linux";
/** The clock that stamps files moves in steps of up to 10 ms. */
const STAMP_MILLISECONDS = 20;

export const nodeFiles: FileSystem = {
  stat: (path) => infoIfPresent(fs.statSync, path),
  probe: (path) => infoIfPresent(fs.statSync, path),
  lstat: (path) => infoIfPresent(fs.lstatSync, path),
  fstat: (fd) => toInfo(call(() => fs.fstatSync(fd))),
  fingerprint,
  list: (path, visit) => list(path, undefined, visit),
  readLink: (path) => call(() => fs.readlinkSync(toBytes(path), "latin1")),
  realPath: (path) => call(() => fs.realpathSync.native(toBytes(path), "latin1")),
  denial: (path, access) => failureOf(() => call(() => fs.accessSync(toBytes(path), access))),
  accessList: () => NO_BYTES,
  openToRead: (path) => call(() => fs.openSync(toBytes(path), "r")),
  openIfLinkless,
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
  pins,
  attributes: () => undefined,
  actAs,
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
      pause(RETRY_MILLISECONDS);
    }
  }
}

function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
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

function toInfo({ mode, uid, gid, size, nlink }: fs.Stats): FileInfo {
  return { kind: kindOfMode(mode), mode: mode & 0o7777, uid, gid, size, links: nlink };
}

function fingerprint(path: string): string {
  try {
    const s = fs.statSync(toBytes(path), { bigint: true });
    return [s.dev, s.ino, s.size, s.mode, s.uid, s.gid, s.mtimeNs, s.ctimeNs].join(" ");
  } catch {
    return "";
  }
}

function list(path: string, ignored: Ids | undefined, visit: Visitor): void {
  for (const name of call(() => fs.readdirSync(toBytes(path), "latin1"))) {
    const info = infoIfPresent(fs.lstatSync, joinPath(path, name));
    if (info === undefined) continue;
    const isIgnored = info.uid === ignored?.uid && info.gid === ignored.gid;
    if (!isIgnored || info.kind === "directory") visit(name, info.kind);
  }
}

/** Node has no `openat2`, but /proc tells where a pinned file really is. */
function pinIfLinkless(path: string): number {
  if (!IS_LINUX) return CLOSED;
  let pin = CLOSED;
  try {
    pin = fs.openSync(toBytes(path), O_PATH);
    const asked = resolve(path.startsWith("/") ? "/" : fromUnicode(process.cwd()), path);
    if (fs.readlinkSync(`/proc/self/fd/${pin}`, "latin1") === asked) return pin;
  } catch {
    // The caller tries again in another way, and reports what that meets.
  }
  if (pin !== CLOSED) fs.closeSync(pin);
  return CLOSED;
}

function openIfLinkless(path: string): number {
  const pin = pinIfLinkless(path);
  if (pin === CLOSED) return CLOSED;
  try {
    return fs.openSync(`/proc/self/fd/${pin}`, "r");
  } catch {
    return CLOSED;
  } finally {
    fs.closeSync(pin);
  }
}

/**
 * Node can read a link only by its name, which another user's link could take for a moment. But
 * moving a file stamps it, so the text is root's if the pinned link keeps its name and its stamp.
 */
function readPinnedLink(directory: number, path: string, link: number): string {
  const before = fs.fstatSync(link, { bigint: true });
  const { uid, mode } = fs.fstatSync(directory);
  const isFixed = uid === 0 && ((mode & WRITABLE_BY_OTHERS) === 0 || (mode & STICKY) !== 0);
  if (isFixed || before.uid !== 0n) return fs.readlinkSync(toBytes(path), "latin1");
  const age = Date.now() - Number(before.ctimeMs);
  if (Math.abs(age) < STAMP_MILLISECONDS) pause(STAMP_MILLISECONDS - age);
  const target = fs.readlinkSync(toBytes(path), "latin1");
  const after = fs.lstatSync(toBytes(path), { bigint: true });
  if (after.dev === before.dev && after.ino === before.ino && after.ctimeNs === before.ctimeNs)
    return target;
  throw new SystemError("EAGAIN");
}

/** Node has no `openat`, but /proc has a name for each descriptor that leads to the file itself. */
function pins(): Pins {
  const areFirm = IS_LINUX && fs.existsSync("/proc/self/fd");
  const paths = new Map<number, string>();
  const pathOf = (pin: number): string =>
    areFirm ? `/proc/self/fd/${pin}` : (paths.get(pin) ?? "");
  const within = (directory: number, name: string): string =>
    directory === WORKING_DIRECTORY ? name : joinPath(pathOf(directory), name);
  const { O_NOFOLLOW, O_NONBLOCK, O_SYMLINK } = fs.constants;
  const open = (directory: number, name: string, flags: number): number => {
    const path = within(directory, name);
    const fd = call(() => fs.openSync(toBytes(path), flags));
    if (!areFirm) paths.set(fd, path);
    return fd;
  };
  return {
    areFirm,
    pin: (directory, name) =>
      open(directory, name, IS_LINUX ? O_PATH | O_NOFOLLOW : O_SYMLINK | O_NONBLOCK),
    pinIfLinkless,
    follow: (directory, name) => open(directory, name, O_PATH),
    readLink: (directory, name, link) =>
      call(() => readPinnedLink(directory, within(directory, name), link)),
    open: (directory, name) => open(directory, name, O_NOFOLLOW),
    identity: (pin) => {
      const { dev, ino } = call(() => fs.fstatSync(pin, { bigint: true }));
      return `${dev} ${ino}`;
    },
    list: (directory, ignored, visit) => list(pathOf(directory), ignored, visit),
    chown: (pin, uid, gid) =>
      call(() => (areFirm ? fs.chownSync : fs.lchownSync)(toBytes(pathOf(pin)), uid, gid)),
    makeDirectory: (directory, name) => nodeFiles.makeDirectory(within(directory, name)),
    remove: (directory, name, isDirectory) =>
      call(() => (isDirectory ? fs.rmdirSync : fs.unlinkSync)(toBytes(within(directory, name)))),
  };
}

function actAs(uid: number, gid: number): void {
  // Only root can change the group, so root is the first thing to get back and the last to leave.
  if (uid === 0) failureOf(() => call(() => process.seteuid!(uid)));
  failureOf(() => call(() => process.setegid!(gid)));
  if (uid !== 0) failureOf(() => call(() => process.seteuid!(uid)));
}
