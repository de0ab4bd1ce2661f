/** What another user may do with a file. The kernel answers that only for the user who asks. */
import type { FileInfo, FileSystem } from "../host/file-system.js";

export const MAY_READ = 4;

/** The kernel's form of an ACL: a header, then entries of a tag, permission bits and an id. */
const ACL_HEADER = 4;
const ACL_ENTRY = 8;
const NAMED_USER = 2;
const OWNING_GROUP = 4;
const NAMED_GROUP = 8;

export interface Owner {
  readonly uid: number;
  readonly gid: number;
  /** Any further groups. */
  readonly groups?: number[];
}

/** Whether permission bits give `access` to a user. */
export function bitsAllow(
  mode: number,
  uid: number,
  gid: number,
  user: Owner,
  access: number,
): boolean {
  if (user.uid === 0) return true;
  return ((mode >> (user.uid === uid ? 6 : isMember(user, gid) ? 3 : 0)) & access) === access;
}

/** Whether `user` has `access` to the file at `path`, or could take it, as its owner can. */
export function couldAccess(
  files: FileSystem,
  path: string,
  { mode, uid, gid }: FileInfo,
  user: Owner,
  access: number,
): boolean {
  if (user.uid === uid) return true;
  // With an ACL, the group's bits are the most that any of its entries gives.
  const most = (mode >> 3) & access;
  const othersMay = (mode & access) === access;
  if (most !== access && !othersMay) return false;
  const acl = files.accessList(path);
  if (acl.length === 0) return bitsAllow(mode, uid, gid, user, access);
  let isInGroup = false;
  // The entries of users come before those of groups.
  for (let at = ACL_HEADER; at + ACL_ENTRY <= acl.length; at += ACL_ENTRY) {
    const tag = acl.readUInt16LE(at);
    const allows = (acl.readUInt16LE(at + 2) & most) === access;
    const id = tag === OWNING_GROUP ? gid : acl.readUInt32LE(at + 4);
    if (tag === NAMED_USER && id === user.uid) return allows;
    if ((tag !== OWNING_GROUP && tag !== NAMED_GROUP) || !isMember(user, id)) continue;
    if (allows) return true;
    isInGroup = true;
  }
  return othersMay && !isInGroup;
}

function isMember(user: Owner, gid: number): boolean {
  return user.gid === gid || (user.groups ?? []).includes(gid);
}
