/** Whole reads and writes, on top of either build's system calls. */
import { bufferInput, Input, spoolInput } from "../base/input.js";
import { enforce, type Limit } from "../base/limits.js";
import type { Drain } from "../base/output.js";
import { Refusal } from "../base/refusal.js";
import { CHUNK_SIZE, Spool } from "../base/spool.js";
import { toBytes } from "../base/text.js";
import { failureOf, SystemError } from "./errors.js";
import { CURRENT_POSITION, type FileInfo, type FileSystem, STDIN } from "./file-system.js";

/** Hands `use` a descriptor, and closes it whatever happens. */
export function withDescriptor(files: FileSystem, fd: number, use: (fd: number) => void): void {
  try {
    use(fd);
  } finally {
    files.close(fd);
  }
}

/** Like `stat`, for a guess: a path that cannot be examined counts as absent. */
export function peek(files: FileSystem, path: string): FileInfo | undefined {
  let info: FileInfo | undefined;
  failureOf(() => {
    info = files.stat(path);
  });
  return info;
}

/** The errno name that says why a path cannot be found, or "" if it is there. */
export function whyNotFound(files: FileSystem, path: string): string {
  let exists = false;
  const failure = failureOf(() => {
    exists = files.stat(path) !== undefined;
  });
  return exists || failure !== "" ? failure : "ENOENT";
}

/** Unlike `peek`, it refuses to guess. A loop of links or an overlong name leads to nothing. */
export function pathExists(files: FileSystem, path: string): boolean {
  try {
    return files.probe(path) !== undefined;
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    if (error.code === "ELOOP" || error.code === "ENAMETOOLONG") return false;
    throw new Refusal("io", `cannot tell whether the path exists: ${error.message}`, error.code);
  }
}

export function readChunks(files: FileSystem, fd: number, buffer: Buffer, drain: Drain): void {
  let count = files.read(fd, buffer, CURRENT_POSITION);
  while (count > 0) {
    drain(buffer.subarray(0, count));
    count = files.read(fd, buffer, CURRENT_POSITION);
  }
}

/** Reads to the end. A pipe works. */
export function readStream(files: FileSystem, fd: number, limit: Limit): Spool {
  enforce(limit, files.fstat(fd).size);
  const spool = new Spool();
  readChunks(files, fd, Buffer.alloc(CHUNK_SIZE), (chunk) => {
    enforce(limit, spool.size + chunk.length);
    spool.add(chunk);
  });
  return spool;
}

/** What a descriptor holds, which was just opened. The result may live in `window`. */
export function openInput(
  files: FileSystem,
  fd: number,
  info: FileInfo,
  window: Buffer,
  limit: Limit,
): Input {
  enforce(limit, info.size);
  if (hasSize(info)) {
    if (info.size >= window.length) return fileInput(files, fd, 0, info.size, window);
    if (isReadWhole(files, fd, window, info.size))
      return bufferInput(window.subarray(0, info.size));
  }
  return spoolInput(readStream(files, fd, limit));
}

/** The `size` bytes of a regular file from `start` on. It reads them only as they are needed. */
function fileInput(
  files: FileSystem,
  fd: number,
  start: number,
  size: number,
  window: Buffer,
): Input {
  return new Input(size, window, (target, position) =>
    readExactly(files, fd, target, start + position),
  );
}

/** Uses up stdin. If that is a large file, it is read again later rather than held. */
export function readStdin(files: FileSystem, limit: Limit): Input {
  const info = files.fstat(STDIN);
  if (!hasSize(info) || info.size < CHUNK_SIZE) return spoolInput(readStream(files, STDIN, limit));
  enforce(limit, info.size);
  // Node cannot ask where a descriptor stands, and whoever had it before may have read some.
  const window = Buffer.alloc(CHUNK_SIZE);
  let rest = 0;
  readChunks(files, STDIN, window, (chunk) => {
    rest += chunk.length;
  });
  return fileInput(files, STDIN, Math.max(0, info.size - rest), rest, window);
}

export function readFile(files: FileSystem, path: string, limit: Limit): Buffer {
  const fd = files.openToRead(path);
  try {
    const info = files.fstat(fd);
    enforce(limit, info.size);
    if (hasSize(info)) {
      const bytes = Buffer.alloc(info.size + 1);
      if (isReadWhole(files, fd, bytes, info.size)) return bytes.subarray(0, info.size);
    }
    return readStream(files, fd, limit).toBuffer();
  } finally {
    files.close(fd);
  }
}

/** Up to `size` bytes from the start of a file, or undefined if it cannot be read. */
export function readHead(files: FileSystem, path: string, size: number): Buffer | undefined {
  const head = Buffer.alloc(size);
  let count = 0;
  const failure = failureOf(() =>
    withDescriptor(files, files.openToRead(path), (fd) => {
      count = readAt(files, fd, head, 0);
    }),
  );
  return failure === "" ? head.subarray(0, count) : undefined;
}

/** False for a pipe, and for files such as those in /proc, which claim to be empty. */
function hasSize(info: FileInfo): boolean {
  return info.kind === "file" && info.size > 0;
}

/** A file in /sys claims a size that is not its length. `target` has room for more than `size`. */
function isReadWhole(files: FileSystem, fd: number, target: Buffer, size: number): boolean {
  return files.read(fd, target, 0) === size;
}

/** Fills as much of `target` as the file has from `position` on, and returns how much that is. */
export function readAt(files: FileSystem, fd: number, target: Buffer, position: number): number {
  let done = 0;
  while (done < target.length) {
    const count = files.read(fd, done === 0 ? target : target.subarray(done), position + done);
    if (count === 0) break;
    done += count;
  }
  return done;
}

export function readExactly(files: FileSystem, fd: number, target: Buffer, position: number): void {
  if (readAt(files, fd, target, position) < target.length) {
    throw new Refusal("io", "the file became shorter while it was being read");
  }
}

export function writeAll(files: FileSystem, fd: number, bytes: Buffer): void {
  let done = 0;
  while (done < bytes.length) done += files.write(fd, done === 0 ? bytes : bytes.subarray(done));
}

export function writeText(files: FileSystem, fd: number, text: string): void {
  writeAll(files, fd, toBytes(text));
}
