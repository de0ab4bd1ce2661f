import { BACKSLASH, isOneOf } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import type { Input } from "../../base/input.js";
import { enforce, type Limit } from "../../base/limits.js";
import { type Code, Refusal } from "../../base/refusal.js";
import { NO_BYTES, toText } from "../../base/text.js";
import type { Placeholder, Word } from "../syntax/nodes.js";
import type { Operator } from "../values/operators.js";
import type { Scope } from "./scope.js";
import { isName, type Syntax } from "../syntax/syntax.js";

/** Hears of what goes wrong, and words it for the kind of file. */
export interface ExpandListener {
  readonly unset: (offset: number, name: string) => void;
  readonly error: (offset: number, code: Code, message: string) => void;
  /** The result depends on this variable being set. */
  readonly demand: (name: string) => void;
}

/** Works out what placeholders stand for. A result of undefined means that an error was reported. */
export class Expander {
  private readonly input: Input;
  private readonly syntax: Syntax;
  private readonly scope: Scope;
  private readonly limit: Limit;
  private readonly listener: ExpandListener;

  constructor(input: Input, syntax: Syntax, scope: Scope, limit: Limit, listener: ExpandListener) {
    this.input = input;
    this.syntax = syntax;
    this.scope = scope;
    this.limit = limit;
    this.listener = listener;
  }

  expand(placeholder: Placeholder): Buffer | undefined {
    try {
      if (this.keeps(placeholder)) return this.input.slice(placeholder.start, placeholder.end);
      let value = this.evaluate(placeholder);
      for (const { filter, argument } of placeholder.filters) {
        if (value !== undefined) value = filter.apply(value, argument);
      }
      if (value !== undefined) enforce(this.limit, value.length);
      return value;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const subject = `${placeholder.indirect ? "!" : ""}${placeholder.name}`;
      const message =
        error.kind === "invalid-value" ? `${subject}: ${error.message}` : error.message;
      this.listener.error(placeholder.start, error.kind, message);
      return undefined;
    }
  }

  /** Whether `--undefined keep` leaves it as written. */
  keeps(placeholder: Placeholder): boolean {
    if (this.syntax.undefinedMode !== "keep") return false;
    const needsValue = (placeholder.operator?.role ?? "transform") === "transform";
    if (!needsValue && !placeholder.indirect) return false;
    const value = this.scope.get(placeholder.name);
    if (value === undefined) return true;
    return placeholder.indirect && needsValue && this.scope.get(toText(value)) === undefined;
  }

  /** In a pattern, the values are escaped so that they match only themselves. */
  expandWord(word: Word, isPattern: boolean): Buffer | undefined {
    if (word.placeholders.length === 0) return word.texts[0]!;
    const result = new Builder(this.limit);
    let isWhole = true;
    for (let i = 0; i < word.placeholders.length; i++) {
      result.add(word.texts[i]!);
      const value = this.expand(word.placeholders[i]!);
      if (value === undefined) isWhole = false;
      else if (isPattern) addEscaped(result, value);
      else result.add(value);
    }
    result.add(word.texts[word.placeholders.length]!);
    return isWhole ? result.view() : undefined;
  }

  /** The value of a variable that must be set. */
  require(offset: number, name: string): Buffer | undefined {
    const value = this.scope.get(name);
    if (this.syntax.undefinedMode === "empty") return value ?? NO_BYTES;
    this.listener.demand(name);
    if (value === undefined) this.listener.unset(offset, name);
    return value;
  }

  private evaluate(placeholder: Placeholder): Buffer | undefined {
    const operator = placeholder.operator;
    const name = placeholder.indirect ? this.followName(placeholder) : placeholder.name;
    if (name === undefined) return undefined;
    if (operator !== undefined && operator.role !== "transform") {
      return this.choose(placeholder, operator, name);
    }
    const value = placeholder.indirect
      ? this.requireTarget(name)
      : this.require(placeholder.start, name);
    if (value !== undefined) this.checkNotEmpty(placeholder, name, value);
    return operator === undefined ? value : this.transform(placeholder, operator, value);
  }

  private followName(placeholder: Placeholder): string | undefined {
    const value = this.require(placeholder.start, placeholder.name);
    if (value === undefined) return undefined;
    const name = toText(value);
    if (isName(name) || (name === "" && this.syntax.undefinedMode === "empty")) return name;
    throw new Refusal("invalid-value", "it does not hold a variable's name");
  }

  /** The name is another variable's value, so no message may show it. */
  private requireTarget(name: string): Buffer {
    const value = this.scope.get(name);
    if (value !== undefined || this.syntax.undefinedMode === "empty") return value ?? NO_BYTES;
    throw new Refusal("invalid-value", "the variable that it names is undefined");
  }

  private choose(placeholder: Placeholder, operator: Operator, name: string): Buffer | undefined {
    const value = this.scope.get(name);
    const word = placeholder.operands[0]!;
    const isThere = value !== undefined && (value.length > 0 || !operator.emptyIsUnset);
    if (operator.role === "alternative") return isThere ? this.expandWord(word, false) : NO_BYTES;
    if (operator.role === "require") this.listener.demand(placeholder.name);
    if (value !== undefined && isThere) {
      this.checkNotEmpty(placeholder, name, value);
      return value;
    }
    if (operator.role === "require") {
      const state = value === undefined ? "is not set" : "is empty";
      const message = this.wording(word);
      const subject = placeholder.indirect ? `the variable that ${placeholder.name} names` : name;
      throw new Refusal(
        "required-variable",
        `${subject} ${state}${message === "" ? "" : `: ${message}`}`,
      );
    }
    const fallback = this.expandWord(word, false);
    if (operator.role === "assign" && fallback !== undefined) this.scope.set(name, fallback);
    return fallback;
  }

  /** The word of `:?` as it is written: expanding it would put values in the log. */
  private wording(word: Word): string {
    let text = toText(word.texts[0]!);
    for (let i = 0; i < word.placeholders.length; i++) {
      const nested = word.placeholders[i]!;
      text += this.input.text(nested.start, nested.end) + toText(word.texts[i + 1]!);
    }
    return text;
  }

  private transform(
    placeholder: Placeholder,
    operator: Operator,
    value: Buffer | undefined,
  ): Buffer | undefined {
    const operands: Buffer[] = [];
    for (let i = 0; i < placeholder.operands.length; i++) {
      const operand = this.expandWord(
        placeholder.operands[i]!,
        i === 0 && operator.operands !== "range",
      );
      if (operand !== undefined) operands.push(operand);
    }
    if (value === undefined || operands.length < placeholder.operands.length) return undefined;
    return operator.apply(value, operands);
  }

  private checkNotEmpty(placeholder: Placeholder, name: string, value: Buffer): void {
    if (!this.syntax.noEmpty || value.length > 0 || this.scope.locals.has(name)) return;
    throw new Refusal("empty-variable", `${placeholder.name} is empty, and --no-empty is on`);
  }
}

function addEscaped(pattern: Builder, value: Buffer): void {
  for (let i = 0; i < value.length; i++) {
    if (isOneOf(value[i]!, "\\*?[]!^-")) pattern.addByte(BACKSLASH);
    pattern.addByte(value[i]!);
  }
}
