/** How each format spells arbitrary text. The filters and `--auto-escape` share these. */
import {
  BACKSLASH,
  BANG,
  CR,
  DOUBLE_QUOTE,
  isControl,
  isDigit,
  isLetter,
  isOneOf,
  LF,
  SINGLE_QUOTE,
  SPACE,
  TAB,
} from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { VALUE_LIMIT } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { hex } from "../../base/text.js";
import { characterLength, codePointAt, INVALID_BYTE } from "../../base/utf8.js";

/** How to write a character, or "" to write it as it is. It may refuse. */
export type Spelling = (point: number) => string;

/** @hot */
export function respell(value: Buffer, quote: string, spell: Spelling): Buffer {
  const result = new Builder(VALUE_LIMIT);
  result.addText(quote);
  let copied = 0;
  let next = 0;
  for (let i = 0; i < value.length; i = next) {
    const byte = value[i]!;
    next = i + (byte < 0x80 ? 1 : characterLength(value, i));
    const spelled = spell(byte < 0x80 ? byte : codePointAt(value, i));
    if (spelled === "") continue;
    result.addRange(value, copied, i);
    result.addText(spelled);
    copied = next;
  }
  result.addRange(value, copied, value.length);
  result.addText(quote);
  return result.view();
}

/** The double-quoted string that JSON, YAML and TOML have in common. */
export function spellInString(point: number): string {
  requireUtf8(point);
  if (point === DOUBLE_QUOTE || point === BACKSLASH) return backslashed(point);
  if (point === LF) return "\\n";
  if (point === CR) return "\\r";
  if (point === TAB) return "\\t";
  if (point === 0x08) return "\\b";
  if (point === 0x0c) return "\\f";
  return isUnprintable(point) ? unitEscape(point) : "";
}

/** Inside `<script>`, `</script` and `<!--` mean something to HTML even in a string. */
export function spellInScript(point: number): string {
  return isOneOf(point, "<>&'") ? unitEscape(point) : spellInString(point);
}

/** Only ASCII, which Java reads the same from Latin-1 and from UTF-8. */
export function spellInProperties(point: number): string {
  requireUtf8(point);
  if (point === DOUBLE_QUOTE) return "";
  if (point < 0x7f && point !== 0x08) return spellInString(point);
  if (point < 0x10000) return unitEscape(point);
  return unitEscape(0xd800 + ((point - 0x10000) >> 10)) + unitEscape(0xdc00 + (point & 0x3ff));
}

/** What some reader refuses, drops or takes for a line end, if it is written as it is. */
export function isUnprintable(point: number): boolean {
  if (point < 0x2028) return isControl(point);
  return (
    point <= 0x2029 ||
    point === 0xfeff ||
    point === 0xfffe ||
    point === 0xffff ||
    point >= INVALID_BYTE
  );
}

export function spellInShell(point: number): string {
  refuseNul(point, "a shell word");
  return point === SINGLE_QUOTE ? "'\\''" : "";
}

/** csh reads `!` and a line end even in single quotes, and some builds a backslash too. */
export function spellInCsh(point: number): string {
  if (point === BANG || point === BACKSLASH) return `'${backslashed(point)}'`;
  return point === LF ? "\\\n" : spellInShell(point);
}

export function spellInSql(point: number): string {
  refuseNul(point, "an SQL string");
  return point === SINGLE_QUOTE ? "''" : "";
}

/** A doubled quote cannot end the string, whichever way NO_BACKSLASH_ESCAPES is set. */
export function spellInMysql(point: number): string {
  if (point === BACKSLASH) return "\\\\";
  if (point === 0) return "\\0";
  if (point === LF) return "\\n";
  if (point === CR) return "\\r";
  return point === 0x1a ? "\\Z" : spellInSql(point);
}

/** In single quotes PHP reads no `$`, and takes every other byte as it is. */
export function spellInPhp(point: number): string {
  return point === SINGLE_QUOTE || point === BACKSLASH ? backslashed(point) : "";
}

export function spellInRegex(point: number): string {
  if (point === LF) return "\\n";
  if (point === CR) return "\\r";
  return isOneOf(point, "\\^$.|?*+()[]{}") ? backslashed(point) : "";
}

export function spellInHtml(point: number): string {
  if (point === SINGLE_QUOTE) return "&#39;";
  if (point === DOUBLE_QUOTE) return "&quot;";
  return point === 0x26 ? "&amp;" : point === 0x3c ? "&lt;" : point === 0x3e ? "&gt;" : "";
}

/** Good in text and in attributes, where a reader would turn a tab or line end into a space. */
export function spellInXml(point: number): string {
  requireUtf8(point);
  if (point === TAB || point === LF || point === CR) return `&#${point};`;
  if (point < SPACE || point === 0xfffe || point === 0xffff) {
    throw new Refusal(
      "invalid-value",
      "XML cannot hold one of its control characters; use | base64",
    );
  }
  return point === SINGLE_QUOTE ? "&apos;" : spellInHtml(point);
}

export function percentEncode(value: Buffer): Buffer {
  const result = new Builder(VALUE_LIMIT);
  for (let i = 0; i < value.length; i++) {
    const byte = value[i]!;
    if (isLetter(byte) || isDigit(byte) || isOneOf(byte, "-._~")) result.addByte(byte);
    else result.addText(`%${hex(byte, 2)}`);
  }
  return result.view();
}

function backslashed(point: number): string {
  return `\\${String.fromCharCode(point)}`;
}

function unitEscape(unit: number): string {
  return `\\u${hex(unit, 4).toLowerCase()}`;
}

function requireUtf8(point: number): void {
  if (point >= INVALID_BYTE)
    throw new Refusal("invalid-value", "it is not UTF-8 text; use | base64");
}

function refuseNul(point: number, place: string): void {
  if (point === 0)
    throw new Refusal("invalid-value", `${place} cannot hold its NUL byte; use | base64`);
}
