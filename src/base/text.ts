/**
 * Paths, arguments and variables are bytes to the kernel, and need not be UTF-8. So every string in
 * this program is a byte string: one character for each byte, as in Latin-1. Real Unicode strings
 * exist only at the edges (npm packages and the library API), through `toUnicode` and `fromUnicode`.
 *
 * The default path uses no regular expression and no `String.replace`: in the native build either
 * one starts the embedded JavaScript engine, which costs more than a whole run.
 */
import { isBlank, isOneOf, isSpace, isUpper } from "./ascii.js";

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function toBytes(text: string): Buffer {
  return Buffer.from(text, "latin1");
}

export function toText(bytes: Buffer): string {
  return bytes.toString("latin1");
}

export function toUnicode(text: string): string {
  return toBytes(text).toString("utf8");
}

export function fromUnicode(unicode: string): string {
  return toText(Buffer.from(unicode, "utf8"));
}

/** The byte at `index`, or -1 outside the text. */
export function codeAt(text: string, index: number): number {
  return index >= 0 && index < text.length ? text.charCodeAt(index) : -1;
}

/** The byte at `index`, or -1 outside the buffer, where the native build would abort. */
export function byteAt(bytes: Buffer, index: number): number {
  return index >= 0 && index < bytes.length ? bytes[index]! : -1;
}

export function everyCode(text: string, test: (code: number) => boolean): boolean {
  for (let i = 0; i < text.length; i++) {
    if (!test(text.charCodeAt(i))) return false;
  }
  return true;
}

export function containsAny(text: string, characters: string): boolean {
  return !everyCode(text, (code) => !characters.includes(String.fromCharCode(code)));
}

/** Drops spaces and tabs at both ends. `String.trim` would also take 0xA0, half of a character. */
export function trimBlanks(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Where the first of `characters` is, or the text's length if it has none. */
export function indexOfAny(text: string, characters: string): number {
  let index = 0;
  while (index < text.length && !isOneOf(text.charCodeAt(index), characters)) index++;
  return index;
}

/** `toLowerCase` would also change the bytes of other characters. */
export function lowerAscii(text: string): string {
  if (text.toLowerCase() === text) return text;
  let lower = "";
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    lower += String.fromCharCode(isUpper(code) ? code + 0x20 : code);
  }
  return lower;
}

/** Splits at runs of white space. */
export function wordsOf(line: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let i = 0; i <= line.length; i++) {
    if (i < line.length && !isSpace(line.charCodeAt(i))) continue;
    if (i > start) words.push(line.slice(start, i));
    start = i + 1;
  }
  return words;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** `value` as `width` upper-case hexadecimal digits. */
export function hex(value: number, width: number): string {
  let digits = "";
  for (let shift = (width - 1) * 4; shift >= 0; shift -= 4) {
    digits += "0123456789ABCDEF".charAt((value >> shift) & 15);
  }
  return digits;
}

/** The value of unsigned digits in a base up to 16, or -1 for anything else. */
export function parseDigits(text: string, base: number): number {
  if (text === "") return -1;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = "0123456789abcdef".indexOf(text.charAt(i).toLowerCase());
    if (digit < 0 || digit >= base) return -1;
    value = value * base + digit;
  }
  return value;
}
