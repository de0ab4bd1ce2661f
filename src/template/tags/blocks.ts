import { NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES } from "../../base/text.js";
import type { Loop } from "../evaluate/loop.js";

/** An `@if` or `@for` whose `@end` is still to come. */
export class Block {
  readonly keyword: string;
  /** Where its tag is, or -1 if that was reported as wrong. */
  readonly start: number;
  /** Whether the text around the block is written. */
  isOuterActive: boolean;
  /** Whether a later branch can still be taken. */
  isUndecided: boolean;
  hasElse = false;
  /** How many names it added to the scope's loop names. */
  nameCount = 0;
  loop: Loop | undefined = undefined;
  bodyStart = 0;
  separator: Buffer = NO_BYTES;
  separatorHoldsValue = false;

  constructor(keyword: string, start: number, isOuterActive: boolean) {
    this.keyword = keyword;
    this.start = start;
    this.isOuterActive = isOuterActive;
    this.isUndecided = isOuterActive;
  }
}

/**
 * The open blocks of one file. There is no tree: a branch that is not taken is scanned with
 * `isActive` off, and a loop moves the scanner back.
 */
export class Blocks {
  isActive: boolean;
  readonly open: Block[] = [];

  constructor(isActive: boolean) {
    this.isActive = isActive;
  }

  /** Its body is not active until the tag says so. */
  enter(keyword: string, start: number): Block {
    if (this.open.length === NESTING_LIMIT) throw new Refusal("limit", nestingMessage("blocks"));
    const block = new Block(keyword, start, this.isActive);
    this.open.push(block);
    this.isActive = false;
    return block;
  }

  /** The block that the tag with this keyword belongs to. */
  innermost(keyword: string): Block {
    if (this.open.length > 0) return this.open[this.open.length - 1]!;
    throw new Refusal("invalid-block", `@${keyword} has no open block before it`);
  }

  leave(block: Block): void {
    this.open.pop();
    this.isActive = block.isOuterActive;
  }

  /** Makes the rest of the file a branch that is not taken. */
  deactivate(): void {
    this.isActive = false;
    for (const block of this.open) {
      block.isOuterActive = false;
      block.isUndecided = false;
      block.loop = undefined;
    }
  }
}
