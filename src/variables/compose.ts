/** The statements of a Compose `env_file`. A key that is not valid is never shown: it may be a value. */
import {
  BACKSLASH,
  COLON,
  DOUBLE_QUOTE,
  EQUALS,
  HASH,
  isBlank,
  isNamePart,
  isOneOf,
  isSpace,
  LF,
  SINGLE_QUOTE,
  SPACE,
} from "../base/ascii.js";
import { byteAt } from "../base/text.js";
import { characterLength, codePointAt, findCharacter, previousCharacter } from "../base/utf8.js";
import { isAlphanumeric } from "../template/values/character-set.js";
import { Cursor } from "../template/syntax/cursor.js";
import { doubleQuotedValue, singleQuotedValue, unquotedValue } from "./compose-values.js";
import type { EnvFile } from "./env-file.js";
import { BACKTICK, LongValues } from "./long-values.js";

const KEY_RULE =
  "a key holds only letters, digits and _ . - [ ]; write KEY=value, and quote a value that spans lines";

export function readCompose(file: EnvFile): void {
  const cursor = new Cursor(file.document.input);
  const longValues = new LongValues(file);
  for (
    skipSpace(file, cursor, true);
    cursor.peek() >= 0 && !file.isOverLimit;
    skipSpace(file, cursor, true)
  ) {
    const start = cursor.offset;
    if (cursor.peek() === HASH) {
      cursor.offset = file.lineEnd(start);
    } else if (!readStatement(file, cursor, longValues)) {
      const end = longValues.explain(start);
      cursor.offset = end < 0 ? file.lineEnd(cursor.offset) : end;
    }
  }
}

/** Returns false if the rest of the line cannot be trusted. */
function readStatement(file: EnvFile, cursor: Cursor, longValues: LongValues): boolean {
  if (cursor.sees("export") && isSpace(cursor.input.at(cursor.offset + "export".length))) {
    cursor.skip("export");
    cursor.skipWhile(isSpace);
  }
  const start = cursor.offset;
  const nameEnd = endOfName(file.text, start);
  cursor.offset = nameEnd;
  cursor.skipWhile((byte) => byte !== EQUALS && byte !== COLON && byte !== LF);
  const end = trimEnd(file.text, start, cursor.offset);
  const isPlainName = end > start && end === nameEnd;
  if (!isPlainName && !checkKey(file, start, end)) {
    file.loseWords(start, end);
    return false;
  }
  const key = cursor.input.text(start, end);
  if (!cursor.skip("=") && !cursor.skip(":")) {
    file.inherit(key);
    return true;
  }
  skipSpace(file, cursor, false);
  const isQuoted = cursor.peek() === SINGLE_QUOTE || cursor.peek() === DOUBLE_QUOTE;
  const value = isQuoted
    ? readQuoted(file, cursor, key)
    : readUnquoted(file, cursor, key, longValues);
  if (value === undefined) file.target.lose(key);
  else if (!file.isOverLimit) file.define(start, key, value);
  return value !== undefined;
}

/** @hot */
function endOfName(text: Buffer, start: number): number {
  let end = start;
  while (end < text.length && isNamePart(text[end]!)) end++;
  return end;
}

function checkKey(file: EnvFile, start: number, end: number): boolean {
  if (!file.checkEncoding(start, end, "the key")) return false;
  const stray = findCharacter(file.text.subarray(start, end), (point) => !isKeyCharacter(point));
  if (end === start) file.error(start, "invalid-env-file", "the key is empty; write KEY=value");
  else if (stray >= 0) file.error(start + stray, "invalid-env-file", KEY_RULE);
  return end > start && stray < 0;
}

