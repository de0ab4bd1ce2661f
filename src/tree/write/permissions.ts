import { failureOf } from "../../host/errors.js";
import type { FileInfo, FileSystem } from "../../host/file-system.js";
import { KEEP_MODE, type Owner } from "../settings.js";

const UNCHANGED_ID = -1;
const PLAIN_BITS = 0o777;
const GROUP_BITS = 0o070;
const SETUID = 0o4000;
const SETGID = 0o2000;

/** What a written file is to have. With `KEEP_MODE` the umask decides. */
export interface Permissions {
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
}

/** For a new file: the template's bits and, as root, its owner. A stream has neither. */
export function permissionsForNew(
  template: FileInfo | undefined,
  mode: number,
  owner: Owner | undefined,
  isRoot: boolean,
): Permissions {
  return {
    mode: mode !== KEEP_MODE || template === undefined ? mode : template.mode & PLAIN_BITS,
    uid: isRoot ? (owner?.uid ?? template?.uid ?? UNCHANGED_ID) : UNCHANGED_ID,
    gid: isRoot ? (owner?.gid ?? template?.gid ?? UNCHANGED_ID) : UNCHANGED_ID,
  };
}

export function permissionsForExisting(existing: FileInfo, mode: number): Permissions {
  return { mode: mode === KEEP_MODE ? existing.mode : mode, uid: existing.uid, gid: existing.gid };
}

/** Creates the files of one directory. At no moment is one more readable than it is meant to be. */
export class Creator {
  private readonly files: FileSystem;
  /** The owner that a new file gets here, once seen. */
  private uid = UNCHANGED_ID;
  private gid = UNCHANGED_ID;
  /** A mode that the umask has been seen to leave alone, which saves two calls a file. */
  private provenMode = KEEP_MODE;

  constructor(files: FileSystem) {
    this.files = files;
  }

  create(path: string, { mode, uid, gid }: Permissions): number {
    const { files } = this;
    const hasOwner = uid === UNCHANGED_ID || (uid === this.uid && gid === this.gid);
    const fd = files.create(
      path,
      mode === KEEP_MODE ? 0o666 : mode & (hasOwner ? PLAIN_BITS : 0o600),
    );
    if (hasOwner && mode === this.provenMode) return fd;
    const created = files.fstat(fd);
    this.uid = created.uid;
    this.gid = created.gid;
    if (hasOwner && created.mode === mode) this.provenMode = mode;
    const bits = hasOwner ? mode : this.giveAway(fd, mode, uid, gid);
    // Some file systems, such as a share from Windows, have no modes to set.
    if (mode !== KEEP_MODE && bits !== created.mode) failureOf(() => files.chmod(fd, bits));
    return fd;
  }

  /** Only root can, and a container's root may not. Returns the bits that are then safe to set. */
  private giveAway(fd: number, mode: number, uid: number, gid: number): number {
    const { files } = this;
    if (failureOf(() => files.chown(fd, uid, gid)) === "") return mode;
    const bits = mode & ~(SETUID | SETGID);
    if (failureOf(() => files.chown(fd, UNCHANGED_ID, gid)) === "") return bits;
    // The group is another one, whose members get no more than anyone else.
    return bits & (~GROUP_BITS | (bits << 3));
  }
}
