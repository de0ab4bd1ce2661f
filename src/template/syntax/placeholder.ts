/**
 * The grammar of placeholders. A placeholder holds words, a word holds placeholders, and an escape
 * depends on what follows it, so these functions call each other.
 */
import {
  AT,
  BACKSLASH,
  COLON,
  DOLLAR,
  DOUBLE_QUOTE,
  isLineEnd,
  isNameStart,
  LEFT_BRACE,
  MINUS,
  RIGHT_BRACE,
} from "../../base/ascii.js";
import {
  isComposeOperator,
  lengthOperator,
  type Operator,
  operatorAt,
  parseOffset,
} from "../values/operators.js";
import { readFilters } from "./filter-chain.js";
import { FACTS, isKeyPart } from "./names.js";
import { Escape, Failure, NO_NODE, type Node, Placeholder, Word } from "./nodes.js";
import type { Parser } from "./parser.js";
import { delimit } from "./syntax.js";
import { readTag } from "./tag-frame.js";
import {
  endsWord,
  mayStandInNumber,
  takesBackslashes,
  trimmedEnd,
  unescape,
  type WordKind,
} from "./word-kinds.js";

const NOT_A_RANGE = "expected :-default or :offset:length";

/**
 * The escape, placeholder, tag or failure that the trigger byte at `start` begins, or `NO_NODE` if
 * it is text. The text before it began at `textStart`. The cursor is left anywhere.
 * @hot
 */
export function readTrigger(parser: Parser, start: number, textStart: number): Node {
  const { input, syntax } = parser;
  let escape = NO_NODE;
  if (syntax.escape === "dollar" && input.at(start + 1) === DOLLAR)
    escape = readDollarEscape(parser, start);
  if (syntax.escape === "backslash" && start > textStart && input.at(start - 1) === BACKSLASH)
    escape = readBackslashEscape(parser, start, textStart);
  return escape === NO_NODE ? readUnescaped(parser, start) : escape;
}

function readDollarEscape(parser: Parser, start: number): Node {
  const { input, syntax } = parser;
  if (input.at(start) !== DOLLAR || syntax.opener === "$" || syntax.opener.startsWith("$$"))
    return NO_NODE;
  if (syntax.bare && syntax.undefinedMode !== "ignore")
    return new Escape(start + 1, start + 2, start + 2);
  let last = start + 1;
  while (input.at(last + 1) === DOLLAR) last++;
  if (!canBeEscaped(parser, last)) return new Escape(last + 1, last + 1, last + 1);
  const count = last - start + 1;
  const end = count % 2 === 0 ? last + 1 : last;
  return new Escape(start + Math.floor(count / 2), end, end);
}

function readBackslashEscape(parser: Parser, start: number, textStart: number): Node {
  if (!canBeEscaped(parser, start)) return NO_NODE;
  let first = start;
  while (first > textStart && parser.input.at(first - 1) === BACKSLASH) first--;
  const count = start - first;
  const length = isOpenerAt(parser, start) ? parser.syntax.opener.length : 1;
  return new Escape(first + Math.floor(count / 2), start, count % 2 === 1 ? start + length : start);
}

/** An escape counts only before something that would not be text anyway. */
function canBeEscaped(parser: Parser, start: number): boolean {
  if (parser.isLenient()) return readUnescaped(parser, start) !== NO_NODE;
  return isOpenerAt(parser, start) || isBareNameAt(parser, start);
}

function isOpenerAt(parser: Parser, start: number): boolean {
  return parser.input.matches(start, parser.syntax.opener);
}

function isBareNameAt(parser: Parser, start: number): boolean {
  const input = parser.input;
  return parser.syntax.bare && input.at(start) === DOLLAR && isNameStart(input.at(start + 1));
}

/** @hot */
function readUnescaped(parser: Parser, start: number): Node {
  const isOpener = isOpenerAt(parser, start);
  if (!isOpener && !isBareNameAt(parser, start)) return NO_NODE;
  if (parser.depth === 0) {
    parser.outerStart = start;
    if (parser.attempts.size > 0) parser.attempts.clear();
  }
  if (!isOpener) return readBareName(parser, start);
  const node = parser.depth === 0 ? readDelimited(parser, start) : readNested(parser, start);
  if (node instanceof Failure && parser.forgives(node)) return NO_NODE;
  return node;
}

function readBareName(parser: Parser, start: number): Node {
  parser.offset = start + 1;
  const name = parser.readName();
  if (!parser.claims(name)) return NO_NODE;
  const tooLong = parser.checkLength();
  if (tooLong !== undefined) return tooLong.asNode();
  const placeholder = new Placeholder(start, parser.offset);
  placeholder.name = name;
  placeholder.isOperand = parser.isInOperand;
  return placeholder;
}

