import { failureOf } from "../host/errors.js";
import type { FileInfo, FileSystem } from "../host/host.js";
import { KEEP_MODE, type Owner } from "./settings.js";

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

/** Creates a file that at no moment is more readable than it is meant to be. */
export function createWith(
  files: FileSystem,
  path: string,
  { mode, uid, gid }: Permissions,
): number {
  const fd = files.create(path, mode === KEEP_MODE ? 0o666 : mode & 0o600);
  let bits = mode;
  // Only root can give a file away, and a container's root may lack even that.
  if (uid !== UNCHANGED_ID && failureOf(() => files.chown(fd, uid, gid)) !== "") {
    bits &= ~(SETUID | SETGID);
    // The group is then another one, whose members get no more than anyone else.
    if (failureOf(() => files.chown(fd, UNCHANGED_ID, gid)) !== "")
      bits &= ~GROUP_BITS | (bits << 3);
  }
  // Some file systems, such as a share from Windows, have no modes to set.
  if (mode !== KEEP_MODE) failureOf(() => files.chmod(fd, bits));
  return fd;
}
