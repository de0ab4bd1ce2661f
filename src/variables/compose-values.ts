/** Escapes and interpolation in a Compose `env_file`. Undefined means that an error was reported. */
import { BACKSLASH, DOLLAR, LEFT_BRACE, SINGLE_QUOTE } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { bufferInput } from "../base/input.js";
import { EXPANDED_LIMIT, VALUE_LIMIT } from "../base/limits.js";
import { type Code, Refusal } from "../base/refusal.js";
import { byteAt, parseDigits } from "../base/text.js";
import { Expander } from "../template/evaluate/expander.js";
import { Scanner } from "../template/syntax/scanner.js";
import { Scope } from "../template/evaluate/scope.js";
import { defaultSyntax } from "../template/syntax/syntax.js";
import type { EnvFile } from "./env-file.js";

const ESCAPE_LETTERS = 'abfnrtv\\"';
const ESCAPED_BYTES = '\x07\b\f\n\r\t\v\\"';

export function unquotedValue(
  file: EnvFile,
  key: string,
  start: number,
  end: number,
): Buffer | undefined {
  return interpolate(file, key, file.text.subarray(start, end), (offset) => start + offset);
}

export function singleQuotedValue(file: EnvFile, start: number, end: number): Buffer {
  const value = new Builder(VALUE_LIMIT);
  for (let i = start; i < end; i++) {
    if (file.text[i]! === BACKSLASH) {
      if (file.text[i + 1]! !== SINGLE_QUOTE) value.addByte(BACKSLASH);
      i++;
    }
    value.addByte(file.text[i]!);
  }
  return value.view();
}

export function doubleQuotedValue(
  file: EnvFile,
  key: string,
  start: number,
  end: number,
): Buffer | undefined {
  const value = new Builder(VALUE_LIMIT);
  for (let index = start; index < end;) index = unescapeNext(file.text, index, end, value);
  if (value.view().includes(0)) {
    file.error(start, "invalid-env-file", `the value of ${key} holds a NUL, which no variable can`);
    return undefined;
  }
  return interpolate(file, key, value.view(), (offset) => {
    if (!file.wouldShowError()) return start;
    // Escapes shift the text, so the place in the file is found by reading up to it again.
    const before = new Builder(VALUE_LIMIT);
    let index = start;
    while (before.length < offset) index = unescapeNext(file.text, index, end, before);
    return index;
  });
}

/** Adds the byte or escape at `index` to `value`, and returns where the next one starts. */
function unescapeNext(text: Buffer, index: number, end: number, value: Builder): number {
  if (text[index]! !== BACKSLASH) {
    value.addByte(text[index]!);
    return index + 1;
  }
  const next = text[index + 1]!;
  const simple = ESCAPE_LETTERS.indexOf(String.fromCharCode(next));
  const isOctal = next === 0x30 && index + 5 <= end;
  const point = isOctal ? parseDigits(text.toString("latin1", index + 2, index + 5), 8) : -1;
  if (point >= 0 && point <= 0xff) {
    value.addCodePoint(point);
    return index + 5;
  }
  if (simple >= 0) {
    value.addByte(ESCAPED_BYTES.charCodeAt(simple));
  } else {
    // `\$` becomes `$$`, which interpolation reads as one `$`.
    value.addByte(next === DOLLAR ? DOLLAR : BACKSLASH);
    value.addByte(next);
  }
  return index + 2;
}

function interpolate(
  file: EnvFile,
  key: string,
  text: Buffer,
  toFileOffset: (offset: number) => number,
): Buffer | undefined {
  if (!text.includes(DOLLAR)) return text;
  const syntax = defaultSyntax();
  syntax.bare = true;
  syntax.compose = true;
  syntax.undefinedMode = file.target.undefinedMode;
  const input = bufferInput(text);
  const result = new Builder(EXPANDED_LIMIT);
  let isWhole = true;
  const error = (offset: number, code: Code, message: string): void => {
    isWhole = false;
    file.error(toFileOffset(offset), code, `in the value of ${key}: ${message}`);
  };
  const expander = new Expander(input, syntax, new Scope(file.target.variables), EXPANDED_LIMIT, {
    unset: (offset, name) => {
      const isBraced = byteAt(text, offset + 1) === LEFT_BRACE;
      error(offset, "undefined-variable", isBraced ? describeUnset(file, name) : BARE_WORD);
    },
    error,
    demand: () => {},
  });
  try {
    new Scanner(input, syntax).run({
      skim: () => false,
      text: (start, end) => result.addRange(text, start, end),
      placeholder: (placeholder) => {
        const value = file.isOverLimit ? undefined : expander.expand(placeholder);
        if (value !== undefined) result.add(value);
      },
      tag: () => {},
      word: () => {},
      error,
      warning: () => {},
    });
  } catch (caught) {
    if (!(caught instanceof Refusal)) throw caught;
    error(0, caught.kind, caught.message);
  }
  return isWhole ? result.view() : undefined;
}

/** The word after a bare `$` is not shown: it may be half a password. */
const BARE_WORD =
  "the word after a $ is not a defined variable; to keep the $, put the value in single quotes";

function describeUnset(file: EnvFile, name: string): string {
  return `undefined variable ${name}${file.wouldShowError() ? file.target.variables.advice(name) : ""}`;
}
