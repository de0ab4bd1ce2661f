import { BACKSLASH, isLineEnd } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { OUTPUT_LIMIT } from "../../base/limits.js";
import { parseDigits, toText } from "../../base/text.js";
import { joinSurrogates } from "../../base/utf16.js";
import { characterLength, codePointAt, INVALID_BYTE } from "../../base/utf8.js";
import { pastLineEnd, skipGap } from "../../formats/key-lines.js";
import type { Line } from "./line.js";
import { Shape } from "./shape.js";

/** Java's properties: keys have escapes, and no key is a list. */
export class Properties extends Shape {
  override keyOf(bytes: Buffer, line: Line): string {
    return readPropertiesKey(bytes, line);
  }

  override isOneSetting(_bytes: Buffer, _found: Line[]): boolean {
    return true;
  }

  override foldKey(key: string): string {
    return key;
  }
}

/** As Java reads it, where a byte that is not UTF-8 is Latin-1. */
function readPropertiesKey(bytes: Buffer, line: Line): string {
  let index = line.nameStart;
  while (index < line.nameEnd && bytes[index]! !== BACKSLASH && bytes[index]! < 0x80) index++;
  if (index === line.nameEnd) return bytes.toString("latin1", line.nameStart, index);
  const key = new Builder(OUTPUT_LIMIT);
  key.addRange(bytes, line.nameStart, index);
  while (index < line.nameEnd) {
    const unit = unitAt(bytes, index);
    if (unit >= 0) {
      const low = unit >> 10 === 0xd800 >> 10 ? unitAt(bytes, index + 6) : -1;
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
    const letter = isEscaped ? "tnrf".indexOf(bytes.toString("latin1", index, index + 1)) : -1;
    key.addCodePoint(
      letter >= 0 ? "\t\n\r\f".charCodeAt(letter) : codePointAt(bytes, index) % INVALID_BYTE,
    );
    index += characterLength(bytes, index);
  }
  return toText(key.view());
}

/** The number in a `\uXXXX` at `index`, or -1. */
function unitAt(bytes: Buffer, index: number): number {
  if (index + 6 > bytes.length || bytes.toString("latin1", index, index + 2) !== "\\u") return -1;
  return parseDigits(bytes.toString("latin1", index + 2, index + 6), 16);
}