function readNested(parser: Parser, start: number): Node {
  const key = parser.isInOperand ? -start : start;
  const node = parser.attempts.get(key) ?? readDelimited(parser, start);
  parser.attempts.set(key, node);
  return node;
}

/** @hot */
function readDelimited(parser: Parser, start: number): Node {
  parser.offset = start + parser.syntax.opener.length;
  if (parser.allowsSpaces) parser.skipBlanks();
  if (parser.peek() === AT && !parser.syntax.compose) {
    parser.offset++;
    return readTag(parser, start);
  }
  const placeholder = new Placeholder(start, start);
  placeholder.isOperand = parser.isInOperand;
  const failure = readName(parser, placeholder) ?? readRest(parser, placeholder);
  if (failure !== undefined) return failure.asNode();
  placeholder.end = parser.offset;
  return placeholder;
}

/** @hot */
function readName(parser: Parser, placeholder: Placeholder): Failure | undefined {
  if (!parser.syntax.compose && !isNameStart(parser.peek())) {
    if (parser.skip("#")) placeholder.operator = lengthOperator();
    else placeholder.isIndirect = parser.skip("!");
  }
  if (parser.peek() === DOUBLE_QUOTE) return readQuotedName(parser, placeholder);
  const name = parser.readVariable();
  if (name === "")
    return new Failure("placeholder", placeholder.start, "a name must follow the opener");
  placeholder.name = name;
  const tail = parser.peek() === MINUS ? peekKey(parser) : "";
  if (tail.length > 1) placeholder.longerName = name + tail;
  if (parser.claims(name)) return undefined;
  // This one is an error, which is better than leaving a known variable's name in the output.
  const { longerName } = placeholder;
  if (parser.syntax.undefinedMode === "ignore" && longerName !== "" && parser.claims(longerName))
    return undefined;
  return new Failure("foreign", placeholder.start, "");
}

function peekKey(parser: Parser): string {
  const start = parser.offset;
  const key = parser.readInside(isKeyPart);
  parser.offset = start;
  return key;
}

function readQuotedName(parser: Parser, placeholder: Placeholder): Failure | undefined {
  const foreign = new Failure("foreign", placeholder.start, "");
  const mayBeForeign = parser.forgives(foreign);
  parser.offset++;
  const tooDeep = parser.descend();
  const word =
    tooDeep === undefined
      ? readWord(parser, placeholder.start, "double-quoted", "")
      : tooDeep.asNode();
  parser.depth--;
  if (word instanceof Failure && !mayBeForeign) return word;
  if (!(word instanceof Word)) return foreign;
  parser.offset++;
  placeholder.isQuoted = true;
  if (word.placeholders.length > 0) placeholder.computedName = word;
  else if (word.texts[0]! !== "") placeholder.name = word.texts[0]!;
  else return new Failure("placeholder", placeholder.start, "the quotes hold no name");
  if (!mayBeForeign || parser.isInOperand) return undefined;
  const isJsonKey = parser.syntax.opener === "{" && parser.peek() === COLON;
  const name = word.placeholders.length > 0 ? parser.names.compute(word) : placeholder.name;
  return !isJsonKey && name !== "" && parser.claimsQuoted(name) ? undefined : foreign;
}

/** All that follows the name, up to and with the closer. @hot */
function readRest(parser: Parser, placeholder: Placeholder): Failure | undefined {
  const failure = parser.descend() ?? readModifiers(parser, placeholder) ?? parser.checkLength();
  parser.depth--;
  return failure;
}

/** @hot */
function readModifiers(parser: Parser, placeholder: Placeholder): Failure | undefined {
  const { closer } = parser.syntax;
  if (parser.skip(closer)) return undefined;
  const nameEnd = parser.offset;
  const wrongOperator = readOperator(parser, placeholder);
  if (wrongOperator !== undefined || parser.skip(closer)) return wrongOperator;
  const wrongFilter = readFilters(parser, placeholder);
  if (wrongFilter !== undefined || parser.skip(closer)) return wrongFilter;
  if (parser.allowsSpaces && parser.skipBlanks() && parser.skip(closer)) return undefined;
  const isDotted = parser.offset === nameEnd && parser.sees(".");
  return parser.checkRoom(placeholder.start, closer) ?? unexpected(parser, placeholder, isDotted);
}

function unexpected(parser: Parser, placeholder: Placeholder, isDotted: boolean): Failure {
  const { syntax } = parser;
  const filter = syntax.compose ? " or an operator" : ", an operator or a filter";
  let message = `expected ${syntax.closer}${filter} after the name`;
  if (isDotted && placeholder.name === "sys" && !syntax.compose) message = `the facts are ${FACTS}`;
  else if (isDotted) message += ` (one with a dot needs quotes: ${delimit(syntax, '"a.b"')})`;
  return new Failure("placeholder", placeholder.start, message);
}

