/** Escapes and interpolation in a Compose `env_file`. Undefined means that an error was reported. */
import { BACKSLASH, DOLLAR, LEFT_BRACE, SINGLE_QUOTE } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { bufferInput } from "../base/input.js";
import { EXPANDED_LIMIT, VALUE_LIMIT } from "../base/limits.js";
import { type Code, Refusal } from "../base/refusal.js";
import { byteAt, NO_BYTES, parseDigits } from "../base/text.js";
import { Expander } from "../template/evaluate/expander.js";
import { Listener } from "../template/evaluate/listener.js";
import { ScopeNames } from "../template/evaluate/scope-names.js";
import { Scope } from "../template/evaluate/scope.js";
import { codeOfFailure, describeFailure } from "../template/syntax/failure-text.js";
import { spellName } from "../template/syntax/names.js";
import { Failure, NO_NODE, Placeholder, Text } from "../template/syntax/nodes.js";
import { Parser, type TagSyntax } from "../template/syntax/parser.js";
import { Scanner } from "../template/syntax/scanner.js";
import { defaultSyntax } from "../template/syntax/syntax.js";
import type { EnvFile } from "./env-file.js";
import { OVERRIDE_RANK } from "./variable.js";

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
  // An env file holds no other program's placeholders, so its defaults and its `$$` always count.
  const mode = file.target.undefinedMode;
  syntax.undefinedMode = mode === "ignore" ? "keep" : mode;
  const input = bufferInput(text);
  const { variables } = file.target;
  let buildsOnItself = false;
  const get = (name: string): Buffer | undefined => {
    if (name === key) buildsOnItself = true;
    return variables.get(name);
  };
  const scope = new Scope({ ...variables, get });
  const listener = new ValueListener(file, key, text, toFileOffset);
  const expander = new Expander(input, syntax, scope, EXPANDED_LIMIT, listener);
  const scanner = new Scanner(
    new Parser(input, syntax, new ScopeNames(input, syntax, scope), noTags),
  );
  const result = new Builder(EXPANDED_LIMIT);
  try {
    for (let node = scanner.next(); node !== NO_NODE; node = scanner.next()) {
      if (node instanceof Text) result.addRange(text, node.start, node.end);
      else if (node instanceof Failure)
        listener.error(node.start, codeOfFailure(node), describeFailure(node, syntax));
      else if (node instanceof Placeholder && !file.isOverLimit)
        result.add(expander.expand(node) ?? NO_BYTES);
    }
  } catch (caught) {
    if (!(caught instanceof Refusal)) throw caught;
    listener.error(0, caught.kind, caught.message);
  }
  if (listener.hasFailed) return undefined;
  if (buildsOnItself) warnIfIgnored(file, key, result.view(), toFileOffset(0));
  return result.view();
}

/** `PATH=/opt/bin:$PATH`, which the environment's own PATH wins over. `A=${A:-x}` gives what wins. */
function warnIfIgnored(file: EnvFile, key: string, value: Buffer, offset: number): void {
  const winner = file.target.stronger(key);
  if (winner === undefined || Buffer.compare(value, file.target.variables.get(key)!) === 0) return;
  const { label, rank } = winner.origin;
  const problem = `this value builds on ${key}, but is ignored, since ${key} from ${label} wins`;
  const override = rank < OVERRIDE_RANK ? "add --override, or " : "";
  const fix = `${override}move the line to --export '${key}=...\${${key}}...'`;
  file.report.warnAt(file.document, offset, "hidden-value", `${problem}; ${fix}`);
}

function noTags(): TagSyntax[] {
  return [];
}

/** The word after a bare `$` is not shown: it may be half a password. */
const BARE_WORD =
  "the word after a $ is not a defined variable; to keep the $, put the value in single quotes";

/** Reports the faults in one value at their place in the file. */
class ValueListener extends Listener {
  hasFailed = false;
  private readonly file: EnvFile;
  private readonly key: string;
  private readonly text: Buffer;
  private readonly toFileOffset: (offset: number) => number;

  constructor(file: EnvFile, key: string, text: Buffer, toFileOffset: (offset: number) => number) {
    super();
    this.file = file;
    this.key = key;
    this.text = text;
    this.toFileOffset = toFileOffset;
  }

  override unset(offset: number, name: string, _hint: string): void {
    const { file } = this;
    const isBraced = byteAt(this.text, offset + 1) === LEFT_BRACE;
    const advice = isBraced && file.wouldShowError() ? file.target.variables.advice(name) : "";
    const message = isBraced ? `undefined variable ${spellName(name)}${advice}` : BARE_WORD;
    this.error(offset, "undefined-variable", message);
  }

  override error(offset: number, code: Code, message: string): void {
    const { toFileOffset } = this;
    this.hasFailed = true;
    this.file.error(toFileOffset(offset), code, `in the value of ${this.key}: ${message}`);
  }
}
