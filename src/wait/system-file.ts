import { toText } from "../base/text.js";
import { failureOf } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import { readChunks, withDescriptor } from "../host/io.js";

export interface SystemFile {
  readonly text: string;
  /** The error code, or "". */
  readonly failure: string;
}

/** A file that a wait can do without. Only a regular one is read, as a pipe could outlast the timeout. */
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
  return { text: chunks.join(""), failure };
}