function readUnquoted(
  file: EnvFile,
  cursor: Cursor,
  key: string,
  longValues: LongValues,
): Buffer | undefined {
  const start = cursor.offset;
  cursor.offset = endOfUnquoted(file.text, start);
  const end = trimEnd(file.text, start, cursor.offset);
  if (!file.checkEncoding(start, end, `the value of ${key}`)) return undefined;
  longValues.notice(key, start, end);
  const doubt = doubtAbout(file.text, start, end);
  if (doubt !== "") file.warn(start, `the value of ${key} ${doubt}`);
  return unquotedValue(file, key, start, end);
}

/** @hot */
function endOfUnquoted(text: Buffer, start: number): number {
  for (let i = start; i < text.length; i++) {
    const byte = text[i]!;
    if (byte === LF || (byte === SPACE && byteAt(text, i + 1) === HASH)) return i;
  }
  return text.length;
}

/** What Compose makes of an unquoted value that a shell or dotenv would read otherwise, or "". */
function doubtAbout(text: Buffer, start: number, end: number): string {
  if (end === start) return "";
  const orDotenv = "put the value in quotes, or use --env-format dotenv";
  const value = text.subarray(start, end);
  for (let i = value.indexOf(HASH); i >= 0; i = value.indexOf(HASH, i + 1)) {
    if (isBlank(text[start + i - 1]!))
      return `takes the # and what follows as text, not as a comment; ${orDotenv}`;
  }
  if (text[start]! === BACKTICK) return `keeps its backticks, and runs nothing; ${orDotenv}`;
  if (text[end - 1]! !== BACKSLASH) return "";
  const fix = "put it in double quotes, which may span lines, and double each backslash";
  return `ends in a backslash, which is kept and does not continue the line; ${fix}`;
}

function readQuoted(file: EnvFile, cursor: Cursor, key: string): Buffer | undefined {
  const quote = cursor.peek();
  const start = cursor.offset + 1;
  let end = start;
  while (end < file.text.length && file.text[end]! !== quote)
    end += file.text[end]! === BACKSLASH ? 2 : 1;
  if (end >= file.text.length) {
    file.error(
      start - 1,
      "invalid-env-file",
      `the quote that opens the value of ${key} is never closed`,
    );
    file.loseWords(start, file.text.length);
    cursor.offset = file.text.length;
    return undefined;
  }
  cursor.offset = end + 1;
  const next = byteAt(file.text, end + 1);
  if (next >= 0 && next !== HASH && !isUnicodeSpace(codePointAt(file.text, end + 1))) {
    const fix =
      "put the whole value in one pair of quotes, with a backslash before a quote inside it";
    file.error(end + 1, "invalid-env-file", `text follows the closing quote of ${key}; ${fix}`);
    file.loseWords(start, end);
    return undefined;
  }
  if (!file.checkEncoding(start, end, `the value of ${key}`)) return undefined;
  return quote === SINGLE_QUOTE
    ? singleQuotedValue(file, start, end)
    : doubleQuotedValue(file, key, start, end);
}

function isKeyCharacter(point: number): boolean {
  return isNamePart(point) || isOneOf(point, ".-[]") || isAlphanumeric(point);
}

/** Between statements any white space goes; before a value, only the kinds that Compose skips. */
function skipSpace(file: EnvFile, cursor: Cursor, betweenStatements: boolean): void {
  while (cursor.peek() >= 0) {
    const point = codePointAt(file.text, cursor.offset);
    if (!isUnicodeSpace(point) || (!betweenStatements && (point === LF || point > 0xa0))) return;
    cursor.offset += characterLength(file.text, cursor.offset);
  }
}

function trimEnd(text: Buffer, start: number, from: number): number {
  let end = from;
  while (end > start && isUnicodeSpace(codePointAt(text, previousCharacter(text, end)))) {
    end = previousCharacter(text, end);
  }
  return end;
}

function isUnicodeSpace(point: number): boolean {
  if (point < 0x80) return isSpace(point);
  return (
    (point >= 0x2000 && point <= 0x200a) ||
    isOneOf(point, "\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000")
  );
}
