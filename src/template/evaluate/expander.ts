import { BACKSLASH, isOneOf } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import type { Input } from "../../base/input.js";
import { enforce, type Limit } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES, toBytes, toText } from "../../base/text.js";
import { spellName } from "../syntax/names.js";
import type { Placeholder, Word } from "../syntax/nodes.js";
import { isName, leavesUnset, type Syntax } from "../syntax/syntax.js";
import type { Operator } from "../values/operators.js";
import { calculateText, Evaluator } from "./arithmetic.js";
import type { Listener } from "./listener.js";
import { hiddenVariable, looksLikeDefault, offsetForDefault, operatorOnUnset } from "./mistakes.js";
import type { Scope } from "./scope.js";

/** Works out what placeholders stand for. A result of undefined means that an error was reported. */
export class Expander extends Evaluator {
  readonly input: Input;
  readonly syntax: Syntax;
  readonly scope: Scope;
  /** Whether `:=` takes effect. */
  assigns = true;
  private readonly limit: Limit;

  constructor(input: Input, syntax: Syntax, scope: Scope, limit: Limit, listener: Listener) {
    super(listener);
    this.input = input;
    this.syntax = syntax;
    this.scope = scope;
    this.limit = limit;
  }

  expand(placeholder: Placeholder): Buffer | undefined {
    return this.expandThrough(placeholder, placeholder.filters.length);
  }

  /** The value after only the first `filterCount` filters. @hot */
  expandThrough(placeholder: Placeholder, filterCount: number): Buffer | undefined {
    try {
      if (this.keeps(placeholder)) return this.input.slice(placeholder.start, placeholder.end);
      const found = this.evaluate(placeholder);
      if (found === undefined) return undefined;
      let value = found;
      for (let i = 0; i < filterCount; i++) {
        const call = placeholder.filters[i]!;
        const { doubt } = call.filter;
        const result = call.filter.apply(value, call.argument);
        if (doubt !== undefined) this.warn(placeholder, doubt(value));
        value = result;
      }
      enforce(this.limit, value.length);
      return value;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const subject = `${placeholder.isIndirect ? "!" : ""}${labelOf(placeholder)}: `;
      this.listener.refused(
        placeholder.start,
        error,
        error.kind === "invalid-value" ? subject : "",
      );
      return undefined;
    }
  }

  /** Whether `--undefined` leaves it as written. @hot */
  keeps(placeholder: Placeholder): boolean {
    if (!leavesUnset(this.syntax) || placeholder.isOperand || placeholder.name === "") return false;
    const needsValue = (placeholder.operator?.role ?? "transform") === "transform";
    if (!needsValue && !placeholder.isIndirect) return false;
    const value = this.scope.get(placeholder.name);
    if (value === undefined) return true;
    return placeholder.isIndirect && needsValue && this.scope.get(toText(value)) === undefined;
  }

  /** In a pattern, the values are escaped so that they match only themselves. */
  expandWord(word: Word, isPattern: boolean): Buffer | undefined {
    if (word.placeholders.length === 0) return toBytes(word.texts[0]!);
    const result = new Builder(this.limit);
    let isWhole = true;
    for (let i = 0; i < word.placeholders.length; i++) {
      result.addText(word.texts[i]!);
      const value = this.expand(word.placeholders[i]!);
      if (value === undefined) isWhole = false;
      else if (isPattern) addEscaped(result, value);
      else result.add(value);
    }
    result.addText(word.texts[word.placeholders.length]!);
    return isWhole ? result.view() : undefined;
  }

  /** A word for a message: expanding it would put values in the log. */
  asWritten(word: Word): string {
    let text = word.texts[0]!;
    for (let i = 0; i < word.placeholders.length; i++) {
      const nested = word.placeholders[i]!;
      text += this.input.text(nested.start, nested.end) + word.texts[i + 1]!;
    }
    return text;
  }

  /** @hot */
  lookUp(offset: number, name: string): Buffer | undefined {
    if (name === "sys.random") this.listener.random(offset);
    return this.scope.get(name);
  }

  /** The value of a variable that must be set. @hot */
  require(offset: number, name: string, hint: string): Buffer | undefined {
    const value = this.lookUp(offset, name);
    if (this.syntax.undefinedMode === "empty") return value ?? NO_BYTES;
    this.listener.demand(name);
    if (value === undefined) this.listener.unset(offset, name, hint);
    return value;
  }

  /** The name of the variable that gives the value. Unless it is written there, no message may show it. */
  resolveName(placeholder: Placeholder): string | undefined {
    const { computedName } = placeholder;
    let name = placeholder.name;
    if (computedName !== undefined) {
      const computed = this.expandWord(computedName, false);
      if (computed === undefined) return undefined;
      name = toText(computed);
    }
    if (!placeholder.isIndirect) return name;
    const value =
      computedName === undefined
        ? this.require(placeholder.start, name, "")
        : this.requireUnshown(placeholder.start, name);
    if (value === undefined) return undefined;
    const target = toText(value);
    if (isName(target) || (target === "" && this.syntax.undefinedMode === "empty")) return target;
    throw new Refusal("invalid-value", "it does not hold a variable's name");
  }

