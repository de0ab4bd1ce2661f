import { DOLLAR, isLineEnd } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { PLACEHOLDER_LIMIT } from "../../base/limits.js";
import type { Code } from "../../base/refusal.js";
import { toBytes } from "../../base/text.js";
import { Cursor } from "./cursor.js";
import type { Placeholder } from "./nodes.js";
import { hasCustomDelimiters, type Syntax } from "./syntax.js";

/** Why what stands at an opener is no placeholder. `unselected` is a name outside `--only`. */
export type Fault = "malformed" | "unclosed" | "unselected" | "filter" | "limit";

export interface Failure {
  readonly fault: Fault;
  readonly offset: number;
  readonly message: string;
}

/** The outcome of parsing at one opener: one of the two is there. */
export interface Attempt {
  readonly placeholder: Placeholder | undefined;
  readonly failure: Failure | undefined;
}

export interface Doubt {
  readonly offset: number;
  readonly code: Code;
  readonly message: string;
}

/** The state that the parsing functions share while they read one input. */
export class Reading extends Cursor {
  readonly syntax: Syntax;
  /** Custom delimiters allow spaces inside. */
  readonly spaced: boolean;
  /** The two bytes that can start a placeholder. Often they are the same. */
  readonly trigger: number;
  readonly bareTrigger: number;
  /** Whether an opener that starts no selected placeholder is plain text, with no escape. */
  readonly lenient: boolean;
  /** The names of the open loops, which `--only` never rules out. */
  readonly loopNames: string[] = [];
  /** Warnings, for the scanner to pass on. */
  readonly doubts: Doubt[] = [];
  /** Nested openers already tried. Without this, nested failures would cost exponential time. */
  readonly attempts = new Map<number, Attempt>();
  failure: Failure = { fault: "malformed", offset: 0, message: "" };
  /** Where the outermost placeholder or tag starts, and how many are open. */
  outerStart = 0;
  depth = 0;

  /** After `readTrigger`: text runs up to here, and goes on at `offset`. */
  textEnd = 0;
  /** After `readTrigger` found one. */
  placeholder: Placeholder | undefined = undefined;
  /** The opener that a backslash has just escaped. */
  escapedStart = -1;
  escapedEnd = -1;

  constructor(input: Input, syntax: Syntax) {
    super(input);
    this.syntax = syntax;
    this.spaced = hasCustomDelimiters(syntax);
    this.trigger = syntax.opener.charCodeAt(0);
    this.bareTrigger = syntax.bare ? DOLLAR : this.trigger;
    this.lenient = this.spaced || syntax.only.length > 0;
  }

  selects(name: string): boolean {
    if (this.syntax.only.length === 0 || this.loopNames.includes(name)) return true;
    const bytes = toBytes(name);
    return this.syntax.only.some((pattern) => pattern.matches(bytes));
  }

  /** Records why parsing stops. Returns false, for the caller to return. */
  fail(fault: Fault, offset: number, message: string): boolean {
    this.failure = { fault, offset, message };
    return false;
  }

  /** Whether the last failure leaves the text as it is, rather than being an error. */
  forgivesFailure(): boolean {
    const fault = this.failure.fault;
    if (fault === "limit") return false;
    return this.syntax.undefinedMode === "keep" || (this.lenient && fault !== "filter");
  }

  /** Whether the placeholder that opened at `start` can take one more byte. If not, it fails. */
  canGoOn(start: number): boolean {
    const byte = this.peek();
    if (byte < 0 || (isLineEnd(byte) && !this.syntax.compose)) {
      return this.fail("unclosed", start, `no closing ${this.syntax.closer} on this line`);
    }
    return this.isWithinLimit();
  }

  isWithinLimit(): boolean {
    if (this.offset - this.outerStart <= PLACEHOLDER_LIMIT.max) return true;
    return this.fail("limit", this.outerStart, PLACEHOLDER_LIMIT.message);
  }
}
