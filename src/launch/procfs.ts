/** What only /proc tells. A container need not have it, so nothing here fails. */
import { toText } from "../base/text.js";
import { VARIABLES_FILE_LIMIT } from "../base/limits.js";
import { failureOf } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import { readFile } from "../host/io.js";

/** The text of a file below /proc, or "". */
export function readProcFile(files: FileSystem, name: string): string {
  let text = "";
  failureOf(() => {
    text = toText(readFile(files, `/proc/${name}`, VARIABLES_FILE_LIMIT));
  });
  return text;
}

/** The target of a link below /proc, or "". */
export function readProcLink(files: FileSystem, name: string): string {
  let target = "";
  failureOf(() => {
    target = files.readLink(`/proc/${name}`);
  });
  return target;
}

/** The lines of a file below /proc, each split at runs of spaces. */
export function readProcTable(files: FileSystem, name: string): string[][] {
  return readProcFile(files, name)
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => line.split(" ").filter((field) => field !== ""));
}
