/**
 * JSON as nodes that know where they stand in the bytes. `JSON.parse` would round numbers, hide
 * duplicate keys and give no positions. Bytes that are not UTF-8 pass through a string unchanged.
 */
import {
  BACKSLASH,
  COLON,
  COMMA,
  CR,
  DOUBLE_QUOTE,
  isDigit,
  isLineEnd,
  LEFT_BRACE,
  LEFT_BRACKET,
  LF,
  MINUS,
  RIGHT_BRACE,
  RIGHT_BRACKET,
  SLASH,
  SPACE,
  STAR,
  TAB,
} from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { NESTING_LIMIT, nestingMessage, VALUE_LIMIT } from "../base/limits.js";
import { type Code, Refusal } from "../base/refusal.js";
import { byteAt, parseDigits, toText } from "../base/text.js";
import { joinSurrogates } from "../base/utf16.js";

/** `jsonc` also has both kinds of comment, and a comma after the last item. */
export type JsonDialect = "json" | "jsonc";

export type JsonKind = "object" | "array" | "string" | "number" | "boolean" | "null";

const NO_CHILDREN: JsonNode[] = [];

export class JsonNode {
  readonly kind: JsonKind;
  /** The value is the bytes from `start` up to `end`, with its quotes or brackets. */
  readonly start: number;
  readonly end: number;
  /** A string decoded, any other scalar as typed, and "" for an object or array. */
  readonly text: string;
  /** An array's items or an object's members, in order. */
  readonly children: JsonNode[];
  /** A member's decoded key, and its span with the quotes. Elsewhere the span is at -1. */
  key = "";
  keyStart = -1;
  keyEnd = -1;
  /** Where the comma after this item or member is, or -1. */
  comma = -1;

  constructor(kind: JsonKind, start: number, end: number, text: string, children: JsonNode[]) {
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.text = text;
    this.children = children;
  }

  isScalar(): boolean {
    return this.kind !== "object" && this.kind !== "array";
  }
}

export type JsonFault = "syntax" | "duplicate" | "depth";

/** Its message holds nothing of the text, not even a key. */
export class JsonRefusal extends Refusal {
  readonly fault: JsonFault;
  readonly offset: number;
  /** The key that is there twice, for a caller to whom keys are names. */
  key = "";

  constructor(fault: JsonFault, offset: number, message: string) {
    const code: Code = fault === "depth" ? "limit" : "invalid-value";
    super(code, message);
    this.fault = fault;
    this.offset = offset;
  }
}

/** The one value in `bytes`, after any byte order mark. Throws a `JsonRefusal`. */
export function parseJson(bytes: Buffer, dialect: JsonDialect): JsonNode {
  return new JsonParser(bytes, dialect).readDocument();
}

/** Where the next byte is that is neither white space nor in a comment. */
export function nextJsonToken(bytes: Buffer, start: number): number {
  const parser = new JsonParser(bytes, "jsonc");
  parser.offset = start;
  try {
    parser.nextToken();
  } catch (error) {
    if (!(error instanceof JsonRefusal)) throw error;
  }
  return parser.offset;
}

/** A string without its quotes, and anything else as typed. */
export function textOfNode(bytes: Buffer, node: JsonNode): string {
  return node.isScalar() ? node.text : bytes.toString("latin1", node.start, node.end);
}

function duplicate(key: string, offset: number): JsonRefusal {
  const refusal = new JsonRefusal("duplicate", offset, "a key is defined twice in one JSON object");
  refusal.key = key;
  return refusal;
}

const DOT = 0x2e;
const PLUS = 0x2b;
const ZERO = 0x30;
const LOWER_E = 0x65;
const REPLACEMENT_CHARACTER = 0xfffd;

/** @hot */
class JsonParser {
  private readonly bytes: Buffer;
  private readonly isRelaxed: boolean;
  offset = 0;

  constructor(bytes: Buffer, dialect: JsonDialect) {
    this.bytes = bytes;
    this.isRelaxed = dialect === "jsonc";
  }

  readDocument(): JsonNode {
    this.skip("\xef\xbb\xbf");
    const root = this.readValue(1);
    if (this.nextToken() >= 0) throw this.refusal("text follows the value");
    return root;
  }

  private readValue(depth: number): JsonNode {
    const byte = this.nextToken();
    const start = this.offset;
    if (byte === LEFT_BRACE || byte === LEFT_BRACKET) return this.readChildren(byte, depth);
    if (byte === DOUBLE_QUOTE) {
      const text = this.readString();
      return new JsonNode("string", start, this.offset, text, NO_CHILDREN);
    }
    const kind = this.skipLiteral(byte);
    const text = this.bytes.toString("latin1", start, this.offset);
    return new JsonNode(kind, start, this.offset, text, NO_CHILDREN);
  }

  private readChildren(opener: number, depth: number): JsonNode {
    const start = this.offset;
    if (depth > NESTING_LIMIT) throw new JsonRefusal("depth", start, nestingMessage("JSON values"));
    const isObject = opener === LEFT_BRACE;
    const closer = isObject ? RIGHT_BRACE : RIGHT_BRACKET;
    const children: JsonNode[] = [];
    const keys = new Set<string>();
    this.offset++;
    while (this.nextToken() !== closer) {
      const child = isObject ? this.readMember(keys, depth + 1) : this.readValue(depth + 1);
      children.push(child);
      const next = this.nextToken();
      if (next === closer) break;
      if (next !== COMMA) throw this.expected(isObject ? "a comma or }" : "a comma or ]");
      child.comma = this.offset;
      this.offset++;
      if (!this.isRelaxed && this.nextToken() === closer)
        throw this.refusal("a comma follows the last item");
    }
    this.offset++;
    return new JsonNode(isObject ? "object" : "array", start, this.offset, "", children);
  }

