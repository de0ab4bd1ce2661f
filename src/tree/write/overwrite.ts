/** Changes to an output that cannot be replaced, and so is written where it is. */
import { CHUNK_SIZE } from "../../base/spool.js";
import type { FileSystem } from "../../host/file-system.js";
import { readChunks, withDescriptor, writeAll } from "../../host/io.js";
import { KEEP_MODE } from "../settings.js";

export interface Overwrite {
  readonly path: string;
  /** Undefined if only the mode is to change. */
  readonly chunks: Buffer[] | undefined;
  readonly mode: number;
  readonly sync: boolean;
}

export function overwrite(files: FileSystem, { path, chunks, mode, sync }: Overwrite): void {
  withDescriptor(
    files,
    chunks === undefined ? files.openToRead(path) : files.openToWrite(path),
    (fd) => {
      const old = files.fstat(fd);
      if (old.kind === "file" && mode !== KEEP_MODE && mode !== old.mode) files.chmod(fd, mode);
      if (chunks === undefined) return;
      let size = 0;
      for (const chunk of chunks) {
        writeAll(files, fd, chunk);
        size += chunk.length;
      }
      if (old.kind !== "file") return;
      files.truncate(fd, size);
      if (sync) files.sync(fd);
    },
  );
}

/** The staged file is removed first, which makes room for its bytes on a disk that is nearly full. */
export function overwriteFrom(files: FileSystem, staged: string, path: string, mode: number): void {
  const chunks: Buffer[] = [];
  withDescriptor(files, files.openToRead(staged), (fd) => {
    readChunks(files, fd, Buffer.alloc(CHUNK_SIZE), (chunk) => {
      chunks.push(Buffer.from(chunk));
    });
  });
  files.unlink(staged);
  overwrite(files, { path, chunks, mode, sync: true });
}
