import { isBlank, isNameStart } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";

/** A place in an input. `peek` and `sees` stay put; `read` and `skip` move on. @hot */
export class Cursor {
  readonly input: Input;
  offset = 0;

  constructor(input: Input) {
    this.input = input;
  }

  /** The next byte, or -1 at the end. */
  peek(): number {
    return this.input.at(this.offset);
  }

  sees(text: string): boolean {
    return this.input.matches(this.offset, text);
  }

  /** Steps over `text` if it is next, and says whether it was. */
  skip(text: string): boolean {
    if (!this.sees(text)) return false;
    this.offset += text.length;
    return true;
  }

  /** Steps over spaces and tabs, and says whether there were any. */
  skipBlanks(): boolean {
    const start = this.offset;
    while (isBlank(this.peek())) this.offset++;
    return this.offset > start;
  }

  skipWhile(test: (byte: number) => boolean): void {
    while (this.peek() >= 0 && test(this.peek())) this.offset++;
  }

  readWhile(test: (byte: number) => boolean): string {
    const start = this.offset;
    this.skipWhile(test);
    return this.input.text(start, this.offset);
  }

  /** A variable's name, or "" if none starts here. */
  readName(): string {
    if (!isNameStart(this.peek())) return "";
    const start = this.offset;
    this.offset = this.input.endOfName(start);
    return this.input.text(start, this.offset);
  }
}
