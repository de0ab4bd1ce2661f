export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
/** In the place of a descriptor. */
export const CLOSED = -1;
export const MAY_WRITE = 2;
export const MAY_EXECUTE = 1;
/** As a position for `read`: wherever the descriptor stands. */
export const CURRENT_POSITION = -1;

/** `special` is a FIFO, a socket or a device. */
export type FileKind = "file" | "directory" | "link" | "special";

export interface FileInfo {
  readonly kind: FileKind;
  /** The permission bits, setuid, setgid and sticky included. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
}

export interface FileSystem {
  /** Follows links. Undefined if nothing is there. */
  readonly stat: (path: string) => FileInfo | undefined;
  readonly lstat: (path: string) => FileInfo | undefined;
  readonly fstat: (fd: number) => FileInfo;
  /** Text that changes whenever the file does. Follows links. "" if it cannot be had. */
  readonly fingerprint: (path: string) => string;
  /** Calls `visit` for each entry but `.` and `..`, in no order. `visit` must not list. */
  readonly list: (path: string, visit: (name: string, kind: FileKind) => void) => void;
  readonly readLink: (path: string) => string;
  readonly realPath: (path: string) => string;
  /** The error code that `MAY_WRITE` or `MAY_EXECUTE` would meet, or "". */
  readonly denial: (path: string, access: number) => string;
  readonly openToRead: (path: string) => number;
  /** Opens what exists, without truncating it. */
  readonly openToWrite: (path: string) => number;
  /** Opens a file that must not exist yet. */
  readonly create: (path: string, mode: number) => number;
  /** Returns how many bytes it put in `target`: 0 at the end. */
  readonly read: (fd: number, target: Buffer, position: number) => number;
  /** Returns how many bytes it took. */
  readonly write: (fd: number, bytes: Buffer) => number;
  readonly truncate: (fd: number, size: number) => void;
  readonly chmod: (fd: number, mode: number) => void;
  /** An id of -1 is left as it is. */
  readonly chown: (fd: number, uid: number, gid: number) => void;
  readonly sync: (fd: number) => void;
  /** Takes an advisory lock without waiting. False only if another process stands in the way. */
  readonly tryLock: (fd: number, exclusive: boolean) => boolean;
  readonly close: (fd: number) => void;
  readonly rename: (from: string, to: string) => void;
  readonly unlink: (path: string) => void;
  readonly makeDirectory: (path: string) => void;
  readonly removeDirectory: (path: string) => void;
}

export function kindOfMode(mode: number): FileKind {
  const type = mode & 0o170000;
  if (type === 0o100000) return "file";
  if (type === 0o040000) return "directory";
  return type === 0o120000 ? "link" : "special";
}
