/** The operators, as one table. The string operators give bash's results in a UTF-8 locale. */
import { isOneOf } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import type { Input } from "../../base/input.js";
import { VALUE_LIMIT } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES, parseDigits, toBytes, toText, trimBlanks } from "../../base/text.js";
import { countCharacters, skipCharacters } from "../../base/utf8.js";
import { changeCase, toLower, toUpper } from "./letter-case.js";
import { NO_MATCH, Pattern } from "./pattern.js";

/** What follows the symbol: `w`, `p`, `p/r` or `offset:length`. */
export type Operands = "none" | "word" | "pattern" | "replacement" | "range";

/** All but `transform` choose between the value and the word, by whether the variable is there. */
export type Role = "default" | "assign" | "require" | "alternative" | "transform";

export type Transform = (value: Buffer, operands: Buffer[]) => Buffer;

export interface Operator {
  readonly symbol: string;
  readonly operands: Operands;
  readonly role: Role;
  readonly emptyIsUnset: boolean;
  readonly apply: Transform;
}

/** `${#N}`, the one operator that stands before the name. */
export function lengthOperator(): Operator {
  return transform("#", "none", (value) => toBytes(`${countCharacters(value)}`));
}

/** Made on first use, as most runs need none. */
let operators: Operator[] = [];

/** The operator whose symbol stands at `offset`. @hot */
export function operatorAt(input: Input, offset: number): Operator | undefined {
  if (!isOneOf(input.at(offset), ":-=?+#%/^,")) return undefined;
  if (operators.length === 0) operators = listOperators();
  for (let i = 0; i < operators.length; i++) {
    const operator = operators[i]!;
    if (input.matches(offset, operator.symbol)) return operator;
  }
  return undefined;
}

/** The first symbol that fits wins, so a longer one comes before its prefix. */
function listOperators(): Operator[] {
  return [
    choice(":-", "default"),
    choice("-", "default"),
    choice(":=", "assign"),
    choice("=", "assign"),
    choice(":?", "require"),
    choice("?", "require"),
    choice(":+", "alternative"),
    choice("+", "alternative"),
    transform(":", "range", substring),
    transform("##", "pattern", (value, operands) => replacePrefix(value, operands, true)),
    transform("#", "pattern", (value, operands) => replacePrefix(value, operands, false)),
    transform("%%", "pattern", (value, operands) => replaceSuffix(value, operands, true)),
    transform("%", "pattern", (value, operands) => replaceSuffix(value, operands, false)),
    transform("//", "replacement", (value, operands) => replace(value, operands, Infinity)),
    transform("/#", "replacement", (value, operands) => replacePrefix(value, operands, true)),
    transform("/%", "replacement", (value, operands) => replaceSuffix(value, operands, true)),
    transform("/", "replacement", (value, operands) => replace(value, operands, 1)),
    transform("^^", "none", (value) => changeCase(value, Infinity, toUpper)),
    transform("^", "none", (value) => changeCase(value, 1, toUpper)),
    transform(",,", "none", (value) => changeCase(value, Infinity, toLower)),
    transform(",", "none", (value) => changeCase(value, 1, toLower)),
  ];
}

export function isComposeOperator(operator: Operator): boolean {
  return operator.role !== "transform" && operator.role !== "assign";
}

/** An offset or length as bash reads one: `-2`, `(-2)`, octal `010`, empty for 0. Else NaN. */
export function parseOffset(operand: string): number {
  let text = trimBlanks(operand);
  if (text === "") return 0;
  if (text.startsWith("(") && text.endsWith(")")) text = trimBlanks(text.slice(1, -1));
  const sign = text.startsWith("-") ? -1 : 1;
  if (sign < 0 || text.startsWith("+")) text = text.slice(1);
  const size = parseDigits(text, text.startsWith("0") ? 8 : 10);
  return size < 0 ? NaN : sign * size;
}

function choice(symbol: string, role: Role): Operator {
  const emptyIsUnset = symbol.startsWith(":");
  return { symbol, operands: "word", role, emptyIsUnset, apply: (value) => value };
}

function transform(symbol: string, operands: Operands, apply: Transform): Operator {
  return { symbol, operands, role: "transform", emptyIsUnset: false, apply };
}

function substring(value: Buffer, operands: Buffer[]): Buffer {
  const size = countCharacters(value);
  const offset = parseOffset(toText(operands[0]!));
  const length = operands.length > 1 ? parseOffset(toText(operands[1]!)) : size;
  if (Number.isNaN(offset) || Number.isNaN(length)) {
    throw new Refusal("invalid-value", "the offset and length must be whole numbers");
  }
  const first = offset < 0 ? size + offset : offset;
  if (first < 0 || first > size) return NO_BYTES;
  const count = length < 0 ? size + length - first : length;
  if (count < 0) throw new Refusal("invalid-value", "the negative length ends before the offset");
  const start = skipCharacters(value, 0, first);
  return value.subarray(start, skipCharacters(value, start, count));
}

function replacePrefix(value: Buffer, operands: Buffer[], longest: boolean): Buffer {
  const end = new Pattern(operands[0]!).matchFrom(value, 0, longest);
  return end === NO_MATCH ? value : Buffer.concat([replacement(operands), value.subarray(end)]);
}

function replaceSuffix(value: Buffer, operands: Buffer[], longest: boolean): Buffer {
  const start = new Pattern(operands[0]!).matchToEnd(value, longest);
  return start === NO_MATCH
    ? value
    : Buffer.concat([value.subarray(0, start), replacement(operands)]);
}

function replace(value: Buffer, operands: Buffer[], times: number): Buffer {
  if (operands[0]!.length === 0) return value;
  const pattern = new Pattern(operands[0]!);
  const result = new Builder(VALUE_LIMIT);
  let done = 0;
  for (let count = 0; count < times; count++) {
    const start = pattern.firstCandidate(value, done);
    const end = start === NO_MATCH ? NO_MATCH : pattern.matchFrom(value, start, true);
    if (end === NO_MATCH) break;
    result.addRange(value, done, start);
    result.add(replacement(operands));
    done = end;
    if (done === value.length) break;
  }
  result.addRange(value, done, value.length);
  return result.view();
}

function replacement(operands: Buffer[]): Buffer {
  return operands.length > 1 ? operands[1]! : NO_BYTES;
}
