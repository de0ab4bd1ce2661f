import { enforce, OUTPUT_LIMIT } from "./limits.js";

/** Takes a chunk that is good only during the call. */
export type Drain = (chunk: Buffer) => void;

/** Collects small writes in one reused buffer, and hands them on in large chunks. */
export class Output {
  private readonly buffer: Buffer;
  private readonly drain: Drain;
  private used = 0;
  private total = 0;

  constructor(buffer: Buffer, drain: Drain) {
    this.buffer = buffer;
    this.drain = drain;
  }

  /** In the native build, `set` with a view takes half as long as `copy`. @hot */
  write(bytes: Buffer, start: number, end: number): void {
    if (end <= start) return;
    const buffer = this.buffer;
    const used = this.used;
    if (end - start > buffer.length - used) return this.writeInParts(bytes, start, end);
    if (end - start === bytes.length) buffer.set(bytes, used);
    else buffer.set(bytes.subarray(start, end), used);
    this.used = used + end - start;
  }

  private writeInParts(bytes: Buffer, start: number, end: number): void {
    let from = start;
    while (from < end) {
      if (this.used === this.buffer.length) this.flush();
      const count = Math.min(end - from, this.buffer.length - this.used);
      bytes.copy(this.buffer, this.used, from, from + count);
      this.used += count;
      from += count;
    }
  }

  flush(): void {
    if (this.used === 0) return;
    const chunk = this.buffer.subarray(0, this.used);
    this.total += this.used;
    this.used = 0;
    enforce(OUTPUT_LIMIT, this.total);
    this.drain(chunk);
  }
}
