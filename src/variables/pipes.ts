import type { Limit } from "../base/limits.js";
import type { FileSystem } from "../host/file-system.js";
import { readFile } from "../host/io.js";

/** The native build cannot keep a Buffer in a Map directly. */
interface Content {
  readonly bytes: Buffer;
}

/** A pipe can be read only once, and a run may load its variables again. This keeps what each gave. */
export class Pipes {
  private readonly contents = new Map<string, Content>();

  /** The bytes of any file. The caller must not change them. */
  read(files: FileSystem, path: string, limit: Limit): Buffer {
    const known = this.contents.get(path);
    if (known !== undefined) return known.bytes;
    const isPipe = path !== "/dev/null" && files.stat(path)?.kind === "special";
    const bytes = readFile(files, path, limit);
    if (isPipe) this.contents.set(path, { bytes });
    return bytes;
  }
}
