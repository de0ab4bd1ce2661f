import { Builder } from "../base/builder.js";
import { OUTPUT_LIMIT } from "../base/limits.js";

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Changes to ranges that do not overlap. Insertions at one place keep the order they came in. */
export class Edits {
  private readonly list: Edit[] = [];

  count(): number {
    return this.list.length;
  }

  replace(start: number, end: number, text: string): void {
    this.list.push({ start, end, text });
  }

  insert(index: number, text: string): void {
    this.replace(index, index, text);
  }

  applyTo(bytes: Buffer): Buffer {
    const result = new Builder(OUTPUT_LIMIT);
    let copied = 0;
    for (const { start, end, text } of this.list.sort(
      (a, b) => a.start - b.start || a.end - b.end,
    )) {
      result.addRange(bytes, copied, start);
      result.addText(text);
      copied = Math.max(copied, end);
    }
    result.addRange(bytes, copied, bytes.length);
    return result.view();
  }
}
