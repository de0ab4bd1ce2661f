import { BACKSLASH, DOLLAR, isBlank, isLineEnd, isUpper } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { BareName, Escape, Failure, NO_NODE, type Node, Tag, Text } from "./nodes.js";
import type { Parser } from "./parser.js";
import { readTrigger } from "./placeholder.js";

const NO_MARK = "this looks like UTF-16 or UTF-32 with no byte order mark; save it as UTF-8";

const MOST_KNOWN_TAGS = 256;

/** A tag that has been read, with where the text before it ends and the text after it starts. */
interface KnownTag {
  readonly tag: Node;
  readonly textEnd: number;
  readonly resume: number;
}

/** Gives an input's nodes one at a time. It can be moved, to loop or to skip. */
export class Scanner {
  /** Where the text that has not been given yet starts, and how far it is known to be text. */
  textStart = 0;
  searched = 0;
  private readonly parser: Parser;
  private readonly input: Input;
  /** The node after the text that was given last. */
  private waiting: Node = NO_NODE;
  private checksEncoding = true;
  private hasMovedBack = false;
  /** By offset, a loop's tags such as `@end`. With no operand, they read the same at every turn. */
  private readonly knownTags = new Map<number, KnownTag>();

  constructor(parser: Parser) {
    this.parser = parser;
    this.input = parser.input;
  }

  /** Text, a placeholder, a tag, a bare name or a failure. `NO_NODE` at the end. @hot */
  next(): Node {
    const { input, waiting } = this;
    if (waiting !== NO_NODE) {
      this.waiting = NO_NODE;
      return waiting;
    }
    while (this.searched < input.size) {
      input.reveal(this.searched);
      this.skipToTrigger();
      const node = this.searched < input.windowEnd ? this.scanTrigger() : this.takeWindow();
      if (node !== NO_NODE) return node;
    }
    return this.takeText(input.size, input.size);
  }

  hasNodeWaiting(): boolean {
    return this.waiting !== NO_NODE;
  }

  moveTo(offset: number): void {
    if (offset < this.textStart) this.hasMovedBack = true;
    this.waiting = NO_NODE;
    this.textStart = offset;
    this.searched = offset;
  }

  /** @hot */
  private skipToTrigger(): void {
    const { input } = this;
    const { trigger, bareTrigger } = this.parser;
    const rest = input.window.subarray(
      this.searched - input.windowStart,
      input.windowEnd - input.windowStart,
    );
    const index =
      trigger === bareTrigger ? rest.indexOf(trigger) : findEither(rest, trigger, bareTrigger);
    this.searched += index < 0 ? rest.length : index;
  }

  /** The window's text while it is loaded, but for what a tag or an escape could still take. */
  private takeWindow(): Node {
    const { input, textStart } = this;
    const floor = Math.max(textStart, input.windowStart);
    let end = input.windowEnd;
    while (end > floor && (isBlank(input.at(end - 1)) || input.at(end - 1) === BACKSLASH)) end--;
    if (end === floor) return NO_NODE;
    this.textStart = end;
    return new Text(textStart, end);
  }

  private takeText(end: number, resume: number): Node {
    const start = this.textStart;
    this.moveTo(resume);
    if (end > start) return new Text(start, end);
    return NO_NODE;
  }

  /** The text up to `textEnd` if there is any, with `node` to follow it. @hot */
  private takeNode(node: Node, textEnd: number, resume: number): Node {
    const text = this.takeText(textEnd, resume);
    if (text === NO_NODE) return node;
    this.waiting = node;
    return text;
  }

  /** @hot */
  private scanTrigger(): Node {
    const start = this.searched;
    if (this.hasMovedBack) {
      const known = this.knownTags.get(start);
      if (known !== undefined) return this.takeNode(known.tag, known.textEnd, known.resume);
    }
    const node = readTrigger(this.parser, start, this.textStart);
    if (node === NO_NODE) {
      this.searched = start + 1;
      return this.input.at(start) === DOLLAR ? this.scanLoneDollar(start) : NO_NODE;
    }
    if (node instanceof Escape) {
      const text = this.takeText(node.start, node.end);
      this.searched = node.textEnd;
      return text;
    }
    if (node instanceof Tag) return this.takeTag(node);
    if (node instanceof Failure) return this.takeNode(node, start, this.resumeAfter(node));
    return this.takeNode(node, start, node.end);
  }

  /** A tag alone on its line takes the line with it. */
  private takeTag(tag: Tag): Node {
    const { input, parser } = this;
    let lineStart = tag.start;
    while (isBlank(input.at(lineStart - 1))) lineStart--;
    const isFirst =
      isLineEnd(input.at(lineStart - 1)) || (lineStart <= 3 && lineStart === input.bomLength());
    parser.offset = tag.end;
    parser.skipBlanks();
    const isLast =
      parser.skip("\r\n") || parser.skip("\n") || parser.skip("\r") || parser.peek() < 0;
    const textEnd = isFirst && isLast ? lineStart : tag.start;
    const resume = isFirst && isLast ? parser.offset : tag.end;
    if (this.hasMovedBack && tag.expressions.length === 0) this.remember(tag, textEnd, resume);
    return this.takeNode(tag, textEnd, resume);
  }

  /** What a backslash before a tag or an opener inside it means can change from turn to turn. */
  private remember(tag: Node, textEnd: number, resume: number): void {
    if (this.input.at(tag.start - 1) === BACKSLASH || this.parser.attempts.size > 0) return;
    if (this.knownTags.size === MOST_KNOWN_TAGS) this.knownTags.clear();
    this.knownTags.set(tag.start, { tag, textEnd, resume });
  }

  /** What is inside a wrong placeholder may be wrong too. Past a limit, the line is given up. */
  private resumeAfter(failure: Failure): number {
    const { parser } = this;
    if (failure.fault !== "limit") return failure.start + parser.syntax.opener.length;
    parser.skipWhile((byte) => !isLineEnd(byte));
    return parser.offset;
  }

  /** Two likely slips: `$NAME` without `--bare`, and UTF-16 without its byte order mark. */
  private scanLoneDollar(start: number): Node {
    const { input, parser } = this;
    if (input.at(start + 1) === 0 && this.checksEncoding) {
      if (!input.matches(start, "$\0{\0") && !input.matches(start, "$\0\0\0{")) return NO_NODE;
      this.checksEncoding = false;
      return new Failure("encoding", start, NO_MARK);
    }
    if (parser.syntax.bare || parser.allowsSpaces) return NO_NODE;
    const end = input.endOfName(start + 1);
    let capital = start + 1;
    while (capital < end && !isUpper(input.at(capital))) capital++;
    if (capital === end) return NO_NODE;
    const node = this.takeNode(new BareName(start, end), start, start);
    this.searched = end;
    return node;
  }
}

/** @hot */
function findEither(bytes: Buffer, first: number, second: number): number {
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! === first || bytes[i]! === second) return i;
  }
  return -1;
}
