import { Builder } from "../base/builder.js";
import { OUTPUT_LIMIT } from "../base/limits.js";

/** File names packed end to end. An array of strings would take several times the memory. */
export class Names {
  count = 0;
  private readonly bytes = new Builder(OUTPUT_LIMIT);

  add(name: string): void {
    this.bytes.addText(`${name}\0`);
    this.count++;
  }

  /** Whether `test` holds for all, in order. It stops at the first for which it does not. */
  every(test: (name: string, index: number) => boolean): boolean {
    const bytes = this.bytes.view();
    let start = 0;
    for (let index = 0; index < this.count; index++) {
      const end = bytes.indexOf(0, start);
      if (!test(bytes.toString("latin1", start, end), index)) return false;
      start = end + 1;
    }
    return true;
  }

  some(test: (name: string) => boolean): boolean {
    return !this.every((name) => !test(name));
  }

  forEach(visit: (name: string) => void): void {
    this.every((name) => {
      visit(name);
      return true;
    });
  }

  filter(keeps: (name: string) => boolean): Names {
    const kept = new Names();
    this.forEach((name) => {
      if (keeps(name)) kept.add(name);
    });
    return kept;
  }
}
