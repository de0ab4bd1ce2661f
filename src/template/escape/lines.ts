import { BACKSLASH, isLineEnd } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { bufferInput } from "../../base/input.js";
import { MERGE_LIMIT } from "../../base/limits.js";
import type { Output } from "../../base/output.js";
import { byteAt } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import { type LineDialect, readStatement, type Statement } from "../../formats/key-lines.js";
import { refuse, STAND_IN, type Value, Writer } from "./writer.js";

const SWALLOWS_LINE =
  "a backslash at the end of its line would swallow the next; use | properties, or put it in quotes";

interface PlacedValue {
  readonly start: number;
  readonly end: number;
  readonly value: Value;
}

/**
 * Guards a rendering that is merged line by line. It changes no value: it reads the text twice,
 * once with letters in the values' places, and refuses a value that gives a line another shape.
 */
export class LineWriter extends Writer {
  private readonly dialect: LineDialect;
  private readonly actual = new Builder(MERGE_LIMIT);
  private readonly masked = new Builder(MERGE_LIMIT);
  private readonly placed: PlacedValue[] = [];

  constructor(output: Output, dialect: LineDialect) {
    super(output);
    this.dialect = dialect;
  }

  override text(bytes: Buffer, start: number, end: number): void {
    this.actual.addRange(bytes, start, end);
    this.masked.addRange(bytes, start, end);
  }

  override value(value: Value): void {
    this.place(value, 0);
  }

  /** With `raw` the template asks for a value that is a whole line. `shell` gives one closed word. */
  override filtered(value: Value, filter: string): void {
    let trusted = filter === "raw" || filter === "shell" ? value.bytes.length : 0;
    while (byteAt(value.bytes, trusted - 1) === BACKSLASH) trusted--;
    this.place(value, trusted);
  }

  override finish(): void {
    const actual = this.actual.view();
    const masked = this.masked.view();
    let start = bufferInput(masked).bomLength();
    for (let first = 0; first < this.placed.length;) {
      const meant = readStatement(masked, start, this.dialect);
      let past = first;
      while (past < this.placed.length && this.placed[past]!.start <= meant.end) past++;
      if (past > first) {
        const values = this.placed.slice(first, past);
        checkShape(readStatement(actual, start, this.dialect), meant, values);
        if (meant.kind === "setting") checkEmptyValues(actual, meant, values);
      }
      first = past;
      start = meant.next;
    }
    this.put(actual);
    this.output.flush();
  }

  /** The value's first `trusted` bytes count as the template's own text. */
  private place(value: Value, trusted: number): void {
    const { bytes } = value;
    const start = this.actual.length;
    if (findCharacter(bytes, (point) => isLineEnd(point) || point === 0) >= 0) {
      refuse(value, "it holds a line end or NUL, which could add keys; use | trim or | base64");
      this.actual.addByte(STAND_IN);
      this.masked.addByte(STAND_IN);
      return;
    }
    this.actual.add(bytes);
    this.masked.addRange(bytes, 0, trusted);
    for (let i = trusted; i < bytes.length; i++) this.masked.addByte(STAND_IN);
    this.placed.push({ start, end: this.actual.length, value });
  }
}

function checkShape(actual: Statement, meant: Statement, values: PlacedValue[]): void {
  const first = values[0]!;
  const last = values[values.length - 1]!;
  if (
    actual.kind !== meant.kind ||
    actual.nameStart !== meant.nameStart ||
    actual.nameEnd !== meant.nameEnd
  ) {
    refuse(
      first.value,
      "it would change which key or section this line names; for a whole line, use | raw",
    );
  } else if (
    actual.quoteEnd !== meant.quoteEnd &&
    (meant.quoteEnd > 0 || actual.quoteEnd !== last.end || actual.isOpen)
  ) {
    refuse(
      last.value,
      "it would move the end of this line's quotes; use | shell with no quotes around it",
    );
  } else if (actual.end !== meant.end || actual.isOpen !== meant.isOpen) {
    refuse(last.value, SWALLOWS_LINE);
  }
}

/** An empty value has no letters to stand for it, so what it uncovers is looked for apart. */
function checkEmptyValues(text: Buffer, line: Statement, values: PlacedValue[]): void {
  for (const { start, end, value } of values) {
    if (end > start) continue;
    if (start < line.nameStart || (start === line.nameEnd && start === line.nameStart)) {
      refuse(value, "it is empty where this line's key should be");
    } else if (
      isLineEnd(byteAt(text, start)) &&
      start < line.end &&
      start >= line.quoteEnd &&
      byteAt(text, start - 1) === BACKSLASH
    ) {
      refuse(value, SWALLOWS_LINE);
    }
  }
}
