/** Files in /proc, /sys and /etc. A container need not have them, so nothing here fails. */
import { isBelow } from "../base/paths.js";
import { toText, wordsOf } from "../base/text.js";
import { failureOf } from "./errors.js";
import type { FileSystem } from "./file-system.js";
import { readChunks, withDescriptor } from "./io.js";

export interface SystemFile {
  /** "" if the file cannot be read. */
  readonly text: string;
  /** The error code, or "". */
  readonly failure: string;
}

/** A pipe or a device counts as empty, since reading one could block for ever. */
export function readSystemFile(files: FileSystem, path: string): SystemFile {
  const chunks: string[] = [];
  const failure = failureOf(() => {
    const info = files.stat(path);
    if (info !== undefined && info.kind === "special") return;
    withDescriptor(files, files.openToRead(path), (fd) =>
      readChunks(files, fd, Buffer.alloc(16 * 1024), (chunk) => {
        chunks.push(toText(chunk));
      }),
    );
  });
  return { text: failure === "" ? chunks.join("") : "", failure };
}

/** The lines that are not empty. */
export function readSystemLines(files: FileSystem, path: string): string[] {
  return readSystemFile(files, path)
    .text.split("\n")
    .filter((line) => line !== "");
}

/** The words of each line. */
export function readSystemTable(files: FileSystem, path: string): string[][] {
  return readSystemLines(files, path).map((line) => wordsOf(line!));
}

/** The options of the mount that holds `path`, which is absolute and has no links. */
export function mountOptionsOf(files: FileSystem, path: string): string[] {
  let deepest = "";
  let options = "";
  for (const fields of readSystemTable(files, "/proc/self/mounts")) {
    if (fields.length < 4) continue;
    const point = fields[1]!.split("\\040").join(" ");
    if (point.length < deepest.length || (point !== path && !isBelow(path, point))) continue;
    deepest = point;
    options = fields[3]!;
  }
  return options.split(",");
}

/** The target of a link, or "". */
export function readSystemLink(files: FileSystem, path: string): string {
  let target = "";
  failureOf(() => {
    target = files.readLink(path);
  });
  return target;
}

export function listSystemDirectories(files: FileSystem, path: string): string[] {
  const names: string[] = [];
  failureOf(() =>
    files.list(path, (name, kind) => {
      if (kind === "directory") names.push(name);
    }),
  );
  return names;
}
