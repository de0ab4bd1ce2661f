import { enforce, type Limit } from "./limits.js";
import { toBytes } from "./text.js";

/** Bytes appended piece by piece, refused once they pass a limit. @hot */
export class Builder {
  length = 0;
  private bytes: Buffer = Buffer.alloc(64);
  private readonly limit: Limit;

  constructor(limit: Limit) {
    this.limit = limit;
  }

  addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length] = byte;
    this.length++;
  }

  addRange(source: Buffer, start: number, end: number): void {
    if (end <= start) return;
    this.reserve(end - start);
    source.copy(this.bytes, this.length, start, end);
    this.length += end - start;
  }

  add(source: Buffer): void {
    this.addRange(source, 0, source.length);
  }

  addText(text: string): void {
    this.add(toBytes(text));
  }

  /** Appends UTF-8. A lone surrogate gets three bytes, so that any UTF-16 text comes back whole. */
  addCodePoint(point: number): void {
    if (point < 0x80) {
      this.addByte(point);
      return;
    }
    const tail = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    this.addByte(((0xff80 >> tail) & 0xff) | (point >> (6 * tail)));
    for (let i = tail - 1; i >= 0; i--) this.addByte(0x80 | ((point >> (6 * i)) & 0x3f));
  }

  /** A view of the bytes so far, good until the builder is cleared. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
  }

  private reserve(count: number): void {
    const needed = this.length + count;
    enforce(this.limit, needed);
    if (needed <= this.bytes.length) return;
    const larger = Buffer.alloc(Math.min(Math.max(needed, this.bytes.length * 2), this.limit.max));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
