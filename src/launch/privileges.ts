/** The change of user, and what has to be true before it. */
import { Refusal } from "../base/refusal.js";
import { parseDigits } from "../base/text.js";
import { describeCode, failureOf } from "../host/errors.js";
import { type FileSystem, STDERR, STDIN } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { peek } from "../host/io.js";
import type { Process } from "../host/process.js";
import { readSystemFile, readSystemLink, readSystemTable } from "../host/system-files.js";
import type { Account } from "./user.js";

const CAP_SETGID = 6;
const CAP_SETUID = 7;
const SET_ID_BITS = 0o6000;
/** How a user namespace shows a group that it does not map. */
const OVERFLOW_GID = 65534;
const UNCHANGED = -1;

/** We run any command, as any user, for whoever asks: with either bit, anyone could. */
export function refuseSetId(host: Host): void {
  const paths = host.process.executablePaths();
  const self = paths.length === 0 ? undefined : peek(host.files, paths[0]!);
  if (self === undefined ? !host.process.hasBorrowedIds() : (self.mode & SET_ID_BITS) === 0) return;
  throw new Refusal(
    "user",
    "the tmplexec executable is setuid or setgid, which would let anyone run anything with its rights; " +
      "clear that with chmod ug-s, and start the container as root",
  );
}

/** Refuses what `becomeAccount` is sure to fail at, so that it is known before anything is written. */
export function checkAccount(host: Host, account: Account): void {
  const { process, files } = host;
  if (isCurrent(process, account)) return;
  if (process.uid() !== 0) {
    throw new Refusal(
      "user",
      `only root can change to another user or group, and this is ${process.uid()}:${process.gid()}; ` +
        "start the container as root, or drop --user",
    );
  }
  const maySetGroups = process.hasCapability(CAP_SETGID);
  const needsSetGid = account.gid !== process.gid() || !canKeepGroups(process, account);
  const lacking: string[] = [];
  if (account.uid !== 0 && !process.hasCapability(CAP_SETUID)) lacking.push("SETUID");
  if (needsSetGid && !maySetGroups) lacking.push("SETGID");
  if (lacking.length > 0) {
    const capabilities = lacking.length === 1 ? "capability" : "capabilities";
    throw cannotBecome(account, `the container needs the ${lacking.join(" and ")} ${capabilities}`);
  }
  if (
    !areMapped(files, "uid_map", [account.uid]) ||
    !areMapped(files, "gid_map", account.groups.concat([account.gid]))
  ) {
    throw cannotBecome(account, "its ids are not all mapped in this user namespace");
  }
  if (
    !canKeepGroups(process, account) &&
    readSystemFile(files, "/proc/self/setgroups").text === "deny\n"
  ) {
    throw cannotBecome(
      account,
      "this user namespace denies setgroups, so its other groups cannot be set",
    );
  }
}

export function becomeAccount(host: Host, account: Account): void {
  const { process } = host;
  if (account.uid !== process.uid()) giveStandardStreams(host, account.uid);
  const groupsFailure = failureOf(() => process.setGroups(account.groups));
  if (groupsFailure !== "" && !isCurrent(process, account) && !canKeepGroups(process, account))
    throw refusedByKernel(account, groupsFailure);
  const userFailure = failureOf(() => process.setUser(account.uid, account.gid));
  if (userFailure !== "" && !isCurrent(process, account))
    throw refusedByKernel(account, userFailure);
}

function refusedByKernel(account: Account, code: string): Refusal {
  const needs = "the container needs the SETUID and SETGID capabilities";
  return cannotBecome(account, `${describeCode(code)}; ${needs}, and the ids must be mapped in it`);
}

function cannotBecome(account: Account, reason: string): Refusal {
  return new Refusal("user", `cannot become ${account.label}: ${reason}`);
}

function isCurrent(process: Process, account: Account): boolean {
  return (
    process.uid() === account.uid &&
    process.gid() === account.gid &&
    (!account.hasListedGroups || holdsGroups(process, account))
  );
}

function holdsGroups(process: Process, account: Account): boolean {
  const held = process.groups();
  return account.groups.every((gid) => gid === account.gid || held.includes(gid));
}

/** Whether setgroups would change nothing, but for groups from outside a user namespace. */
function canKeepGroups(process: Process, account: Account): boolean {
  const allowed = account.groups.concat([account.gid, OVERFLOW_GID]);
  return holdsGroups(process, account) && process.groups().every((gid) => allowed.includes(gid));
}

/** True if there is no map to ask. Each of its lines is a first id, what that is outside, and a count. */
function areMapped(files: FileSystem, map: string, ids: number[]): boolean {
  const ranges = readSystemTable(files, `/proc/self/${map}`);
  const isMapped = (id: number): boolean =>
    ranges.some((range) => {
      const offset = id - parseDigits(range[0]!, 10);
      return offset >= 0 && offset < parseDigits(range[2]!, 10);
    });
  return ranges.length === 0 || ids.every((id) => isMapped(id!));
}

/**
 * Opening /dev/stdout opens the pipe anew, which only its owner may. A file is someone's own, and so
 * is a terminal, unless it was made for the container that we are the start of.
 */
function giveStandardStreams({ files, process }: Host, uid: number): void {
  for (let fd = STDIN; fd <= STDERR; fd++) {
    const target = readSystemLink(files, `/proc/self/fd/${fd}`);
    const isPipe = target.startsWith("pipe:");
    if (!isPipe && !(target.startsWith("/dev/pts/") && process.parentPid() <= 1)) continue;
    const failure = failureOf(() => files.chown(fd, uid, UNCHANGED));
    // Without CHOWN the mode does as well, for a pipe has no name by which others could reach it.
    if (failure !== "" && isPipe) failureOf(() => files.chmod(fd, 0o666));
  }
}
