/** The values of expressions. NaN, like undefined, means that an error was reported. */
import { Refusal } from "../../base/refusal.js";
import { toBytes } from "../../base/text.js";
import { spellName } from "../syntax/names.js";
import type { Expression, Word } from "../syntax/nodes.js";
import { operate, parseWhole } from "../values/whole-number.js";
import type { Listener } from "./listener.js";

/** What gives an expression's operands their values. An operand may hold another expression. */
export abstract class Evaluator {
  readonly listener: Listener;

  constructor(listener: Listener) {
    this.listener = listener;
  }

  abstract expandWord(word: Word, isPattern: boolean): Buffer | undefined;

  abstract require(offset: number, name: string, hint: string): Buffer | undefined;
}

export function valueOf(evaluator: Evaluator, expression: Expression): Buffer | undefined {
  const { word } = expression;
  if (word !== undefined) return evaluator.expandWord(word, false);
  if (expression.kind === "name") return evaluator.require(expression.start, expression.name, "");
  return calculateText(evaluator, expression);
}

export function calculateText(evaluator: Evaluator, expression: Expression): Buffer | undefined {
  const number = calculate(evaluator, expression);
  if (Number.isNaN(number)) return undefined;
  return toBytes(`${number}`);
}

export function calculate(evaluator: Evaluator, expression: Expression): number {
  const { kind, operands } = expression;
  if (operands.length === 0) return readNumber(evaluator, expression);
  let result = calculate(evaluator, operands[0]!);
  if (kind === "negative") return 0 - result;
  // It goes on after an error, so that every operand's is reported.
  for (let i = 1; i < operands.length; i++) {
    const operand = operands[i]!;
    const next = calculate(evaluator, operand);
    if (Number.isNaN(result) || Number.isNaN(next)) result = NaN;
    else if (kind === "min") result = Math.min(result, next);
    else if (kind === "max") result = Math.max(result, next);
    else result = applyAt(evaluator, operand.start, result, expression.symbols[i - 1]!, next);
  }
  return result;
}

/** What a message calls an operand. */
export function describeOperand(operand: Expression): string {
  const { word } = operand;
  const isOne = word !== undefined && word.placeholders.length === 1 && word.texts.join("") === "";
  const name = word !== undefined && isOne ? word.placeholders[0]!.name : operand.name;
  return name === "" ? "the operand" : spellName(name);
}

function readNumber(evaluator: Evaluator, operand: Expression): number {
  const value = valueOf(evaluator, operand);
  if (value === undefined) return NaN;
  try {
    const number = parseWhole(value);
    if (Number.isNaN(number)) throw new Refusal("invalid-value", "it is not a whole number");
    return number;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const message = `${describeOperand(operand)}: ${error.message}`;
    evaluator.listener.error(operand.start, error.kind, message);
    return NaN;
  }
}

function applyAt(
  evaluator: Evaluator,
  offset: number,
  left: number,
  symbol: string,
  right: number,
): number {
  try {
    return operate(left, symbol, right);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    evaluator.listener.refused(offset, error, "");
    return NaN;
  }
}
