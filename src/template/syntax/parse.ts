/**
 * The grammar of placeholders. A placeholder holds words and a word holds placeholders, so these
 * functions call each other. One that fails records why in `reading.failure`.
 */
import {
  AT,
  BACKSLASH,
  DOLLAR,
  isLineEnd,
  isNameStart,
  LEFT_BRACE,
  MINUS,
  RIGHT_BRACE,
} from "../../base/ascii.js";
import { NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { toBytes, toText } from "../../base/text.js";
import { type Keyword, Placeholder, Word } from "./nodes.js";
import {
  isComposeOperator,
  LENGTH,
  type Operator,
  OPERATORS,
  parseOffset,
} from "../values/operators.js";
import { doubtFilterInWord, readFilters } from "./parse-filters.js";
import type { Reading } from "./reading.js";
import {
  endsWord,
  mayStandInNumber,
  takesBackslashes,
  trimmedEnd,
  unescape,
  type WordKind,
} from "./word-kinds.js";

/** After `tag` the cursor is on the keyword. */
export type Found = "text" | "placeholder" | "tag" | "failure";

const NOT_A_RANGE = "expected :-default or :offset:length";

export const KEYWORDS: Keyword[] = ["if", "elif", "else", "end", "for", "include"];

/**
 * Reads what the trigger byte at the cursor starts, escapes included. The text before it began at
 * `textStart`. Sets `reading.textEnd`, and moves the cursor to where reading goes on.
 */
export function readTrigger(reading: Reading, textStart: number): Found {
  const start = reading.offset;
  const escape = reading.syntax.escape;
  if (escape === "dollar" && readDollarEscape(reading, start)) return "text";
  if (escape === "backslash" && readBackslashEscape(reading, start, textStart)) return "text";
  const isEscaped = start >= reading.escapedStart && start < reading.escapedEnd;
  const found = isEscaped ? "text" : readOpener(reading, start);
  const isText = found === "text" || (found === "failure" && reading.forgivesFailure());
  if (isText) reading.offset = start + 1;
  reading.textEnd = isText ? start + 1 : start;
  return isText ? "text" : found;
}

function readDollarEscape(reading: Reading, start: number): boolean {
  const { input, syntax } = reading;
  if (input.at(start + 1) !== DOLLAR || input.at(start) !== DOLLAR) return false;
  if (syntax.opener === "$" || syntax.opener.startsWith("$$")) return false;
  if (syntax.bare) return skipEscape(reading, start + 1, start + 2);
  let last = start + 1;
  while (input.at(last + 1) === DOLLAR) last++;
  if (!canBeEscaped(reading, last)) return skipEscape(reading, last + 1, last + 1);
  const count = last - start + 1;
  return skipEscape(reading, start + Math.floor(count / 2), count % 2 === 0 ? last + 1 : last);
}

function readBackslashEscape(reading: Reading, start: number, textStart: number): boolean {
  let first = start;
  while (first > textStart && reading.input.at(first - 1) === BACKSLASH) first--;
  if (first === start || !canBeEscaped(reading, start)) return false;
  if ((start - first) % 2 === 1) {
    reading.escapedStart = start;
    reading.escapedEnd = start + (isOpenerAt(reading, start) ? reading.syntax.opener.length : 1);
  }
  return skipEscape(reading, first + Math.floor((start - first) / 2), start);
}

function skipEscape(reading: Reading, textEnd: number, resume: number): boolean {
  reading.textEnd = textEnd;
  reading.offset = resume;
  return true;
}

/** An escape counts only before something that would not be text anyway. Leaves the cursor. */
function canBeEscaped(reading: Reading, start: number): boolean {
  if (!reading.lenient) return isOpenerAt(reading, start) || isBareNameAt(reading, start);
  const before = reading.offset;
  const found = readOpener(reading, start);
  reading.offset = before;
  return found !== "text" && (found !== "failure" || !reading.forgivesFailure());
}

function isOpenerAt(reading: Reading, start: number): boolean {
  return reading.input.matches(start, reading.syntax.opener);
}

function isBareNameAt(reading: Reading, start: number): boolean {
  const input = reading.input;
  return reading.syntax.bare && input.at(start) === DOLLAR && isNameStart(input.at(start + 1));
}

function readOpener(reading: Reading, start: number): Found {
  if (reading.depth === 0) {
    reading.outerStart = start;
    if (reading.attempts.size > 0) reading.attempts.clear();
  }
  if (!isOpenerAt(reading, start)) {
    return isBareNameAt(reading, start) ? readBareName(reading, start) : "text";
  }
  reading.offset = start + reading.syntax.opener.length;
  if (reading.spaced) reading.skipBlanks();
  if (reading.depth > 0) return readNested(reading, start);
  if (reading.peek() === AT && !reading.syntax.compose) return readTagStart(reading, start);
  reading.placeholder = readPlaceholder(reading, start);
  return reading.placeholder === undefined ? "failure" : "placeholder";
}

function readBareName(reading: Reading, start: number): Found {
  reading.offset = start + 1;
  const placeholder = new Placeholder(start, reading.readName());
  placeholder.end = reading.offset;
  reading.placeholder = placeholder;
  if (!reading.selects(placeholder.name)) return "text";
  return reading.isWithinLimit() ? "placeholder" : "failure";
}

function readTagStart(reading: Reading, start: number): Found {
  reading.offset++;
  const keywordStart = reading.offset;
  const word = reading.readName();
  reading.offset = keywordStart;
  if (KEYWORDS.some((keyword) => keyword === word)) return "tag";
  reading.fail("malformed", start, "a tag is one of @if, @elif, @else, @end, @for and @include");
  return "failure";
}

function readNested(reading: Reading, start: number): Found {
  let attempt = reading.attempts.get(start);
  if (attempt === undefined) {
    const placeholder = readPlaceholder(reading, start);
    attempt = { placeholder, failure: placeholder === undefined ? reading.failure : undefined };
    reading.attempts.set(start, attempt);
  }
  const { placeholder, failure } = attempt;
  reading.placeholder = placeholder;
  if (placeholder !== undefined) reading.offset = placeholder.end;
  if (failure !== undefined) reading.failure = failure;
  return placeholder === undefined ? "failure" : "placeholder";
}

/** The cursor is past the opener. */
function readPlaceholder(reading: Reading, start: number): Placeholder | undefined {
  const isLength = !reading.syntax.compose && reading.skip("#");
  const isIndirect = !reading.syntax.compose && !isLength && reading.skip("!");
  const name = reading.readName();
  if (name === "" || !reading.selects(name)) {
    reading.fail(name === "" ? "malformed" : "unselected", start, "a name must follow the opener");
    return undefined;
  }
  const placeholder = new Placeholder(start, name);
  placeholder.indirect = isIndirect;
  if (isLength) placeholder.operator = LENGTH;
  reading.depth++;
  const isValid =
    reading.depth > NESTING_LIMIT
      ? reading.fail("limit", reading.outerStart, nestingMessage("placeholders"))
      : (reading.skip(reading.syntax.closer) || readAfterName(reading, placeholder)) &&
        reading.isWithinLimit();
  reading.depth--;
  placeholder.end = reading.offset;
  return isValid ? placeholder : undefined;
}

function readAfterName(reading: Reading, placeholder: Placeholder): boolean {
  const { syntax } = reading;
  const operator = OPERATORS.find((candidate) => reading.sees(candidate.symbol));
  if (operator !== undefined && placeholder.operator === undefined) {
    if (syntax.compose && !isComposeOperator(operator)) {
      return reading.fail(
        "malformed",
        placeholder.start,
        "only the -, + and ? operators work here",
      );
    }
    placeholder.operator = operator;
    reading.offset += operator.symbol.length;
    if (!readOperands(reading, placeholder, operator)) return false;
    if (!syntax.compose) doubtFilterInWord(reading, placeholder);
  }
  if (!syntax.compose && !readFilters(reading, placeholder)) return false;
  if (reading.skip(syntax.closer)) return true;
  if (reading.spaced && reading.skipBlanks() && reading.skip(syntax.closer)) return true;
  const message = `expected ${syntax.closer}, an operator or a filter after the name`;
  return (
    reading.canGoOn(placeholder.start) && reading.fail("malformed", placeholder.start, message)
  );
}

function readOperands(reading: Reading, placeholder: Placeholder, operator: Operator): boolean {
  const add = (kind: WordKind, prefix: string): boolean => {
    const word = readWord(reading, placeholder.start, kind, prefix);
    if (word !== undefined) placeholder.operands.push(word);
    return word !== undefined;
  };
  const follows = (separator: string): boolean =>
    !reading.sees(reading.syntax.closer) && reading.skip(separator);
  switch (operator.operands) {
    case "none":
      return true;
    case "word":
      return add("word", "");
    case "pattern":
      return add("pattern", "");
    case "replacement": {
      // As in bash, a slash right after `//` belongs to the pattern.
      const prefix = operator.symbol === "//" && follows("/") ? "/" : "";
      return add("search", prefix) && (!follows("/") || add("replacement", ""));
    }
    case "range": {
      // `{width: 10}` is far likelier to be code than a substring.
      const looksLikeCode = reading.spaced && reading.skipBlanks() && reading.peek() !== MINUS;
      const isEmpty = reading.sees(reading.syntax.closer);
      if (!add("number", "") || (follows(":") && !add("number", ""))) return false;
      if (!looksLikeCode && !isEmpty && placeholder.operands.every((word) => canBeNumber(word)))
        return true;
      return reading.fail("malformed", placeholder.start, NOT_A_RANGE);
    }
  }
}

function canBeNumber(word: Word): boolean {
  return word.placeholders.length > 0 || !Number.isNaN(parseOffset(toText(word.texts[0]!)));
}

/** Reads up to the word's end, in the placeholder or tag that opened at `owner`. */
export function readWord(
  reading: Reading,
  owner: number,
  kind: WordKind,
  prefix: string,
): Word | undefined {
  const { input, syntax } = reading;
  const word = new Word();
  const balances = kind === "word" && syntax.closer.startsWith("}");
  const nests = syntax.opener !== syntax.closer;
  let text = prefix;
  let textStart = reading.offset;
  let braces = 0;
  while (reading.canGoOn(owner)) {
    const at = reading.offset;
    const byte = reading.peek();
    if (braces === 0 && endsWord(reading, kind, byte)) {
      word.texts.push(toBytes(text + input.text(textStart, trimmedEnd(reading, kind, textStart))));
      return word;
    }
    if (kind === "number" && !mayStandInNumber(reading, byte)) {
      reading.fail("malformed", owner, NOT_A_RANGE);
      return undefined;
    }
    if (
      byte === BACKSLASH &&
      takesBackslashes(kind) &&
      input.at(at + 1) >= 0 &&
      !isLineEnd(input.at(at + 1))
    ) {
      text += input.text(textStart, at) + unescape(kind, input.text(at + 1, at + 2));
      textStart = at + 2;
      reading.offset = textStart;
      continue;
    }
    if (nests && (byte === reading.trigger || byte === reading.bareTrigger)) {
      const found = readTrigger(reading, textStart);
      if (found === "failure") return undefined;
      const nested = reading.placeholder;
      if (reading.textEnd < reading.offset) {
        text += input.text(textStart, reading.textEnd);
        textStart = reading.offset;
      }
      if (found === "placeholder" && nested !== undefined) {
        word.texts.push(toBytes(text));
        word.placeholders.push(nested);
        text = "";
      }
      if (reading.offset !== at + 1) continue;
    }
    if (balances && byte === LEFT_BRACE) braces++;
    if (braces > 0 && byte === RIGHT_BRACE) braces--;
    reading.offset = at + 1;
  }
  return undefined;
}