  private readMember(keys: Set<string>, depth: number): JsonNode {
    if (this.nextToken() !== DOUBLE_QUOTE) throw this.expected("a key in double quotes");
    const keyStart = this.offset;
    const key = this.readString();
    const keyEnd = this.offset;
    const keysBefore = keys.size;
    keys.add(key);
    if (keys.size === keysBefore) throw duplicate(key, keyStart);
    if (this.nextToken() !== COLON) throw this.expected("a colon");
    this.offset++;
    const member = this.readValue(depth);
    member.key = key;
    member.keyStart = keyStart;
    member.keyEnd = keyEnd;
    return member;
  }

  private readString(): string {
    const start = this.offset + 1;
    this.offset = start;
    if (this.skipPlainText()) return this.bytes.toString("latin1", start, this.offset - 1);
    const text = new Builder(VALUE_LIMIT);
    text.addRange(this.bytes, start, this.offset - 1);
    for (;;) {
      text.addCodePoint(this.readEscape());
      const from = this.offset;
      const isClosed = this.skipPlainText();
      text.addRange(this.bytes, from, this.offset - 1);
      if (isClosed) return toText(text.view());
    }
  }

  /** Moves past the next quote or backslash, and returns whether it was the quote. */
  private skipPlainText(): boolean {
    const bytes = this.bytes;
    let index = this.offset;
    for (; index < bytes.length; index++) {
      const byte = bytes[index]!;
      if (byte < SPACE) break;
      if (byte !== DOUBLE_QUOTE && byte !== BACKSLASH) continue;
      this.offset = index + 1;
      return byte === DOUBLE_QUOTE;
    }
    this.offset = index;
    if (index === bytes.length || isLineEnd(bytes[index]!))
      throw this.refusal("a string is not closed on its line");
    throw this.refusal("a control character in a string must be escaped");
  }

  /** The character that the escape after a backslash stands for. */
  private readEscape(): number {
    const letter = this.peek();
    const simple = letter < 0 ? -1 : '"\\/bfnrt'.indexOf(String.fromCharCode(letter));
    if (simple >= 0) {
      this.offset++;
      return '"\\/\b\f\n\r\t'.charCodeAt(simple);
    }
    const unit = this.unitAt(this.offset - 1);
    if (unit < 0) {
      this.offset--;
      throw this.refusal("unknown escape; write a backslash as two");
    }
    this.offset += 5;
    if (unit < 0xd800 || unit >= 0xe000) return unit;
    const low = unit < 0xdc00 ? this.unitAt(this.offset) : -1;
    if (low < 0xdc00 || low >= 0xe000) return REPLACEMENT_CHARACTER;
    this.offset += 6;
    return joinSurrogates(unit, low);
  }

  /** The number in a `\uXXXX` at `index`, or -1. */
  private unitAt(index: number): number {
    if (index + 6 > this.bytes.length) return -1;
    const escape = this.bytes.toString("latin1", index, index + 6);
    return escape.startsWith("\\u") ? parseDigits(escape.slice(2), 16) : -1;
  }

  private skipLiteral(first: number): JsonKind {
    if (first === MINUS || isDigit(first)) {
      this.skipNumber();
      return "number";
    }
    if (this.skip("true") || this.skip("false")) return "boolean";
    if (this.skip("null")) return "null";
    throw this.expected("a value");
  }

  private skipNumber(): void {
    if (this.peek() === MINUS) this.offset++;
    if (this.peek() === ZERO) this.offset++;
    else this.skipDigits();
    if (this.peek() === DOT) {
      this.offset++;
      this.skipDigits();
    }
    if ((this.peek() | 0x20) !== LOWER_E) return;
    this.offset++;
    if (this.peek() === PLUS || this.peek() === MINUS) this.offset++;
    this.skipDigits();
  }

  private skipDigits(): void {
    if (!isDigit(this.peek())) throw this.expected("a digit");
    while (isDigit(this.peek())) this.offset++;
  }

  /** Moves past white space and comments, and returns the byte that is then next, or -1. */
  nextToken(): number {
    const bytes = this.bytes;
    for (let index = this.offset; index < bytes.length; index++) {
      const byte = bytes[index]!;
      if (byte === SPACE || byte === LF || byte === TAB || byte === CR) continue;
      this.offset = index;
      if (byte !== SLASH || !this.isRelaxed || !this.skipComment()) return byte;
      index = this.offset - 1;
    }
    this.offset = bytes.length;
    return -1;
  }

  private skipComment(): boolean {
    const start = this.offset;
    if (this.skip("//")) {
      while (this.peek() >= 0 && !isLineEnd(this.peek())) this.offset++;
      return true;
    }
    if (!this.skip("/*")) return false;
    for (; this.peek() >= 0; this.offset++) {
      if (this.peek() === STAR && this.skip("*/")) return true;
    }
    this.offset = start;
    throw this.refusal("a comment is never closed");
  }

  private peek(): number {
    return this.offset < this.bytes.length ? this.bytes[this.offset]! : -1;
  }

  private skip(word: string): boolean {
    for (let i = 0; i < word.length; i++) {
      if (byteAt(this.bytes, this.offset + i) !== word.charCodeAt(i)) return false;
    }
    this.offset += word.length;
    return true;
  }

  private expected(what: string): JsonRefusal {
    return this.refusal(this.peek() < 0 ? `it ends where ${what} should be` : `expected ${what}`);
  }

  private refusal(problem: string): JsonRefusal {
    return new JsonRefusal("syntax", this.offset, `not valid JSON: ${problem}`);
  }
}
