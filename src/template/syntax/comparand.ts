/** The text after `==`, `!=` or `like`. With no quotes, it runs to where the condition goes on. */
import { isBlank, isDigit, isOneOf, isUpper } from "../../base/ascii.js";
import { codeAt, everyCode } from "../../base/text.js";
import { isKeyPart } from "./names.js";
import { type Expression, Word } from "./nodes.js";
import {
  expectWord,
  readQuoted,
  seesQuote,
  skipKeyword,
  textExpression,
  unquotedText,
} from "./operands.js";
import type { Parser } from "./parser.js";

export const CONNECTIVE_IS_TEXT =
  "all that follows the operator is compared as one text, with its and or or; " +
  "put it in quotes, or repeat the comparison, as in M == a or M == b";

/** Within parentheses, a `)` that closes none of the text's own ends it. */
export function readComparand(parser: Parser, position: number, isEnclosed: boolean): Expression {
  parser.skipBlanks();
  if (seesQuote(parser)) return textExpression(readQuoted(parser), position);
  const word = new Word(parser.offset, parser.offset);
  const comparand = unquotedText(word, position);
  word.texts.push("");
  let parentheses = 0;
  for (;;) {
    append(word, expectWord(parser, "term"));
    const end = parser.offset;
    parser.skipBlanks();
    if (parser.seesCloser() || (isEnclosed && parentheses === 0 && parser.sees(")"))) break;
    if (parser.offset > end && parser.sees(parser.syntax.opener)) {
      addText(word, parser.input.text(end, parser.offset));
      continue;
    }
    if (skipConnective(parser)) {
      if (parentheses === 0 && !seesLoneWord(parser)) {
        parser.offset = end;
        break;
      }
      comparand.warning = CONNECTIVE_IS_TEXT;
    } else if (parser.skip("(")) {
      parentheses++;
    } else if (parser.skip(")")) {
      parentheses = Math.max(0, parentheses - 1);
    } else if (parser.offset === end) {
      parser.offset++;
    }
    const isAtEnd = parser.seesCloser();
    let stop = parser.offset;
    while (isAtEnd && isBlank(parser.input.at(stop - 1))) stop--;
    addText(word, parser.input.text(end, stop));
  }
  if (word.placeholders.length === 0 && word.texts[0]! === "")
    throw parser.malformed('the text to compare with is missing (write "" for none)');
  if (comparand.warning === "") comparand.warning = doubtAbout(word);
  return comparand;
}

/** `M == a OR M == b`, `M === a` and `N == ${A} + 1`. */
function doubtAbout({ texts, placeholders }: Word): string {
  const written = texts.join("0");
  if (written.startsWith("=") || holdsAny(written, [" OR ", " AND ", " == ", " != "]))
    return "all that follows the operator is compared as one text; the operators are ==, and, or; for text, use quotes";
  const isSum =
    (placeholders.length > 0 || isDigit(codeAt(written, 0))) &&
    everyCode(written, (code) => isDigit(code) || isOneOf(code, " +-*/%()")) &&
    holdsAny(written, [" + ", " - ", " * ", " / ", " % "]);
  return isSum ? "this is compared as text; use @calc for a number, or put the text in quotes" : "";
}

function holdsAny(text: string, parts: string[]): boolean {
  return parts.some((part) => text.includes(part!));
}

/** Steps over `and`, `or`, `&&` or `||`, but not over the start of a longer word, as in `or-else`. */
function skipConnective(parser: Parser): boolean {
  if (parser.skipSymbol("&&") || parser.skipSymbol("||")) return true;
  const start = parser.offset;
  if (!isBlank(parser.input.at(start - 1))) return false;
  const keyword = parser.readIdentifier();
  if ((keyword === "and" || keyword === "or") && (isBlank(parser.peek()) || parser.sees("(")))
    return true;
  parser.offset = start;
  return false;
}

/** Whether no condition follows, but at most a word such as `roll` in `rock and roll`. */
function seesLoneWord(parser: Parser): boolean {
  const start = parser.offset;
  parser.skipBlanks();
  const word = parser.readInside(isKeyPart);
  parser.skipBlanks();
  const isLone =
    parser.seesCloser() ||
    parser.sees(")") ||
    parser.sees("&&") ||
    parser.sees("||") ||
    skipKeyword(parser, "and") ||
    skipKeyword(parser, "or");
  parser.offset = start;
  return isLone && everyCode(word, (code) => !isUpper(code)) && !parser.names.isSet(word);
}

function append(word: Word, more: Word): void {
  addText(word, more.texts[0]!);
  for (let i = 0; i < more.placeholders.length; i++) {
    word.placeholders.push(more.placeholders[i]!);
    word.texts.push(more.texts[i + 1]!);
  }
}

function addText(word: Word, text: string): void {
  const last = word.texts.length - 1;
  word.texts[last] = word.texts[last]! + text;
}
