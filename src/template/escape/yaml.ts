import {
  BACKSLASH,
  COLON,
  CR,
  DOUBLE_QUOTE,
  HASH,
  isBlank,
  isLineEnd,
  isOneOf,
  LF,
  SINGLE_QUOTE,
  SPACE,
} from "../../base/ascii.js";
import { DataWriter, refuse, type Value } from "./writer.js";
import { YamlBlock } from "./yaml-block.js";
import { YamlLine } from "./yaml-line.js";
import { fillDoubleQuoted, fillOther, fillPlain, fillSingleQuoted } from "./yaml-scalars.js";

/** What the last line left open. After `plain`, a line that is indented enough carries it on. */
type Carry = "nothing" | "plain" | "double" | "single";

const UNKNOWN = -1;

/** Follows just enough of YAML's structure to know in which style of scalar each value stands. */
export class YamlWriter extends DataWriter {
  private readonly line = new YamlLine();
  private carry: Carry = "nothing";
  private flowDepth = 0;
  /** The column of the key or dash that owns the current node. */
  private ownerColumn = -1;
  private block: YamlBlock | undefined = undefined;
  private followsCr = false;
  /** The value whose plain scalar was put in quotes, and so cannot go on in the next line. */
  private quotedValue: Value | undefined = undefined;

  override text(bytes: Buffer, start: number, end: number): void {
    let lineStart = start;
    for (let i = start; i < end; i++) {
      if (!isLineEnd(bytes[i]!)) continue;
      this.line.text.addRange(bytes, lineStart, i);
      const isHalfOfPair = this.followsCr && bytes[i]! === LF && this.line.text.length === 0;
      if (!isHalfOfPair) this.endLine();
      this.followsCr = bytes[i]! === CR;
      this.output.write(bytes, i, i + 1);
      lineStart = i + 1;
    }
    this.line.text.addRange(bytes, lineStart, end);
  }

  override value(value: Value): void {
    this.line.addValue(value, this.keepsSpelling);
  }

  override finish(): void {
    if (this.line.text.length > 0) this.endLine();
    if (this.block !== undefined) this.block.close(0);
    this.output.flush();
  }

  private endLine(): void {
    const line = this.line;
    line.seal();
    if (this.block !== undefined && !this.block.takes(line)) this.block = undefined;
    if (this.block === undefined && line.skipBlanks(0) < line.bytes.length) this.readLine();
    let written = 0;
    for (const slot of line.slots) {
      this.output.write(line.bytes, written, slot.index);
      this.put(slot.result);
      written = slot.end;
    }
    this.output.write(line.bytes, written, line.bytes.length);
    line.clear();
  }

  private readLine(): void {
    const line = this.line;
    const start = line.bytes.toString("latin1", 0, Math.min(3, line.bytes.length));
    let index = start === "\xef\xbb\xbf" ? 3 : 0;
    const origin = index;
    while (line.at(index) === SPACE) index++;
    if ((start === "---" || start === "...") && line.isGapAt(3)) {
      this.carry = "nothing";
      this.ownerColumn = -1;
      index = 3;
    }
    index = this.readCarried(index);
    let nodeStart = UNKNOWN;
    for (
      index = line.skipBlanks(index);
      index < line.bytes.length;
      index = line.skipBlanks(index)
    ) {
      if (nodeStart === UNKNOWN) nodeStart = index;
      const byte = line.at(index);
      if (isOneOf(byte, "-?:") && line.isGapAt(index + 1)) {
        if (this.flowDepth === 0) this.ownerColumn = nodeStart - origin;
        this.carry = "nothing";
        nodeStart = UNKNOWN;
        index++;
      } else {
        index = this.readToken(index, byte);
      }
    }
  }

  private readCarried(index: number): number {
    if (this.carry === "double") return this.readDoubleQuoted(0);
    if (this.carry === "single") return this.readSingleQuoted(0, UNKNOWN);
    const start = this.line.skipBlanks(index);
    const isInside = this.flowDepth > 0 || index > this.ownerColumn;
    if (this.carry === "plain" && isInside && !this.endsPlain(start)) {
      const quoted = this.quotedValue;
      if (quoted !== undefined)
        refuse(
          quoted,
          "its unquoted scalar goes on in the next line; put it in double quotes, or use | raw",
        );
      return this.readPlain(start, true);
    }
    this.carry = "nothing";
    return index;
  }

  /** Returns where the token that starts at `start` ends. */
  private readToken(start: number, byte: number): number {
    const line = this.line;
    this.carry = "nothing";
    if (byte === DOUBLE_QUOTE) return this.readDoubleQuoted(start + 1);
    if (byte === SINGLE_QUOTE) return this.readSingleQuoted(start + 1, start);
    if (byte === HASH) {
      fillOther(line, line.bytes.length, true);
      return line.bytes.length;
    }
    if (isOneOf(byte, "[{")) this.flowDepth++;
    if (this.flowDepth > 0 && isOneOf(byte, "[]{},:")) {
      if (isOneOf(byte, "]}")) this.flowDepth--;
      return start + 1;
    }
    return isOneOf(byte, "&*!|>") ? this.readMarker(start) : this.readPlain(start, false);
  }

  /** An anchor, an alias, a tag, or the header of a block scalar. */
  private readMarker(start: number): number {
    const line = this.line;
    let end = start + 1;
    while (!line.isGapAt(end) && !(this.flowDepth > 0 && isOneOf(line.at(end), ",]}"))) end++;
    if (!isOneOf(line.at(start), "|>")) {
      fillOther(line, end, false);
      return end;
    }
    this.block = new YamlBlock(line, start, end, this.ownerColumn);
    fillOther(line, line.bytes.length, true);
    return line.bytes.length;
  }

  private readDoubleQuoted(from: number): number {
    const line = this.line;
    let index = from;
    while (index < line.bytes.length && line.at(index) !== DOUBLE_QUOTE) {
      index += line.at(index) === BACKSLASH ? 2 : 1;
    }
    this.carry = index < line.bytes.length ? "nothing" : "double";
    fillDoubleQuoted(line, index);
    return index + 1;
  }

  private readSingleQuoted(from: number, opening: number): number {
    const line = this.line;
    let index = from;
    while (
      index < line.bytes.length &&
      (line.at(index) !== SINGLE_QUOTE || line.at(index + 1) === SINGLE_QUOTE)
    ) {
      index += line.at(index) === SINGLE_QUOTE ? 2 : 1;
    }
    this.carry = index < line.bytes.length ? "nothing" : "single";
    fillSingleQuoted(line, this.carry === "single" ? UNKNOWN : opening, index + 1);
    return index + 1;
  }

  private readPlain(start: number, continues: boolean): number {
    const line = this.line;
    let end = start + 1;
    while (end < line.bytes.length && !this.endsPlain(end)) end++;
    while (isBlank(line.at(end - 1))) end--;
    const isQuoted = fillPlain(line, start, end, this.flowDepth > 0, continues);
    this.quotedValue = isQuoted ? line.lastTaken() : undefined;
    this.carry = "plain";
    return end;
  }

  private endsPlain(index: number): boolean {
    const line = this.line;
    const byte = line.at(index);
    if (byte === HASH) return index === 0 || isBlank(line.at(index - 1));
    if (byte === COLON && line.isGapAt(index + 1)) return true;
    return this.flowDepth > 0 && isOneOf(byte === COLON ? line.at(index + 1) : byte, ",[]{}");
  }
}
