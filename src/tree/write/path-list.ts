import { Builder } from "../../base/builder.js";
import { OUTPUT_LIMIT } from "../../base/limits.js";

/** Paths packed end to end. An array of strings would take several times the memory. */
export class PathList {
  count = 0;
  private readonly bytes = new Builder(OUTPUT_LIMIT);

  add(path: string): void {
    this.bytes.addText(`${path}\0`);
    this.count++;
  }

  /** Whether `test` holds for all, in order. It stops at the first for which it does not. */
  every(test: (path: string, index: number) => boolean): boolean {
    const bytes = this.bytes.view();
    let start = 0;
    for (let index = 0; index < this.count; index++) {
      const end = bytes.indexOf(0, start);
      if (!test(bytes.toString("latin1", start, end), index)) return false;
      start = end + 1;
    }
    return true;
  }
}
