/** Whether an output could be written, without trying it. */
import { orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { describeCode, failureOf, SystemError } from "../../host/errors.js";
import { CLOSED, type FileSystem, MAY_EXECUTE, MAY_WRITE, STICKY } from "../../host/file-system.js";
import { bitsAllow, type Owner } from "../../trust/rights.js";
import { descriptorNamedBy } from "../../trust/writing.js";
import type { LinkResolver } from "./links.js";

/** The path itself if it exists, or else the nearest one above it that does. */
function nearestExisting(files: FileSystem, path: string): string {
  let above = path;
  while (above !== "" && above !== "/" && files.stat(above) === undefined) above = parentOf(above);
  return above;
}

/** Why the user `uid`, who we are, could not write an output, or "". */
export function whyNotWritable(
  files: FileSystem,
  links: LinkResolver,
  path: string,
  uid: number,
): string {
  try {
    const resolved = links.resolve(path);
    if (descriptorNamedBy(resolved) !== CLOSED) return "";
    const code = obstacleToWriting(files, resolved, uid, undefined);
    return code === "" ? "" : describeCode(code);
  } catch (error) {
    if (error instanceof Refusal || error instanceof SystemError) return (error as Error).message;
    throw error;
  }
}

/**
 * The error code that writing a resolved path would meet, or "". Nothing is tried, so it is a
 * forecast. `uid` is ours, and `otherUser` is a user whose rights we can borrow.
 */
export function obstacleToWriting(
  files: FileSystem,
  path: string,
  uid: number,
  otherUser: Owner | undefined,
): string {
  const denial = (at: string, access: number): string => {
    const code = files.denial(at, access);
    if (code !== "EACCES" || otherUser === undefined) return code;
    const info = files.stat(at);
    return info !== undefined && bitsAllow(info.mode, info.uid, info.gid, otherUser, access)
      ? ""
      : code;
  };
  let obstacle = "";
  const failure = failureOf(() => {
    const existing = files.stat(path);
    if (existing !== undefined) {
      obstacle = denial(path, MAY_WRITE);
      if (obstacle === "" || obstacle === "EROFS" || existing.kind !== "file") return;
    }
    const directory = orDot(nearestExisting(files, parentOf(path)));
    const info = files.stat(directory);
    if (info === undefined || info.kind !== "directory") {
      obstacle = "ENOTDIR";
      return;
    }
    const isOthers = existing !== undefined && uid !== 0 && existing.uid !== uid;
    const isGuarded = isOthers && (info.mode & STICKY) !== 0 && info.uid !== uid;
    obstacle = isGuarded ? "EPERM" : denial(directory, MAY_WRITE | MAY_EXECUTE);
  });
  return failure === "" ? obstacle : failure;
}
