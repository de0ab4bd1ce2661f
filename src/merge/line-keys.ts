/** When two lines name the same thing. */
import { BACKSLASH, isLineEnd } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { OUTPUT_LIMIT } from "../base/limits.js";
import { lowerAscii, parseDigits, toText, trimBlanks } from "../base/text.js";
import { joinSurrogates } from "../base/utf16.js";
import { characterLength, codePointAt, INVALID_BYTE } from "../base/utf8.js";
import { type LineDialect, pastLineEnd, skipGap, type Statement } from "../formats/key-lines.js";
import type { TextFile } from "./text-file.js";

/** A setting's key or a section's name, the same for every spelling of it. */
export function keyOf(file: TextFile, line: Statement, dialect: LineDialect): string {
  const name = file.text(line.nameStart, line.nameEnd);
  if (line.kind === "section") return trimBlanks(name);
  if (dialect === "ssh") return lowerAscii(name);
  return dialect === "properties" ? readPropertiesKey(file, line) : name;
}

/** The text before a line's `=`, or "" if it has none or a colon comes first. */
export function wordsBeforeEquals(file: TextFile, line: Statement): string {
  const text = file.text(line.nameStart, line.end);
  const words = trimBlanks(text.slice(0, Math.max(0, text.indexOf("="))));
  return words.includes(":") ? "" : words;
}

/** As Java reads it, where a byte that is not UTF-8 is Latin-1. */
function readPropertiesKey(file: TextFile, line: Statement): string {
  const { bytes } = file;
  let index = line.nameStart;
  while (index < line.nameEnd && bytes[index]! !== BACKSLASH && bytes[index]! < 0x80) index++;
  if (index === line.nameEnd) return file.text(line.nameStart, index);
  const key = new Builder(OUTPUT_LIMIT);
  key.addRange(bytes, line.nameStart, index);
  while (index < line.nameEnd) {
    const unit = unitAt(file, index);
    if (unit >= 0) {
      const low = unit >> 10 === 0xd800 >> 10 ? unitAt(file, index + 6) : -1;
      key.addCodePoint(low >= 0xdc00 ? joinSurrogates(unit, low) : unit);
      index += low >= 0xdc00 ? 12 : 6;
      continue;
    }
    const isEscaped = bytes[index]! === BACKSLASH;
    if (isEscaped) index++;
    if (index === line.nameEnd) break;
    if (isLineEnd(bytes[index]!)) {
      index = skipGap(bytes, pastLineEnd(bytes, index));
      continue;
    }
    const letter = isEscaped ? "tnrf".indexOf(file.text(index, index + 1)) : -1;
    key.addCodePoint(
      letter >= 0 ? "\t\n\r\f".charCodeAt(letter) : codePointAt(bytes, index) % INVALID_BYTE,
    );
    index += characterLength(bytes, index);
  }
  return toText(key.view());
}

/** The number in a `\uXXXX` at `index`, or -1. */
function unitAt(file: TextFile, index: number): number {
  if (index + 6 > file.bytes.length || file.text(index, index + 2) !== "\\u") return -1;
  return parseDigits(file.text(index + 2, index + 6), 16);
}
