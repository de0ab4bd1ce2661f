/** What a tag takes as a value: a name, a placeholder, a number or text. Each may throw `Malformed`. */
import { DOUBLE_QUOTE, isDigit, isNameStart, SINGLE_QUOTE } from "../../base/ascii.js";
import { Expression, Failure, NO_NODE, Placeholder, Word } from "./nodes.js";
import { Malformed, type Parser } from "./parser.js";
import { readTrigger, readWord } from "./placeholder.js";
import type { WordKind } from "./word-kinds.js";

export function seesQuote(parser: Parser): boolean {
  const byte = parser.peek();
  return (byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE) && !parser.seesCloser();
}

export function seesOperand(parser: Parser): boolean {
  if (parser.seesCloser()) return false;
  const byte = parser.peek();
  const isTrigger = byte === parser.trigger || byte === parser.bareTrigger;
  return isNameStart(byte) || isDigit(byte) || isTrigger || seesQuote(parser);
}

/** Steps over this word and the blanks around it, if it is next. @hot */
export function skipKeyword(parser: Parser, keyword: string): boolean {
  const start = parser.offset;
  parser.skipBlanks();
  if (parser.sees(keyword) && parser.readIdentifier() === keyword) {
    parser.skipBlanks();
    return true;
  }
  parser.offset = start;
  return false;
}

/** Faults in it will be reported at `position`. */
export function readOperand(parser: Parser, position: number): Expression {
  const wasInOperand = parser.isInOperand;
  parser.isInOperand = true;
  const operand = readValue(parser, position);
  parser.isInOperand = wasInOperand;
  return operand;
}

function readValue(parser: Parser, position: number): Expression {
  if (!seesOperand(parser)) throw parser.malformed("a value is missing");
  const start = parser.offset;
  const nested = readTrigger(parser, start, start);
  const word = new Word(start, start);
  if (nested !== NO_NODE) {
    if (nested instanceof Failure) throw new Malformed(nested);
    if (!(nested instanceof Placeholder)) throw parser.malformed("");
    parser.offset = nested.end;
    word.texts.push("");
    word.placeholders.push(nested);
    word.texts.push("");
    return unquotedText(word, position);
  }
  parser.offset = start;
  if (seesQuote(parser)) return textExpression(readQuoted(parser), position);
  if (isDigit(parser.peek())) {
    word.texts.push(parser.readInside(isDigit));
    return textExpression(word, position);
  }
  const variable = new Expression("name", position, []);
  variable.name = parser.readVariable();
  if (variable.name === "") throw parser.malformed("");
  return variable;
}

export function readQuoted(parser: Parser): Word {
  const isDouble = parser.skip('"');
  if (!isDouble && !parser.skipSymbol("'")) throw parser.malformed("");
  const word = expectWord(parser, isDouble ? "double-quoted" : "single-quoted");
  parser.offset++;
  return word;
}

export function expectWord(parser: Parser, kind: WordKind): Word {
  const word = readWord(parser, parser.outerStart, kind, "");
  if (word instanceof Word) return word;
  throw word instanceof Failure ? new Malformed(word) : parser.malformed("");
}

export function textExpression(word: Word, position: number): Expression {
  const text = new Expression("text", position, []);
  text.word = word;
  return text;
}

export function unquotedText(word: Word, position: number): Expression {
  const text = textExpression(word, position);
  text.isUnquoted = true;
  return text;
}

/** The placeholder that is all of an operand, if it only names a variable, as `${"tls.crt"}` does. */
export function lonePlaceholder(operand: Expression): Placeholder | undefined {
  const word = operand.word;
  if (word === undefined || !operand.isUnquoted || word.placeholders.length !== 1) return undefined;
  const placeholder = word.placeholders[0]!;
  const isBare =
    placeholder.operator === undefined &&
    placeholder.formula === undefined &&
    placeholder.filters.length === 0;
  return isBare ? placeholder : undefined;
}
