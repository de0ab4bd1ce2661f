import { NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES, toBytes } from "../../base/text.js";
import type { Expander } from "../evaluate/expander.js";
import { ListLoop, type Loop, PrefixLoop } from "../evaluate/loop.js";
import type { Tag } from "../syntax/nodes.js";
import type { Scanner } from "../syntax/scanner.js";
import type { Scope } from "../evaluate/scope.js";
import { isFalseWord } from "../values/values.js";

interface Block {
  readonly tag: Tag;
  /** Whether the text around the block is written. */
  readonly outerActive: boolean;
  readonly bodyStart: number;
  /** Whether a later branch can still be taken. */
  undecided: boolean;
  hasElse: boolean;
  loop: Loop | undefined;
}

/**
 * The open `@if` and `@for` blocks of one file. There is no tree: a branch that is not taken is
 * scanned with `active` off, and a loop moves the scanner back. A fault is thrown as a refusal.
 */
export class Blocks {
  active: boolean;
  private readonly open: Block[] = [];
  private readonly scanner: Scanner;
  private readonly expander: Expander;
  private readonly scope: Scope;
  private readonly onTurn: (separator: Buffer) => void;

  constructor(
    scanner: Scanner,
    expander: Expander,
    scope: Scope,
    active: boolean,
    onTurn: (separator: Buffer) => void,
  ) {
    this.scanner = scanner;
    this.expander = expander;
    this.scope = scope;
    this.active = active;
    this.onTurn = onTurn;
  }

  follow(tag: Tag): void {
    if (tag.keyword === "if") this.takeBranch(this.enter(tag), tag);
    else if (tag.keyword === "for") this.startLoop(this.enter(tag), tag);
    else if (tag.keyword === "end") this.end(this.innermost(tag));
    else this.nextBranch(this.innermost(tag), tag);
  }

  unclosed(): Tag[] {
    return this.open.map((block) => block.tag);
  }

  private enter(tag: Tag): Block {
    if (this.open.length === NESTING_LIMIT) throw new Refusal("limit", nestingMessage("blocks"));
    const block: Block = {
      tag,
      outerActive: this.active,
      bodyStart: this.scanner.position(),
      undecided: this.active,
      hasElse: false,
      loop: undefined,
    };
    this.open.push(block);
    for (const name of tag.loopNames) this.scanner.reading.loopNames.push(name);
    this.active = false;
    return block;
  }

  private innermost(tag: Tag): Block {
    if (this.open.length > 0) return this.open[this.open.length - 1]!;
    throw new Refusal("invalid-block", `@${tag.keyword} has no open block before it`);
  }

  private nextBranch(block: Block, tag: Tag): void {
    if (block.tag.keyword === "for")
      throw new Refusal("invalid-block", `@${tag.keyword} cannot be part of a @for`);
    if (block.hasElse)
      throw new Refusal("invalid-block", `@${tag.keyword} cannot come after @else`);
    block.hasElse = tag.keyword === "else";
    this.takeBranch(block, tag);
  }

  /** A condition that fails with an error takes no branch, so that it causes no further errors. */
  private takeBranch(block: Block, tag: Tag): void {
    this.active = false;
    if (!block.undecided) return;
    block.undecided = false;
    if (!tag.valid) return;
    const holds = tag.keyword === "else" ? true : this.test(tag);
    if (holds === undefined) return;
    this.active = holds !== tag.negated;
    block.undecided = !this.active;
  }

  private test(tag: Tag): boolean | undefined {
    const comparand = tag.comparand;
    if (comparand === undefined) {
      const flag = this.scope.get(tag.name) ?? NO_BYTES;
      return flag.length > 0 && !isFalseWord(flag);
    }
    const value = this.expander.require(tag.start, tag.name);
    const other = this.expander.expandWord(comparand, false);
    if (value === undefined || other === undefined) return undefined;
    return Buffer.compare(value, other) === 0;
  }

  private startLoop(block: Block, tag: Tag): void {
    if (!block.outerActive || !tag.valid) return;
    const { split, join } = tag;
    const divider = split === undefined ? toBytes(",") : this.expander.expandWord(split, false);
    const separator = join === undefined ? NO_BYTES : this.expander.expandWord(join, false);
    const loop = divider === undefined ? undefined : this.createLoop(tag, divider);
    if (loop === undefined || separator === undefined || !loop.advance()) return;
    loop.separator = separator;
    block.loop = loop;
    this.active = true;
    this.onTurn(NO_BYTES);
  }

  private createLoop(tag: Tag, divider: Buffer): Loop | undefined {
    if (tag.loopNames.length === 2) return new PrefixLoop(this.scope, tag.loopNames, tag.name);
    if (divider.length === 0)
      throw new Refusal("invalid-block", "split needs some text to split at");
    const list = this.expander.require(tag.start, tag.name);
    if (list === undefined) return undefined;
    return new ListLoop(this.scope, tag.loopNames, list, divider);
  }

  private end(block: Block): void {
    const loop = block.loop;
    if (loop !== undefined && loop.advance()) {
      this.onTurn(loop.separator);
      this.scanner.rewindTo(block.bodyStart);
      return;
    }
    for (let i = 0; i < block.tag.loopNames.length; i++) this.scanner.reading.loopNames.pop();
    this.open.pop();
    this.active = block.outerActive;
  }
}
