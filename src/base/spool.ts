/** From this size on, musl maps fresh pages and does not touch them, so an unused buffer is free. */
export const CHUNK_SIZE = 128 * 1024;

/** Bytes held in memory in equal chunks, so that growing never copies what is there. */
export class Spool {
  size = 0;
  private readonly chunks: Buffer[] = [];

  add(bytes: Buffer): void {
    let done = 0;
    while (done < bytes.length) {
      const used = this.size % CHUNK_SIZE;
      if (used === 0) this.chunks.push(Buffer.alloc(CHUNK_SIZE));
      const count = Math.min(CHUNK_SIZE - used, bytes.length - done);
      bytes.copy(this.chunks[this.chunks.length - 1]!, used, done, done + count);
      done += count;
      this.size += count;
    }
  }

  /** Fills `target` with the bytes from `position` on, which must all exist. */
  read(target: Buffer, position: number): void {
    let done = 0;
    while (done < target.length) {
      const start = (position + done) % CHUNK_SIZE;
      const count = Math.min(CHUNK_SIZE - start, target.length - done);
      const chunk = this.chunks[Math.floor((position + done) / CHUNK_SIZE)]!;
      chunk.copy(target, done, start, start + count);
      done += count;
    }
  }

  forEachChunk(use: (chunk: Buffer) => void): void {
    for (let i = 0; i < this.chunks.length; i++) {
      use(this.chunks[i]!.subarray(0, Math.min(CHUNK_SIZE, this.size - i * CHUNK_SIZE)));
    }
  }

  toBuffer(): Buffer {
    const whole = Buffer.alloc(this.size);
    this.read(whole, 0);
    return whole;
  }
}
