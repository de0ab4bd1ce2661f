import type { Drain } from "../../base/output.js";
import { CHUNK_SIZE } from "../../base/spool.js";
import { failureOf } from "../../host/errors.js";
import { CLOSED, type FileInfo, type FileSystem } from "../../host/file-system.js";
import { readAt, readExactly } from "../../host/io.js";

/** Made when first needed, and kept: it is in use only during a call. */
let sharedScratch: Buffer | undefined;

/** Holds an output, chunk by chunk, against the file that is there. One that cannot be read differs. */
export class Comparison {
  private readonly files: FileSystem;
  private readonly size: number;
  private readonly scratch: Buffer = sharedScratch ?? Buffer.alloc(CHUNK_SIZE);
  private old = CLOSED;
  private agreed = 0;
  private differs = false;

  constructor(files: FileSystem, path: string, info: FileInfo) {
    this.files = files;
    this.size = info.size;
    sharedScratch = this.scratch;
    if (info.kind === "file") this.open(path);
    this.differs = this.old === CLOSED;
  }

  /** Whether all is alike so far. A chunk is at most `CHUNK_SIZE`. */
  add(chunk: Buffer): boolean {
    if (this.differs) return false;
    const same = this.scratch.subarray(0, chunk.length);
    this.differs =
      readAt(this.files, this.old, same, this.agreed) < chunk.length || !same.equals(chunk);
    if (!this.differs) this.agreed += chunk.length;
    return !this.differs;
  }

  isSame(): boolean {
    return !this.differs && this.agreed === this.size;
  }

  /** Hands over the bytes that were alike. */
  replay(drain: Drain): void {
    for (let position = 0; position < this.agreed; position += this.scratch.length) {
      const chunk = this.scratch.subarray(0, Math.min(this.scratch.length, this.agreed - position));
      readExactly(this.files, this.old, chunk, position);
      drain(chunk);
    }
  }

  close(): void {
    if (this.old !== CLOSED) this.files.close(this.old);
    this.old = CLOSED;
  }

  private open(path: string): void {
    failureOf(() => {
      this.old = this.files.openToRead(path);
    });
  }
}
