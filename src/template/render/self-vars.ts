/** `--self-vars`: pairs such as `"*name": "value"` in a template, which need not be valid JSON. */
import { BACKSLASH, DOUBLE_QUOTE, isNamePart, isOneOf, isSpace } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import type { Input } from "../../base/input.js";
import { VALUE_LIMIT } from "../../base/limits.js";
import { parseDigits, toBytes } from "../../base/text.js";
import { joinSurrogates } from "../../base/utf16.js";
import { Cursor } from "../syntax/cursor.js";
import type { Scope } from "../evaluate/scope.js";

export function readSelfVariables(input: Input, mark: string, scope: Scope): void {
  const cursor = new Cursor(input);
  while (cursor.peek() >= 0) {
    const isQuote = cursor.peek() === DOUBLE_QUOTE;
    cursor.offset++;
    if (!isQuote || !cursor.skip(mark)) continue;
    const name = cursor.readName();
    if (name === "" || !cursor.skip('"')) continue;
    cursor.skipWhile(isSpace);
    if (!cursor.skip(":")) continue;
    cursor.skipWhile(isSpace);
    const value = cursor.skip('"') ? readString(cursor) : readScalar(cursor);
    if (value !== undefined) scope.fallbacks.set(name, { value });
  }
}

/** A number, `true` or the like, as typed. */
function readScalar(cursor: Cursor): Buffer | undefined {
  const text = cursor.readWhile((byte) => isNamePart(byte) || isOneOf(byte, "+-."));
  return text === "" ? undefined : toBytes(text);
}

function readString(cursor: Cursor): Buffer | undefined {
  const value = new Builder(VALUE_LIMIT);
  while (!cursor.skip('"')) {
    const byte = cursor.peek();
    if (byte < 0) return undefined;
    const escaped = byte === BACKSLASH ? readEscape(cursor) : -1;
    if (escaped >= 0) {
      value.addCodePoint(escaped);
    } else {
      value.addByte(byte);
      cursor.offset++;
    }
  }
  return value.view();
}

/** The code point of the JSON escape at the cursor, or -1 if it is none. */
function readEscape(cursor: Cursor): number {
  const index = '"\\/bfnrt'.indexOf(String.fromCharCode(cursor.input.at(cursor.offset + 1) & 0xff));
  if (index >= 0) {
    cursor.offset += 2;
    return '"\\/\b\f\n\r\t'.charCodeAt(index);
  }
  const unit = peekUnit(cursor);
  if (unit < 0) return -1;
  cursor.offset += 6;
  const next = unit >= 0xd800 && unit < 0xdc00 ? peekUnit(cursor) : -1;
  if (next < 0xdc00 || next >= 0xe000) return unit;
  cursor.offset += 6;
  return joinSurrogates(unit, next);
}

function peekUnit(cursor: Cursor): number {
  if (!cursor.sees("\\u") || cursor.offset + 6 > cursor.input.size) return -1;
  return parseDigits(cursor.input.text(cursor.offset + 2, cursor.offset + 6), 16);
}
