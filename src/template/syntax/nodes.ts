/** What the parser makes. Offsets count bytes from the start of the input. */
import type { Filter } from "../filters/table.js";
import type { Operator } from "../values/operators.js";

/** The bytes from `start` up to `end`, and what they mean. */
export class Node {
  readonly start: number;
  end: number;

  constructor(start: number, end: number) {
    this.start = start;
    this.end = end;
  }
}

/** In place of undefined, as the native build cannot tell the subclasses of an optional node apart. */
export const NO_NODE: Node = new Node(-1, -1);

export class Text extends Node {}

/** A `$NAME` that is text, because `--bare` is off. */
export class BareName extends Node {}

/** The bytes that an escape drops. Up to `textEnd`, what follows them starts nothing. */
export class Escape extends Node {
  readonly textEnd: number;

  constructor(start: number, end: number, textEnd: number) {
    super(start, end);
    this.textEnd = textEnd;
  }
}

export interface FilterCall {
  readonly filter: Filter;
  readonly argument: string;
}

/** Text and placeholders in turn. It starts and ends with text, which may be empty. */
export class Word extends Node {
  readonly texts: string[] = [];
  readonly placeholders: Placeholder[] = [];
}

export class Placeholder extends Node {
  /** "" if the name is computed, and for `@calc`. */
  name = "";
  isQuoted = false;
  /** A quoted name that holds placeholders. */
  computedName: Word | undefined = undefined;
  /** What `@calc` works out, in place of a variable. */
  formula: Expression | undefined = undefined;
  /** `${!N}`: the variable to use is the one that N's value names. */
  isIndirect = false;
  /** In `${db-password}`, the name that may have been meant: `db-password`. Else "". */
  longerName = "";
  /** Whether a tag needs its value, so that no option can leave it as written. */
  isOperand = false;
  operator: Operator | undefined = undefined;
  readonly operands: Word[] = [];
  readonly filters: FilterCall[] = [];
}

export type ExpressionKind =
  | "name"
  | "prefix"
  | "text"
  | "negative"
  | "chain"
  | "min"
  | "max"
  | "comparison"
  | "defined"
  | "exists"
  | "not"
  | "and"
  | "or";

/** A value, a sum or a condition in a tag. A chain of operators is one node, however long. */
export class Expression {
  readonly kind: ExpressionKind;
  readonly start: number;
  readonly operands: Expression[];
  /** What stands between the operands of a chain or a comparison. */
  readonly symbols: string[] = [];
  name = "";
  word: Word | undefined = undefined;
  /** Why it may not mean what its author thinks, or "". */
  warning = "";
  /** Whether it is a placeholder or a comparand with no quotes around it. */
  isUnquoted = false;

  constructor(kind: ExpressionKind, start: number, operands: Expression[]) {
    this.kind = kind;
    this.start = start;
    this.operands = operands;
  }
}

/** `${@keyword ...}`. Each kind is a subclass, in ../tags. */
export class Tag extends Node {
  /** All that it may evaluate. */
  readonly expressions: Expression[] = [];
}

/** `foreign` is well formed, but the options leave it to another program. */
export type Fault = "placeholder" | "foreign" | "tag" | "filter" | "limit" | "encoding";

/** Why what stands at an opener is no placeholder or tag. */
export class Failure extends Node {
  readonly fault: Fault;
  readonly message: string;
  /** Opens or closes the block that a wrong tag was meant to, which spares more errors. */
  standIn: Node = NO_NODE;

  constructor(fault: Fault, start: number, message: string) {
    super(start, start);
    this.fault = fault;
    this.message = message;
  }

  /** The native build cannot widen an optional failure by itself. */
  asNode(): Node {
    return this;
  }
}
