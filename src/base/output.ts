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

  write(bytes: Buffer, start: number, end: number): void {
    if (end - start <= this.buffer.length - this.used) {
      if (end > start) this.used += bytes.copy(this.buffer, this.used, start, end);
      return;
    }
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
