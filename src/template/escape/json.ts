import {
  BACKSLASH,
  COMMA,
  DOUBLE_QUOTE,
  isLineEnd,
  isOneOf,
  isSpace,
  LEFT_BRACE,
  LEFT_BRACKET,
  RIGHT_BRACE,
  RIGHT_BRACKET,
  SLASH,
  STAR,
} from "../../base/ascii.js";
import { containsAny, toText } from "../../base/text.js";
import { DataWriter, refuse, type Value, warnOfOneItem } from "./writer.js";
import {
  AFTER_BACKSLASH,
  inDoubleQuotes,
  insideDoubleQuotes,
  isJsonWithoutKeys,
  looksStructured,
  STRUCTURED,
  staysBare,
} from "./scalars.js";

/** Comments are not JSON, but many readers of `.json` files take them. */
type Place = "outside" | "string" | "escape" | "line-comment" | "block-comment";

export class JsonWriter extends DataWriter {
  private place: Place = "outside";
  private previous = 0;
  private expectsKey = false;
  private readonly containers: number[] = [];
  /** The bare token being read. Once it holds a value it is held back, from `tokenWritten` on. */
  private token = "";
  private tokenWritten = 0;
  private tokenValues: Value[] = [];
  private tokenKeepsSpelling = false;

  override text(bytes: Buffer, start: number, end: number): void {
    let unwritten = start;
    for (let i = start; i < end; i++) {
      const byte = bytes[i]!;
      if (this.place !== "outside") {
        this.followInside(byte);
      } else if (isSpace(byte) || byte >= 0x80 || isOneOf(byte, '{}[],:"/*')) {
        this.endToken();
        this.followOutside(byte);
      } else {
        this.token += String.fromCharCode(byte);
        if (this.tokenValues.length > 0) unwritten = i + 1;
      }
      this.previous = byte === STAR && this.previous === SLASH ? 0 : byte;
    }
    this.output.write(bytes, unwritten, end);
  }

  override value(value: Value): void {
    this.previous = 0;
    if (this.place === "outside") {
      if (this.tokenValues.length === 0) this.tokenWritten = this.token.length;
      this.token += toText(value.bytes);
      this.tokenValues.push(value);
      this.tokenKeepsSpelling = this.keepsSpelling;
    } else if (this.place === "escape") {
      refuse(value, AFTER_BACKSLASH);
    } else if (this.place === "block-comment" && containsAny(toText(value.bytes), "*/")) {
      refuse(value, "it could end this comment; use | url");
    } else {
      this.put(insideDoubleQuotes(value));
    }
  }

  override finish(): void {
    this.endToken();
    this.output.flush();
  }

  private followInside(byte: number): void {
    const place = this.place;
    if (place === "escape") this.place = "string";
    else if (place === "string" && byte === BACKSLASH) this.place = "escape";
    else if (place === "string" && byte === DOUBLE_QUOTE) this.place = "outside";
    else if (place === "line-comment" && isLineEnd(byte)) this.place = "outside";
    else if (place === "block-comment" && byte === SLASH && this.previous === STAR)
      this.place = "outside";
  }

  private followOutside(byte: number): void {
    if (byte === DOUBLE_QUOTE) this.place = "string";
    if (this.previous === SLASH && byte === SLASH) this.place = "line-comment";
    if (this.previous === SLASH && byte === STAR) this.place = "block-comment";
    if (byte === LEFT_BRACE || byte === LEFT_BRACKET) this.containers.push(byte);
    if ((byte === RIGHT_BRACE || byte === RIGHT_BRACKET) && this.containers.length > 0)
      this.containers.pop();
    if (!isOneOf(byte, "{}[],:")) return;
    const inObject =
      this.containers.length > 0 && this.containers[this.containers.length - 1]! === LEFT_BRACE;
    this.expectsKey = inObject && (byte === LEFT_BRACE || byte === COMMA);
  }

  private putQuoted(value: Value): void {
    const { containers } = this;
    const inList = containers.length > 0 && containers[containers.length - 1]! === LEFT_BRACKET;
    if (inList && this.tokenKeepsSpelling) warnOfOneItem(value, "json");
    this.put(inDoubleQuotes(value));
  }

  private endToken(): void {
    const token = this.token;
    this.token = "";
    if (this.tokenValues.length === 0) return;
    const first = this.tokenValues[0]!;
    const isWhole = this.tokenValues.length === 1 && token.length === first.bytes.length;
    this.tokenValues = [];
    if (staysBare(token) && !this.expectsKey) this.putText(token.slice(this.tokenWritten));
    else if (isWhole && this.tokenKeepsSpelling && isJsonWithoutKeys(first.bytes))
      this.put(first.bytes);
    else if (isWhole && this.tokenKeepsSpelling && looksStructured(first.bytes))
      refuse(first, STRUCTURED);
    else if (isWhole) this.putQuoted(first);
    else
      refuse(
        first,
        "it is only part of a JSON value; put the whole in double quotes, or use | json or | raw",
      );
  }
}
