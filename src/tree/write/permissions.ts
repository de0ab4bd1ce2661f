/** What an output is to have, and how a staged file gets it. */
import { describeCode, failureOf } from "../../host/errors.js";
import type { FileInfo, FileSystem } from "../../host/file-system.js";
import { bitsAllow, MAY_READ, type Owner } from "../../trust/rights.js";
import { KEEP_MODE } from "../settings.js";
import { copyAcl, copyAttributes } from "./attributes.js";

export const UNCHANGED_ID = -1;
export const PLAIN_BITS = 0o777;
export const SETGID = 0o2000;
const SETUID = 0o4000;
const GROUP_BITS = 0o070;
const GROUP_READS = 0o040;
const OTHERS_READ = 0o004;

export interface Permissions {
  /** With `KEEP_MODE` the umask decides. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  /** Whether a setgid directory's group comes before `gid`. */
  readonly yieldsGroup: boolean;
  /** The file whose ACL it takes, or "". */
  readonly model: string;
  /** Whether it replaces the model, and so takes all its extended attributes. */
  readonly replaces: boolean;
}

/** How a staged file falls short of its permissions. Writing over the old file would keep them. */
export interface Shortfall {
  /** "" if there is nothing sure to tell. */
  readonly message: string;
  readonly isError: boolean;
}

/** For a new file: the template's bits and, as root, its owner. A stream has neither. */
export function permissionsForNew(
  templatePath: string,
  template: FileInfo | undefined,
  mode: number,
  owner: Owner | undefined,
  isRoot: boolean,
): Permissions {
  const isInherited = mode === KEEP_MODE && template !== undefined;
  const bits = mode !== KEEP_MODE || template === undefined ? mode : template.mode & PLAIN_BITS;
  return {
    mode: bits,
    uid: isRoot ? (owner?.uid ?? template?.uid ?? UNCHANGED_ID) : UNCHANGED_ID,
    gid: isRoot ? (owner?.gid ?? template?.gid ?? UNCHANGED_ID) : UNCHANGED_ID,
    yieldsGroup: isRoot && owner === undefined,
    model: isInherited && favoursGroup(bits) ? templatePath : "",
    replaces: false,
  };
}

export function permissionsForExisting(path: string, old: FileInfo, mode: number): Permissions {
  return {
    mode: mode === KEEP_MODE ? old.mode : mode,
    uid: old.uid,
    gid: old.gid,
    yieldsGroup: false,
    model: path,
    replaces: true,
  };
}

/**
 * Gives a written file its permissions. The owner comes last, since without CAP_FOWNER even root
 * can change nothing of a file that it has given away. `user` is who will have to read it.
 */
export function grant(
  files: FileSystem,
  path: string,
  fd: number,
  born: FileInfo,
  wanted: Permissions,
  user: Owner | undefined,
): Shortfall | undefined {
  const mode = wanted.mode === KEEP_MODE ? born.mode : wanted.mode;
  const needsGroup = wanted.gid !== UNCHANGED_ID && wanted.gid !== born.gid;
  const needsOwner = wanted.uid !== UNCHANGED_ID && wanted.uid !== born.uid;
  if (!needsGroup && !needsOwner && wanted.model === "" && mode === born.mode) return undefined;

  const groupFailure = needsGroup ? failureOf(() => files.chown(fd, UNCHANGED_ID, wanted.gid)) : "";
  const attributes = wanted.model === "" ? undefined : files.attributes();
  const hasAttributes =
    attributes === undefined ||
    (wanted.replaces
      ? copyAttributes(attributes, wanted.model, path, fd)
      : copyAcl(attributes, wanted.model, fd));
  // If the group's bits were meant for others, its members get no more than anyone else.
  const bits = groupFailure === "" && hasAttributes ? mode : mode & (~GROUP_BITS | (mode << 3));
  const plain = bits & ~(SETUID | SETGID);
  const needsMode = plain !== born.mode || attributes !== undefined;
  let modeFailure = needsMode ? failureOf(() => files.chmod(fd, plain)) : "";
  const ownerFailure = needsOwner ? failureOf(() => files.chown(fd, wanted.uid, UNCHANGED_ID)) : "";
  const idFailure = ownerFailure === "" ? groupFailure : ownerFailure;
  if (bits !== plain && idFailure === "") modeFailure = failureOf(() => files.chmod(fd, bits));

  if (idFailure !== "" || modeFailure !== "" || !hasAttributes) {
    const shortfall = judge(files.fstat(fd), mode, wanted, user, idFailure, modeFailure);
    if (shortfall !== undefined || hasAttributes) return shortfall;
    const message =
      "its ACL or extended attributes cannot be kept, so its group gets no more than everyone";
    return { message, isError: false };
  }
  // An ACL that this build cannot see may be what keeps the group out.
  const mayHideAcl = wanted.replaces && attributes === undefined && favoursGroup(mode);
  return mayHideAcl ? { message: "", isError: false } : undefined;
}

/** Why a chown failed, and the way out. */
export function whyNotGiven(failure: string): string {
  const cause = `chown failed (${describeCode(failure)})`;
  if (failure === "EINVAL") return `${cause}; map the id into the user namespace`;
  return failure === "EPERM"
    ? `${cause}; run as root with CAP_CHOWN`
    : `${cause}; use another file system`;
}

function favoursGroup(mode: number): boolean {
  return ((mode >> 3) & ~mode & 7) !== 0;
}

/** Whether failed calls matter: someone has lost or gained the file, or it has lost a bit. */
function judge(
  actual: FileInfo,
  mode: number,
  wanted: Permissions,
  user: Owner | undefined,
  idFailure: string,
  modeFailure: string,
): Shortfall | undefined {
  const cause =
    idFailure === ""
      ? `chmod failed (${describeCode(modeFailure)})`
      : `${whyNotGiven(idFailure)}, or use --mode`;
  if (idFailure === "" && modeFailure === "") return undefined;
  if (
    user !== undefined &&
    bitsAllow(mode, wanted.uid, wanted.gid, user, MAY_READ) &&
    !bitsAllow(actual.mode, actual.uid, actual.gid, user, MAY_READ)
  ) {
    const message = `uid ${user.uid} could not read it: ${cause}`;
    return { message, isError: true };
  }
  const isPrivate = (mode & OTHERS_READ) === 0;
  const hasGroup = wanted.gid === UNCHANGED_ID || actual.gid === wanted.gid;
  const hasOwner = wanted.uid === UNCHANGED_ID || wanted.uid === 0 || actual.uid === wanted.uid;
  // The old owner of a file that its group reads is most likely in that group.
  const losesReader = isPrivate && ((mode & GROUP_READS) !== 0 ? !hasGroup : !hasOwner);
  const lostBits = mode & ~actual.mode & (modeFailure === "" ? SETUID | SETGID : ~0);
  const gainedBits = actual.mode & ~mode & (GROUP_READS | OTHERS_READ);
  if (!losesReader && lostBits === 0 && gainedBits === 0) return undefined;
  const has = describe(actual.mode, actual.uid, actual.gid);
  const meant =
    wanted.uid === UNCHANGED_ID
      ? describe(mode, actual.uid, actual.gid)
      : describe(mode, wanted.uid, wanted.gid);
  return { message: `it gets ${has}, not ${meant}: ${cause}`, isError: false };
}

function describe(mode: number, uid: number, gid: number): string {
  const special = mode >> 9 === 0 ? "" : `${mode >> 9}`;
  return `mode ${special}${(mode >> 6) & 7}${(mode >> 3) & 7}${mode & 7} and owner ${uid}:${gid}`;
}
