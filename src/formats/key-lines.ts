/** Files with one setting on a line: properties, ini, env, redis.conf and their like. */
import {
  BACKSLASH,
  COLON,
  CR,
  DOUBLE_QUOTE,
  EQUALS,
  HASH,
  isBlank,
  isLineEnd,
  isOneOf,
  LEFT_BRACKET,
  LF,
  RIGHT_BRACKET,
  SINGLE_QUOTE,
} from "../base/ascii.js";
import { nameOf } from "../base/paths.js";
import { byteAt } from "../base/text.js";

/**
 * What the common rules would misread: `properties` has `!` comments and escapes in keys, `env` has
 * quotes that span lines, and in `ssh` a `Match` or `Host` line starts a section.
 */
export type LineDialect = "common" | "properties" | "env" | "ssh";

export type StatementKind = "blank" | "comment" | "section" | "setting";

const FORM_FEED = 0x0c;
const SEMICOLON = 0x3b;

export function dialectOf(path: string): LineDialect {
  const name = nameOf(path);
  if (name.endsWith(".properties")) return "properties";
  if (name.endsWith(".env") || name.startsWith(".env.")) return "env";
  const isSsh = name === "sshd_config" || name === "ssh_config" || path.endsWith(".ssh/config");
  return isSsh || path.includes("sshd_config.d/") || path.includes("ssh_config.d/")
    ? "ssh"
    : "common";
}

/** One line, with those that continue it. */
export class Statement {
  kind: StatementKind = "blank";
  readonly start: number;
  /** Where the indentation ends. */
  textStart = 0;
  /** A setting's key, or a section's name. */
  nameStart = 0;
  nameEnd = 0;
  /** Past the closing quote of an env value, or 0. */
  quoteEnd = 0;
  /** Where its last line end starts, and where that ends. */
  end = 0;
  next = 0;
  /** Whether the file ends in its quotes or after its backslash, so that more text would join it. */
  isOpen = false;

  constructor(bytes: Buffer, start: number, dialect: LineDialect) {
    this.start = start;
    readStatement(bytes, this, dialect);
  }
}

/** @hot */
function readStatement(bytes: Buffer, statement: Statement, dialect: LineDialect): void {
  const textStart = skipGap(bytes, statement.start);
  const first = byteAt(bytes, textStart);
  statement.textStart = textStart;
  statement.end = endOfLine(bytes, textStart);
  if (first === HASH || first === SEMICOLON || (dialect === "properties" && isOneOf(first, "!"))) {
    statement.kind = "comment";
  } else if (statement.end > textStart && !readHeader(bytes, statement)) {
    readSetting(bytes, statement, dialect);
  }
  statement.next = pastLineEnd(bytes, statement.end);
}

/** @hot */
export function endOfLine(bytes: Buffer, start: number): number {
  let index = start;
  while (index < bytes.length && !isLineEnd(bytes[index]!)) index++;
  return index;
}

export function pastLineEnd(bytes: Buffer, end: number): number {
  const isPair = byteAt(bytes, end) === CR && byteAt(bytes, end + 1) === LF;
  return Math.min(bytes.length, end + (isPair ? 2 : 1));
}

export function skipGap(bytes: Buffer, start: number): number {
  let index = start;
  while (isGap(byteAt(bytes, index))) index++;
  return index;
}

function isGap(byte: number): boolean {
  return isBlank(byte) || byte === FORM_FEED;
}

/** `[name]`, with nothing after it but a comment. */
function readHeader(bytes: Buffer, statement: Statement): boolean {
  if (bytes[statement.textStart]! !== LEFT_BRACKET) return false;
  for (let index = statement.textStart; index < statement.end; index++) {
    if (bytes[index]! !== RIGHT_BRACKET) continue;
    const after = skipGap(bytes, index + 1);
    if (after < statement.end && !isOneOf(bytes[after]!, "#;")) continue;
    statement.kind = "section";
    statement.nameStart = statement.textStart + 1;
    statement.nameEnd = index;
    return true;
  }
  return false;
}

function readSetting(bytes: Buffer, statement: Statement, dialect: LineDialect): void {
  statement.kind = "setting";
  readKey(bytes, statement, statement.textStart, dialect);
  const { nameStart, nameEnd } = statement;
  const after = skipGap(bytes, nameEnd);
  const hasSecondWord =
    after < statement.end && !isOneOf(bytes[after]!, dialect === "ssh" ? ":" : "=:");
  if (hasSecondWord && (dialect === "ssh" || nameEnd - nameStart === "export".length)) {
    const word = bytes.toString("latin1", nameStart, nameEnd);
    if (dialect === "ssh" && ["match", "host"].includes(word.toLowerCase())) {
      statement.kind = "section";
      statement.nameEnd = statement.end;
      return;
    }
    if (word === "export" && dialect !== "properties") readKey(bytes, statement, after, dialect);
  }
  if (dialect === "env") readQuotes(bytes, statement);
  while (!statement.isOpen && endsInBackslash(bytes, statement.end)) {
    const next = pastLineEnd(bytes, statement.end);
    if (next === bytes.length) statement.isOpen = true;
    else statement.end = endOfLine(bytes, next);
  }
}

/** @hot */
function readKey(bytes: Buffer, statement: Statement, start: number, dialect: LineDialect): void {
  let index = start;
  while (index < bytes.length) {
    const byte = bytes[index]!;
    if (byte === EQUALS || byte === COLON || isGap(byte) || isLineEnd(byte)) break;
    index++;
    if (byte !== BACKSLASH || dialect !== "properties" || index === bytes.length) continue;
    index = isLineEnd(bytes[index]!) ? skipGap(bytes, pastLineEnd(bytes, index)) : index + 1;
  }
  statement.nameStart = start;
  statement.nameEnd = index;
}

function readQuotes(bytes: Buffer, statement: Statement): void {
  const separator = skipGap(bytes, statement.nameEnd);
  if (!isOneOf(byteAt(bytes, separator), "=:")) return;
  const opening = skipGap(bytes, separator + 1);
  const quote = byteAt(bytes, opening);
  if (quote !== DOUBLE_QUOTE && quote !== SINGLE_QUOTE) return;
  let index = opening + 1;
  while (index < bytes.length && bytes[index]! !== quote) {
    index += quote === DOUBLE_QUOTE && bytes[index]! === BACKSLASH ? 2 : 1;
  }
  statement.isOpen = index >= bytes.length;
  statement.quoteEnd = Math.min(index + 1, bytes.length);
  statement.end = endOfLine(bytes, statement.quoteEnd);
}

/** Of a run of backslashes, each pair is one that is text. */
function endsInBackslash(bytes: Buffer, end: number): boolean {
  let start = end;
  while (byteAt(bytes, start - 1) === BACKSLASH) start--;
  return (end - start) % 2 === 1;
}
