/** Case changes one character for one, as in bash: a sharp s stays what it is. */
import { isLetter, isUpper } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { VALUE_LIMIT } from "../../base/limits.js";
import { characterLength, codePointAt, INVALID_BYTE } from "../../base/utf8.js";

const CASE_BIT = 0x20;
const DOTTED_CAPITAL_I = 0x130;

export function toUpper(point: number): number {
  if (point < 0x80) return isLetter(point) ? point & ~CASE_BIT : point;
  return point >= INVALID_BYTE ? point : singlePoint(toString(point).toUpperCase(), point);
}

export function toLower(point: number): number {
  if (point < 0x80) return isUpper(point) ? point | CASE_BIT : point;
  if (point === DOTTED_CAPITAL_I) return 0x69;
  return point >= INVALID_BYTE ? point : singlePoint(toString(point).toLowerCase(), point);
}

/** Changes the first `count` characters. */
export function changeCase(
  value: Buffer,
  count: number,
  change: (point: number) => number,
): Buffer {
  const result = new Builder(VALUE_LIMIT);
  let index = 0;
  for (let done = 0; done < count && index < value.length; done++) {
    const point = codePointAt(value, index);
    if (point >= INVALID_BYTE) result.addByte(value[index]!);
    else result.addCodePoint(change(point));
    index += characterLength(value, index);
  }
  result.addRange(value, index, value.length);
  return result.view();
}

function toString(point: number): string {
  const character = new Builder(VALUE_LIMIT);
  character.addCodePoint(point);
  return character.view().toString("utf8");
}

function singlePoint(changed: string, original: number): number {
  const bytes = Buffer.from(changed, "utf8");
  return characterLength(bytes, 0) === bytes.length ? codePointAt(bytes, 0) : original;
}