/** @hot */
function readOperator(parser: Parser, placeholder: Placeholder): Failure | undefined {
  const operator = operatorAt(parser.input, parser.offset);
  if (operator === undefined || placeholder.operator !== undefined) return undefined;
  if (parser.syntax.compose && !isComposeOperator(operator)) {
    return new Failure("placeholder", placeholder.start, "only the -, + and ? operators work here");
  }
  placeholder.operator = operator;
  parser.offset += operator.symbol.length;
  return readOperands(parser, placeholder, operator);
}

function readOperands(
  parser: Parser,
  placeholder: Placeholder,
  operator: Operator,
): Failure | undefined {
  switch (operator.operands) {
    case "none":
      return undefined;
    case "word":
      return readOperand(parser, placeholder, "word", "");
    case "pattern":
      return readOperand(parser, placeholder, "pattern", "");
    case "replacement": {
      // As in bash, a slash right after `//` belongs to the pattern.
      const prefix = operator.symbol === "//" && parser.skipSymbol("/") ? "/" : "";
      const failure = readOperand(parser, placeholder, "search", prefix);
      if (failure !== undefined || !parser.skipSymbol("/")) return failure;
      return readOperand(parser, placeholder, "replacement", "");
    }
    case "range":
      return readRange(parser, placeholder);
  }
}

function readRange(parser: Parser, placeholder: Placeholder): Failure | undefined {
  // `{width: 10}` is far likelier to be code than a substring.
  const looksLikeCode = parser.allowsSpaces && parser.skipBlanks() && parser.peek() !== MINUS;
  const isEmpty = parser.seesCloser();
  let failure = readOperand(parser, placeholder, "number", "");
  if (failure === undefined && parser.skipSymbol(":"))
    failure = readOperand(parser, placeholder, "number", "");
  if (failure !== undefined) return failure;
  if (!looksLikeCode && !isEmpty && placeholder.operands.every((word) => canBeNumber(word!)))
    return undefined;
  return new Failure("placeholder", placeholder.start, NOT_A_RANGE);
}

function canBeNumber(word: Word): boolean {
  return word.placeholders.length > 0 || !Number.isNaN(parseOffset(word.texts[0]!));
}

/** @hot */
function readOperand(
  parser: Parser,
  placeholder: Placeholder,
  kind: WordKind,
  prefix: string,
): Failure | undefined {
  const word = readWord(parser, placeholder.start, kind, prefix);
  if (word instanceof Failure) return word;
  if (word instanceof Word) placeholder.operands.push(word);
  return undefined;
}

/**
 * A `Word` or a `Failure`. Reads up to the word's end, in the placeholder or tag that opened at `owner`.
 * @hot
 */
export function readWord(parser: Parser, owner: number, kind: WordKind, prefix: string): Node {
  const { input, syntax } = parser;
  const word = new Word(parser.offset, parser.offset);
  const balances = kind === "word" && syntax.closer.startsWith("}");
  const nests = syntax.opener !== syntax.closer;
  const isNumber = kind === "number";
  const ending = kind === "double-quoted" ? '"' : syntax.closer;
  let text = prefix;
  let textStart = parser.offset;
  let escapedEnd = 0;
  let braces = 0;
  for (;;) {
    if (!isNumber) parser.skipPlain();
    const noRoom = parser.checkRoom(owner, ending);
    if (noRoom !== undefined) return noRoom.asNode();
    const at = parser.offset;
    const byte = parser.peek();
    if (braces === 0 && endsWord(parser, kind, byte)) {
      word.texts.push(text + input.text(textStart, trimmedEnd(parser, kind, textStart)));
      word.end = at;
      return word;
    }
    if (isNumber && !mayStandInNumber(parser, byte))
      return new Failure("placeholder", owner, NOT_A_RANGE);
    const next = byte === BACKSLASH && takesBackslashes(kind) ? input.at(at + 1) : -1;
    if (next >= 0 && !isLineEnd(next)) {
      text += input.text(textStart, at) + unescape(kind, input.text(at + 1, at + 2));
      textStart = at + 2;
      parser.offset = textStart;
      continue;
    }
    const isTrigger = byte === parser.trigger || byte === parser.bareTrigger;
    const node =
      nests && isTrigger && at >= escapedEnd ? readTrigger(parser, at, textStart) : NO_NODE;
    if (node === NO_NODE) {
      if (balances && byte === LEFT_BRACE) braces++;
      if (braces > 0 && byte === RIGHT_BRACE) braces--;
      parser.offset = at + 1;
      continue;
    }
    if (node instanceof Failure) return node;
    text += input.text(textStart, node.start);
    textStart = node.end;
    parser.offset = textStart;
    if (node instanceof Escape) escapedEnd = node.textEnd;
    if (node instanceof Placeholder) {
      word.texts.push(text);
      word.placeholders.push(node);
      text = "";
    }
  }
}
