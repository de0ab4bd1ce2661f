import { isNamePart } from "./ascii.js";
import { CHUNK_SIZE, type Spool } from "./spool.js";
import { toText } from "./text.js";

/** A parser steps back a little at times, so a moved window starts this far before the need. */
const LOOK_BEHIND = 1024;

/** Fills the whole of `target` with the bytes from `position` on. */
export type Loader = (target: Buffer, position: number) => void;

/** Bytes addressed by offset, of which only one window is in memory. @hot */
export class Input {
  readonly size: number;
  readonly window: Buffer;
  /** The window holds the bytes from `windowStart` up to `windowEnd`. */
  windowStart = 0;
  windowEnd = 0;
  private readonly loader: Loader;

  constructor(size: number, window: Buffer, loader: Loader) {
    this.size = size;
    this.window = window;
    this.loader = loader;
  }

  /** The byte at `offset`, or -1 outside the input. */
  at(offset: number): number {
    const index = offset - this.windowStart;
    if (index >= 0 && offset < this.windowEnd) return this.window[index]!;
    if (offset < 0 || offset >= this.size) return -1;
    this.reveal(offset);
    return this.window[offset - this.windowStart]!;
  }

  matches(offset: number, text: string): boolean {
    const length = text.length;
    for (let i = 0; i < length; i++) {
      if (this.at(offset + i) !== text.charCodeAt(i)) return false;
    }
    return true;
  }

  /** Where the letters, digits and underscores from `start` on end. */
  endOfName(start: number): number {
    const { window, windowStart, windowEnd } = this;
    let end = start;
    if (start >= windowStart) {
      while (end < windowEnd && isNamePart(window[end - windowStart]!)) end++;
      if (end < windowEnd) return end;
    }
    while (isNamePart(this.at(end))) end++;
    return end;
  }

  /** Moves the window, if it must, to hold `offset`. */
  reveal(offset: number): void {
    if ((offset >= this.windowStart && offset < this.windowEnd) || offset >= this.size) return;
    const fits = this.size <= this.window.length;
    const behind = offset < this.windowStart ? this.window.length / 2 : LOOK_BEHIND;
    this.windowStart = fits ? 0 : Math.max(0, offset - behind);
    this.windowEnd = Math.min(this.size, this.windowStart + this.window.length);
    this.loader(this.window.subarray(0, this.windowEnd - this.windowStart), this.windowStart);
  }

  /** A copy of the bytes from `start` up to `end`. */
  slice(start: number, end: number): Buffer {
    const copy = Buffer.alloc(end - start);
    let offset = start;
    while (offset < end) {
      this.reveal(offset);
      const stop = Math.min(end, this.windowEnd);
      this.window.copy(copy, offset - start, offset - this.windowStart, stop - this.windowStart);
      offset = stop;
    }
    return copy;
  }

  text(start: number, end: number): string {
    if (start < this.windowStart || end > this.windowEnd) return toText(this.slice(start, end));
    return this.window.toString("latin1", start - this.windowStart, end - this.windowStart);
  }

  /** The length of a UTF-8 byte order mark at the start: 3 or 0. */
  bomLength(): number {
    return this.at(0) === 0xef && this.at(1) === 0xbb && this.at(2) === 0xbf ? 3 : 0;
  }
}

export function bufferInput(bytes: Buffer): Input {
  const input = new Input(bytes.length, bytes, () => {});
  input.windowEnd = bytes.length;
  return input;
}

export function spoolInput(spool: Spool): Input {
  const window = Buffer.alloc(Math.min(spool.size, CHUNK_SIZE));
  return new Input(spool.size, window, (target, position) => spool.read(target, position));
}