  /** @hot */
  private evaluate(placeholder: Placeholder): Buffer | undefined {
    const { formula, operator, start } = placeholder;
    if (formula !== undefined) return calculateText(this, formula);
    if (placeholder.longerName !== "") {
      const problem = hiddenVariable(placeholder, this.syntax, this.scope);
      if (problem !== "") throw new Refusal("invalid-placeholder", problem);
    }
    const name = isPlainName(placeholder) ? placeholder.name : this.resolveName(placeholder);
    if (name === undefined) return undefined;
    if (operator !== undefined && operator.role !== "transform") {
      return this.choose(placeholder, operator, name);
    }
    const hint = looksLikeDefault(placeholder) ? " (a default follows :-, not a colon alone)" : "";
    const value = isPlainName(placeholder)
      ? this.require(start, name, hint)
      : this.requireUnshown(start, name);
    if (value !== undefined) this.checkNotEmpty(placeholder, name, value);
    return operator === undefined ? value : this.transform(placeholder, operator, value);
  }

  private requireUnshown(offset: number, name: string): Buffer {
    const value = this.lookUp(offset, name);
    if (value !== undefined || this.syntax.undefinedMode === "empty") return value ?? NO_BYTES;
    throw new Refusal("invalid-value", "the variable that it names is undefined");
  }

  /** @hot */
  private choose(placeholder: Placeholder, operator: Operator, name: string): Buffer | undefined {
    const value = this.lookUp(placeholder.start, name);
    const word = placeholder.operands[0]!;
    const isThere = value !== undefined && (value.length > 0 || !operator.emptyIsUnset);
    if (value === undefined) this.warn(placeholder, operatorOnUnset(placeholder, this.syntax));
    if (operator.role === "alternative") return isThere ? this.expandWord(word, false) : NO_BYTES;
    if (operator.role === "require") this.listener.demand(placeholder.name);
    if (value !== undefined && isThere) {
      this.checkNotEmpty(placeholder, name, value);
      return value;
    }
    if (operator.role === "require") {
      const state = value === undefined ? "is not set" : "is empty";
      const message = this.asWritten(word);
      throw new Refusal(
        "required-variable",
        `${variableOf(placeholder)} ${state}${message === "" ? "" : `: ${message}`}`,
      );
    }
    const shown = placeholder.isIndirect ? "" : placeholder.name;
    this.listener.tookDefault(placeholder.start, shown, value !== undefined);
    const fallback = this.expandWord(word, false);
    if (operator.role === "assign" && fallback !== undefined && this.assigns)
      this.scope.set(name, fallback);
    return fallback;
  }

  private transform(
    placeholder: Placeholder,
    operator: Operator,
    value: Buffer | undefined,
  ): Buffer | undefined {
    const operands: Buffer[] = [];
    for (let i = 0; i < placeholder.operands.length; i++) {
      const isPattern = i === 0 && operator.operands !== "range";
      const operand = this.expandWord(placeholder.operands[i]!, isPattern);
      if (operand !== undefined) operands.push(operand);
    }
    if (value === undefined || operands.length < placeholder.operands.length) return undefined;
    const result = operator.apply(value, operands);
    this.warn(placeholder, offsetForDefault(placeholder, this.syntax, value, result));
    return result;
  }

  private warn(placeholder: Placeholder, message: string): void {
    if (message !== "") this.listener.warn(placeholder.start, "doubtful-placeholder", message);
  }

  private checkNotEmpty(placeholder: Placeholder, name: string, value: Buffer): void {
    if (!this.syntax.noEmpty || value.length > 0 || this.scope.locals.has(name)) return;
    const state = this.scope.get(name) === undefined ? "unset" : "empty";
    const message = `${variableOf(placeholder)} is ${state}, and --no-empty is on`;
    if (!this.syntax.isOption) throw new Refusal("empty-variable", message);
    const fix = `set it, or write \${${isPlainName(placeholder) ? spellName(name) : "NAME"}:-} to allow that`;
    this.listener.warn(placeholder.start, "empty-variable", `${message}; ${fix}`);
  }
}

/** What a message calls a placeholder. */
export function labelOf(placeholder: Placeholder): string {
  if (placeholder.formula !== undefined) return "@calc";
  return placeholder.name === "" ? "the computed name" : spellName(placeholder.name);
}

function isPlainName(placeholder: Placeholder): boolean {
  return placeholder.name !== "" && !placeholder.isIndirect;
}

function variableOf(placeholder: Placeholder): string {
  const label = labelOf(placeholder);
  return isPlainName(placeholder) ? label : `the variable that ${label} names`;
}

function addEscaped(pattern: Builder, value: Buffer): void {
  for (let i = 0; i < value.length; i++) {
    if (isOneOf(value[i]!, "\\*?[]!^-")) pattern.addByte(BACKSLASH);
    pattern.addByte(value[i]!);
  }
}
