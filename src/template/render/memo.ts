import { BACKSLASH, DOLLAR, isNamePart, LEFT_BRACE } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import type { Output } from "../../base/output.js";
import { hasCustomDelimiters, type Syntax } from "../syntax/syntax.js";

const LONGEST_KEY = 200;
const LONGEST_VALUE = 1024;
const MOST_ENTRIES = 2048;
/** Just over 1, so that a hash of any key keeps every byte within a double's precision. */
const HASH_FACTOR = 1.0123456789;

interface Entry {
  readonly key: Buffer;
  readonly value: Buffer;
}

/**
 * The results of placeholders that were seen before, by their text. Templates repeat themselves, so
 * most placeholders need neither parsing nor evaluating. It guesses where one ends, and only a
 * guess that the parser has confirmed is ever stored.
 */
export class Memo {
  /** False if placeholders can start with two different bytes, of which it would seek only one. */
  readonly isUsable: boolean;
  /** After `replay`: the offset up to which the input has been written. */
  written = 0;
  private readonly entries = new Map<number, Entry>();
  private readonly trigger: number;
  private readonly closer: number;
  private readonly openerLength: number;
  private readonly closerLength: number;
  private readonly hasWords: boolean;
  private readonly hasBackslashes: boolean;

  constructor(syntax: Syntax) {
    this.trigger = syntax.opener.charCodeAt(0);
    this.closer = syntax.closer.charCodeAt(0);
    this.openerLength = syntax.opener.length;
    this.closerLength = syntax.closer.length;
    this.hasWords = !hasCustomDelimiters(syntax);
    this.hasBackslashes = syntax.escape === "backslash";
    this.isUsable = !syntax.bare || this.trigger === DOLLAR;
  }

  /** The bytes from `start` up to `end` give `value`, wherever they stand. */
  remember(input: Input, start: number, end: number, value: Buffer): void {
    if (
      end - start > LONGEST_KEY ||
      value.length > LONGEST_VALUE ||
      this.entries.size >= MOST_ENTRIES
    )
      return;
    const key = input.slice(start, end);
    this.entries.set(hashOf(key, 0, key.length), { key, value });
  }

  /**
   * Writes the input from `textStart` on, as far as its window holds only known placeholders. There
   * is no trigger before `from`. Sets `written`, and returns the first unknown trigger's offset or
   * the window's end.
   */
  replay(input: Input, textStart: number, from: number, output: Output): number {
    const { entries, trigger, closer, openerLength, closerLength, hasWords, hasBackslashes } = this;
    const base = input.windowStart;
    const bytes = input.window.subarray(0, input.windowEnd - base);
    let written = textStart - base;
    let index = bytes.indexOf(trigger, from - base);
    // Nearly all of a run's time is spent here, so this keeps to local variables.
    while (index >= 0) {
      if (hasBackslashes && (index === 0 || bytes[index - 1]! === BACKSLASH)) break;
      if (index + 1 === bytes.length) break;
      const next = bytes[index + 1]!;
      const isWord = hasWords && isNamePart(next);
      // As in `$(` or `\.php$ `, which are always text. A NUL may be UTF-16, which the scanner reports.
      if (hasWords && !isWord && next !== LEFT_BRACE && next !== DOLLAR && next !== 0) {
        index = bytes.indexOf(trigger, index + 1);
        continue;
      }
      const end = isWord
        ? endOfWord(bytes, index + 1)
        : endAtCloser(bytes, index + openerLength, closer) + closerLength;
      if (end >= bytes.length) break;
      const entry = entries.get(hashOf(bytes, index, end));
      if (entry === undefined || !holds(bytes, index, end, entry.key)) break;
      output.write(bytes, written, index);
      output.write(entry.value, 0, entry.value.length);
      written = end;
      index = bytes.indexOf(trigger, end);
    }
    this.written = base + written;
    return base + (index < 0 ? bytes.length : index);
  }
}

function endOfWord(bytes: Buffer, start: number): number {
  let end = start;
  while (end < bytes.length && isNamePart(bytes[end]!)) end++;
  return end;
}

function endAtCloser(bytes: Buffer, start: number, closer: number): number {
  for (let end = start; end < bytes.length && end - start < LONGEST_KEY; end++) {
    if (bytes[end]! === closer) return end;
  }
  return bytes.length;
}

function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let i = start; i < end; i++) hash = hash * HASH_FACTOR + bytes[i]!;
  return hash;
}

function holds(bytes: Buffer, start: number, end: number, key: Buffer): boolean {
  if (end - start !== key.length) return false;
  for (let i = 0; i < key.length; i++) {
    if (bytes[start + i]! !== key[i]!) return false;
  }
  return true;
}
