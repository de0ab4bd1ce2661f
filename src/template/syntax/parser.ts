import { AT, DOLLAR, isBlank, isLineEnd, isNamePart, isNameStart } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { NESTING_LIMIT, nestingMessage, PLACEHOLDER_LIMIT } from "../../base/limits.js";
import { Cursor } from "./cursor.js";
import { COMMAND_FACT, isFactName, type KnownNames } from "./names.js";
import { Failure, NO_NODE, type Node } from "./nodes.js";
import { hasCustomDelimiters, isSelected, leavesUnset, type Syntax } from "./syntax.js";

/** How one kind of tag is read. */
export interface TagSyntax {
  readonly keyword: string;
  /** Completes "@keyword takes". */
  readonly usage: string;
  /** Whether it gives a value, and so may stand in a word. */
  readonly givesValue: boolean;
  /** The cursor is past the keyword and its blanks. Stops before the closer, or throws `Malformed`. */
  readonly read: (parser: Parser, start: number) => Node;
  /**
   * What takes its place if it is wrong. With `NO_NODE`, a wrong tag is text wherever a wrong
   * placeholder is, since `{{@error}}` may be another program's.
   */
  readonly standIn: (start: number) => Node;
}

/** Leaves the reading of a tag, however deep in an expression. */
export class Malformed extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

/** A place in a template, and the rules that hold there. The grammar is in the files beside this. */
export class Parser extends Cursor {
  readonly syntax: Syntax;
  readonly names: KnownNames;
  readonly tags: () => TagSyntax[];
  /** Custom delimiters allow spaces inside. */
  readonly allowsSpaces: boolean;
  /** The two bytes that can start a placeholder. Often they are the same. */
  readonly trigger: number;
  readonly bareTrigger: number;
  /** What each nested opener gave. Without this, nested failures would cost exponential time. */
  readonly attempts = new Map<number, Node>();
  /** Where the outermost placeholder or tag starts, and what is open in it. */
  outerStart = 0;
  depth = 0;
  expressionDepth = 0;
  /** In what a tag works with, every placeholder is ours, whatever the options leave to others. */
  isInOperand = false;
  private readonly closerStart: number;

  constructor(input: Input, syntax: Syntax, names: KnownNames, tags: () => TagSyntax[]) {
    super(input);
    this.syntax = syntax;
    this.names = names;
    this.tags = tags;
    this.allowsSpaces = hasCustomDelimiters(syntax);
    this.trigger = syntax.opener.charCodeAt(0);
    this.bareTrigger = syntax.bare ? DOLLAR : this.trigger;
    this.closerStart = syntax.closer.charCodeAt(0);
  }

  /** @hot */
  seesCloser(): boolean {
    return this.peek() === this.closerStart && this.sees(this.syntax.closer);
  }

  /** Steps over `text` if it is next. The closer wins over whatever it looks like. @hot */
  skipSymbol(text: string): boolean {
    return this.peek() === text.charCodeAt(0) && !this.seesCloser() && this.skip(text);
  }

  /** A name, which ends at the closer even if that is `__`. "" if none starts here. @hot */
  readIdentifier(): string {
    if (!isNamePart(this.closerStart)) return this.readName();
    return isNameStart(this.peek()) ? this.readInside(isNamePart) : "";
  }

  /** An identifier or a fact, such as `sys.cpus`. @hot */
  readVariable(): string {
    const name = this.readIdentifier();
    if (name !== "sys" || this.syntax.compose) return name;
    const end = this.offset;
    const fact = this.skipSymbol(".") ? `sys.${this.readIdentifier()}` : "";
    if (isFactName(fact) && (fact !== COMMAND_FACT || this.claimsCommand())) return fact;
    this.offset = end;
    return name;
  }

  /** Where other unknown names are text, `sys.command` is too, unless a tag needs it. Older templates may hold it. */
  private claimsCommand(): boolean {
    let inside = this.outerStart + this.syntax.opener.length;
    while (isBlank(this.input.at(inside))) inside++;
    return !this.isLenient() || this.input.at(inside) === AT;
  }

  /** Steps over letters and digits, which mean nothing in a word unless a delimiter has them. @hot */
  skipPlain(): void {
    if (!isNamePart(this.closerStart) && !isNamePart(this.trigger))
      this.offset = this.input.endOfName(this.offset);
  }

  readInside(test: (byte: number) => boolean): string {
    return this.readWhile((byte) => test(byte) && !this.seesCloser());
  }

  /** Whether an opener that starts nothing of ours is plain text, with no escape. */
  isLenient(): boolean {
    if (this.allowsSpaces) return true;
    const { only, undefinedMode } = this.syntax;
    return !this.isInOperand && (only.length > 0 || undefinedMode === "ignore");
  }

  /** Whether the failure leaves the text as it is, rather than being an error. */
  forgives(failure: Failure): boolean {
    if (failure.fault === "limit" || failure.standIn !== NO_NODE) return false;
    if (this.syntax.undefinedMode === "keep" && !this.isInOperand) return true;
    return this.isLenient() && failure.fault !== "filter";
  }

  /** Whether a placeholder with this name is ours. @hot */
  claims(name: string): boolean {
    const { syntax, names } = this;
    if (this.isInOperand) return true;
    if (syntax.only.length > 0) {
      if (!isSelected(syntax, name)) return names.isOwn(name);
    } else if (leavesUnset(syntax) && isFactName(name)) {
      return false;
    }
    return syntax.undefinedMode !== "ignore" || names.isSet(name);
  }

  /** Other languages quote their strings, so beside them a quoted name must also be set. */
  claimsQuoted(name: string): boolean {
    const mustBeSet = this.allowsSpaces || this.syntax.undefinedMode === "keep";
    return this.claims(name) && (!mustBeSet || this.names.isSet(name));
  }

  /** Counts one more open placeholder or tag, and says if that is too many. */
  descend(): Failure | undefined {
    this.depth++;
    if (this.depth <= NESTING_LIMIT) return undefined;
    return new Failure("limit", this.outerStart, nestingMessage("placeholders"));
  }

  /** Why the placeholder that opened at `start` cannot take one more byte, if it cannot. @hot */
  checkRoom(start: number, ending: string): Failure | undefined {
    const byte = this.peek();
    if (byte < 0 || (isLineEnd(byte) && !this.syntax.compose)) {
      return new Failure("placeholder", start, `no closing ${ending} on this line`);
    }
    return this.checkLength();
  }

  /** @hot */
  checkLength(): Failure | undefined {
    if (this.offset - this.outerStart <= PLACEHOLDER_LIMIT.max) return undefined;
    return new Failure("limit", this.outerStart, PLACEHOLDER_LIMIT.message);
  }

  /** To throw from a tag. `problem` may be "", where the tag's usage says it all. */
  malformed(problem: string): Malformed {
    return new Malformed(new Failure("tag", this.offset, problem));
  }
}
