import { CR, LF } from "../base/ascii.js";
import { VALUE_LIMIT } from "../base/limits.js";
import { joinPath } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import { byteAt } from "../base/text.js";
import { SystemError } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import { peek, readFile } from "../host/io.js";

/** A file's bytes, less one final line end. The path may be a variable's value, so it is not shown. */
export function readSecret(files: FileSystem, path: string, what: string): Buffer {
  try {
    const bytes = readFile(files, path, VALUE_LIMIT);
    let end = bytes.length;
    if (byteAt(bytes, end - 1) === LF) end--;
    if (byteAt(bytes, end - 1) === CR) end--;
    return bytes.subarray(0, end);
  } catch (error) {
    if (error instanceof SystemError)
      throw new Refusal("secret", `cannot read ${what}: ${error.message}`);
    throw error;
  }
}

/** The files in a directory, but for the `..data` machinery of a Kubernetes volume. */
export function listSecrets(files: FileSystem, directory: string): string[] {
  const names: string[] = [];
  files.list(directory, (name, kind) => {
    const isDirectory =
      (kind === "link" ? peek(files, joinPath(directory, name))?.kind : kind) === "directory";
    if (!isDirectory && !name.startsWith("..")) names.push(name);
  });
  return names;
}
