/** Splitting text into arguments, as both a CMD and the `words` filter do. */
import { BACKSLASH, DOUBLE_QUOTE, isLineEnd, isSpace, SINGLE_QUOTE } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { bufferInput, type Input } from "../../base/input.js";
import { VALUE_LIMIT } from "../../base/limits.js";
import { toText } from "../../base/text.js";
import { labelOf } from "../evaluate/expander.js";
import type { Placeholder } from "../syntax/nodes.js";
import type { Template } from "./template.js";

const NO_QUOTE = 0;

export function endsInWords(placeholder: Placeholder): boolean {
  const { filters } = placeholder;
  return filters.length > 0 && filters[filters.length - 1]!.filter.name === "words";
}

/** The arguments in a placeholder's value. An unclosed quote is reported. */
export function splitWords(template: Template, placeholder: Placeholder, value: Buffer): string[] {
  const splitter = new WordSplitter();
  splitter.read(bufferInput(value), 0, value.length);
  splitter.endWord();
  if (splitter.isInQuotes()) {
    const message = `${labelOf(placeholder)}: a quote in it is not closed`;
    template.error(placeholder.start, "invalid-value", message);
  }
  return splitter.words;
}

/**
 * White space ends a word, and quotes group. A backslash is text, but for `\"` and `\\` in double
 * quotes, and before a line end outside quotes, where it continues the line.
 */
export class WordSplitter {
  words: string[] = [];
  /** While this is off, only the quotes are followed. */
  isActive = true;
  /** Whether a word has begun, if only with quotes or an empty value. */
  isInWord = false;
  quoteStart = 0;
  private quote = NO_QUOTE;
  private readonly word = new Builder(VALUE_LIMIT);

  isInQuotes(): boolean {
    return this.quote !== NO_QUOTE;
  }

  /** Reads up to `end`, or on to the end of single quotes, in which nothing counts. Returns where it stopped. */
  read(input: Input, start: number, end: number): number {
    let offset = start;
    while (offset < end || (this.quote === SINGLE_QUOTE && offset < input.size)) {
      offset = this.isInQuotes() ? this.readQuoted(input, offset) : this.readBare(input, offset);
    }
    return offset;
  }

  /** Adds to the word, whatever the bytes are. */
  add(bytes: Buffer): void {
    this.isInWord = true;
    this.word.add(bytes);
  }

  endWord(): void {
    if (this.isInWord) this.words.push(toText(this.word.view()));
    this.isInWord = false;
    this.word.clear();
  }

  /** White space outside quotes. */
  space(_byte: number): void {
    this.endWord();
  }

  /** A byte of a word's own text. */
  addByte(byte: number): void {
    this.isInWord = true;
    this.word.addByte(byte);
  }

  /** Sees each byte that is text outside quotes, even while nothing is added. */
  protected checkBare(_byte: number, _offset: number): void {}

  private readBare(input: Input, offset: number): number {
    const byte = input.at(offset);
    if (byte === BACKSLASH && isLineEnd(input.at(offset + 1)))
      return offset + (input.matches(offset + 1, "\r\n") ? 3 : 2);
    if (byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE) {
      this.quote = byte;
      this.quoteStart = offset;
      if (this.isActive) this.isInWord = true;
    } else if (isSpace(byte)) {
      if (this.isActive) this.space(byte);
    } else {
      this.checkBare(byte, offset);
      if (this.isActive) this.addByte(byte);
    }
    return offset + 1;
  }

  private readQuoted(input: Input, offset: number): number {
    const byte = input.at(offset);
    if (byte === this.quote) {
      this.quote = NO_QUOTE;
      return offset + 1;
    }
    const next = input.at(offset + 1);
    const isEscape =
      this.quote === DOUBLE_QUOTE &&
      byte === BACKSLASH &&
      (next === DOUBLE_QUOTE || next === BACKSLASH);
    if (this.isActive) this.addByte(isEscape ? next : byte);
    return offset + (isEscape ? 2 : 1);
  }
}
