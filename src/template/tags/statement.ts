/** What a tag is to the renderer, and what the renderer offers it. */
import type { Judge } from "../evaluate/condition.js";
import type { Expander } from "../evaluate/expander.js";
import { NO_NODE, type Node, Tag } from "../syntax/nodes.js";
import type { Parser, TagSyntax } from "../syntax/parser.js";
import type { Block, Blocks } from "./blocks.js";

export type MergeMode = "merge" | "merge-missing" | "merge-lines";

/** What is to become of a rendering. */
export type Disposition = "write" | "skip" | MergeMode;

/** A tag that acts. This one does nothing, as a comment does. */
export class Statement extends Tag {
  constructor(start: number) {
    super(start, start);
  }

  /** Called in a branch that is not taken too. A refusal is reported at the tag. */
  run(_host: TagHost): void {}
}

export abstract class TagHost {
  readonly expander: Expander;
  readonly blocks: Blocks;

  constructor(expander: Expander, blocks: Blocks) {
    this.expander = expander;
    this.blocks = blocks;
  }

  abstract judge(): Judge;
  /** Refuses if this many more turns would pass the limit. */
  abstract expectTurns(count: number): void;
  /** The block's loop has started a turn: renders its body, which at first begins here. */
  abstract takeTurn(block: Block): void;
  abstract include(path: string): void;
  abstract skip(): void;
  /** Skips the output if it exists. */
  abstract skipExisting(): void;
  abstract merge(disposition: Disposition): void;
  /** The `@remove` at `offset` takes this key out of the output. */
  abstract remove(offset: number, key: Buffer): void;
}

/** The table's entry for a tag that gives no value and has no part in a block. */
export function statementSyntax(
  keyword: string,
  usage: string,
  read: (parser: Parser, start: number) => Node,
): TagSyntax {
  return { keyword, usage, givesValue: false, read, standIn: (_start): Node => NO_NODE };
}

export const TAKES_NOTHING = "nothing but the closer";
