/** Whole numbers up to 2^53 either way, which a double holds exactly. */
import { isDigit, MINUS } from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { byteAt } from "../../base/text.js";

const LARGEST = 9007199254740992;
const PLUS = 0x2b;
const ZERO = 0x30;

/** Decimal digits after an optional sign, even with a leading zero. NaN for anything else. */
export function parseWhole(text: Buffer): number {
  const sign = byteAt(text, 0);
  const first = sign === MINUS || sign === PLUS ? 1 : 0;
  if (first === text.length) return NaN;
  for (let i = first; i < text.length; i++) {
    if (!isDigit(text[i]!)) return NaN;
  }
  let size = 0;
  for (let i = first; i < text.length; i++) size = add(multiply(size, 10), text[i]! - ZERO);
  return sign === MINUS ? 0 - size : size;
}

/** `symbol` is one of `+ - * / %`. Division truncates, and a remainder has the sign of `left`. */
export function operate(left: number, symbol: string, right: number): number {
  if (symbol === "+") return add(left, right);
  if (symbol === "-") return add(left, 0 - right);
  if (symbol === "*") return multiply(left, right);
  if (right === 0) throw new Refusal("invalid-value", "division by zero");
  const remainder = left % right;
  return symbol === "%" ? remainder : (left - remainder) / right;
}

function add(left: number, right: number): number {
  const sum = left + right;
  return checked(sum, sum - left === right && sum - right === left);
}

function multiply(left: number, right: number): number {
  const product = left * right;
  return checked(product, product === 0 || (product % left === 0 && product % right === 0));
}

/** 2^53 + 1 is rounded to 2^53, so the size alone does not tell. */
function checked(result: number, isExact: boolean): number {
  if (isExact && Math.abs(result) <= LARGEST) return result;
  throw new Refusal("invalid-value", "a number is past the limit of 2^53");
}
