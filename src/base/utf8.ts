/** Characters in bytes that are usually UTF-8. A byte that is not counts as one character. */
import { byteAt } from "./text.js";

/** `codePointAt` gives this plus the byte for a byte that is not UTF-8. */
export const INVALID_BYTE = 0x110000;

export function characterLength(bytes: Buffer, index: number): number {
  const lead = bytes[index]!;
  if (lead < 0xc2 || lead > 0xf4) return 1;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // These bounds rule out overlong forms, surrogates and anything past U+10FFFF.
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  const second = byteAt(bytes, index + 1);
  if (second < low || second > high) return 1;
  for (let i = 2; i < length; i++) {
    if (!isContinuation(byteAt(bytes, index + i))) return 1;
  }
  return length;
}

export function codePointAt(bytes: Buffer, index: number): number {
  const lead = bytes[index]!;
  if (lead < 0x80) return lead;
  const length = characterLength(bytes, index);
  return length === 1 ? INVALID_BYTE + lead : decodeSequence(bytes, index, length);
}

export function decodeSequence(bytes: Buffer, index: number, length: number): number {
  let point = bytes[index]! & (0x7f >> length);
  for (let i = 1; i < length; i++) point = (point << 6) | (bytes[index + i]! & 0x3f);
  return point;
}

/** Where the character that ends at `index` starts. */
export function previousCharacter(bytes: Buffer, index: number): number {
  for (let length = 2; length <= 4 && length <= index; length++) {
    if (characterLength(bytes, index - length) === length) return index - length;
  }
  return index - 1;
}

export function countCharacters(bytes: Buffer): number {
  let count = 0;
  for (let i = 0; i < bytes.length; i += characterLength(bytes, i)) count++;
  return count;
}

/** The index `count` characters on from `start`, or the end. */
export function skipCharacters(bytes: Buffer, start: number, count: number): number {
  let index = start;
  for (let i = 0; i < count && index < bytes.length; i++) index += characterLength(bytes, index);
  return index;
}

/** The index of the first character that passes `test`, or -1. */
export function findCharacter(bytes: Buffer, test: (point: number) => boolean): number {
  for (let i = 0; i < bytes.length; i += characterLength(bytes, i)) {
    if (test(codePointAt(bytes, i))) return i;
  }
  return -1;
}

export function isUtf8(bytes: Buffer): boolean {
  return findCharacter(bytes, (point) => point >= INVALID_BYTE) < 0;
}

export function isContinuation(byte: number): boolean {
  return byte >= 0x80 && byte <= 0xbf;
}

/** The byte offset of a UTF-16 index, which is how JavaScript packages give positions. */
export function offsetOfUnit(bytes: Buffer, unit: number): number {
  let index = 0;
  for (
    let units = 0;
    units < unit && index < bytes.length;
    index += characterLength(bytes, index)
  ) {
    units += characterLength(bytes, index) === 4 ? 2 : 1;
  }
  return index;
}
