export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
/** In the place of a descriptor. */
export const CLOSED = -1;
/** In the place of a pinned directory. */
export const WORKING_DIRECTORY = -100;
export const MAY_WRITE = 2;
export const MAY_EXECUTE = 1;
export const WRITABLE_BY_OTHERS = 0o022;
export const STICKY = 0o1000;
/** As a position for `read`: wherever the descriptor stands. */
export const CURRENT_POSITION = -1;
/** The extended attribute that holds a file's ACL. */
export const ACL = "system.posix_acl_access";

/** `special` is a FIFO, a socket or a device. */
export type FileKind = "file" | "directory" | "link" | "special";

export interface FileInfo {
  readonly kind: FileKind;
  /** The permission bits, setuid, setgid and sticky included. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
  /** How many names the file has. */
  readonly links: number;
}

export type Visitor = (name: string, kind: FileKind) => void;

export interface Ids {
  readonly uid: number;
  readonly gid: number;
}

/**
 * A pin is a descriptor that holds on to one file of any kind without opening it. No link is
 * followed to it, so what is done through a pin cannot be turned elsewhere by a change of names.
 */
export interface Pins {
  /** False where pins have to fall back on paths. */
  readonly areFirm: boolean;
  /** `directory` is a pin, or `WORKING_DIRECTORY`. */
  readonly pin: (directory: number, name: string) => number;
  /** Like `FileSystem.openIfLinkless`. */
  readonly pinIfLinkless: (path: string) => number;
  /** Pins what the link `name` leads to. */
  readonly follow: (directory: number, name: string) => number;
  /** The target of the pinned `link`, which is `name` in `directory`. */
  readonly readLink: (directory: number, name: string, link: number) => string;
  /** Opens to read, unless `name` is a link. */
  readonly open: (directory: number, name: string) => number;
  /** Text that no other file has at the same time. */
  readonly identity: (pin: number) => string;
  /** Like `FileSystem.list`. With `ignored`, what has those ids is left out, but for directories. */
  readonly list: (directory: number, ignored: Ids | undefined, visit: Visitor) => void;
  readonly chown: (pin: number, uid: number, gid: number) => void;
  readonly makeDirectory: (directory: number, name: string) => void;
  readonly remove: (directory: number, name: string, isDirectory: boolean) => void;
}

/** Extended attributes, ACLs and security labels among them. Paths follow links. */
export interface Attributes {
  /** Empty where the file system has none. */
  readonly names: (path: string) => string[];
  readonly read: (path: string, name: string) => Buffer;
  readonly write: (fd: number, name: string, value: Buffer) => void;
  readonly remove: (fd: number, name: string) => void;
}

export interface FileSystem {
  /** Follows links. Undefined if nothing is there. */
  readonly stat: (path: string) => FileInfo | undefined;
  /** Like `stat`, for an answer that can end up in an output. */
  readonly probe: (path: string) => FileInfo | undefined;
  readonly lstat: (path: string) => FileInfo | undefined;
  readonly fstat: (fd: number) => FileInfo;
  /** Text that changes whenever the file does. Follows links. "" if it cannot be had. */
  readonly fingerprint: (path: string) => string;
  /** Calls `visit` for each entry but `.` and `..`, in no order. `visit` must not list. */
  readonly list: (path: string, visit: Visitor) => void;
  readonly readLink: (path: string) => string;
  readonly realPath: (path: string) => string;
  /** The error code that `MAY_WRITE` or `MAY_EXECUTE` would meet, or "". */
  readonly denial: (path: string, access: number) => string;
  /** The ACL as the kernel gives it. Empty if there is none, or if this build cannot see it. */
  readonly accessList: (path: string) => Buffer;
  readonly openToRead: (path: string) => number;
  /** Opens to read if no link is on the way. `CLOSED` on any failure, and where it cannot be told. */
  readonly openIfLinkless: (path: string) => number;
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
  readonly pins: () => Pins;
  /** Undefined in a build that cannot see them. */
  readonly attributes: () => Attributes | undefined;
  /** Sets whose rights the calls on files have, as far as that is allowed. Root can come back. */
  readonly actAs: (uid: number, gid: number) => void;
}

export function kindOfMode(mode: number): FileKind {
  const type = mode & 0o170000;
  if (type === 0o100000) return "file";
  if (type === 0o040000) return "directory";
  return type === 0o120000 ? "link" : "special";
}
