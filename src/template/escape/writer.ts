import { COMMA } from "../../base/ascii.js";
import type { Output } from "../../base/output.js";
import { Refusal } from "../../base/refusal.js";
import { toBytes } from "../../base/text.js";

/** Stands for a value while the text around it is read. To every format it is an ordinary letter. */
export const STAND_IN = 0x78;

/** A placeholder's result. */
export interface Value {
  readonly bytes: Buffer;
  /** Whether the `indent` filter has been at it. */
  readonly isIndented: boolean;
  /** Reports, at the placeholder, why it cannot be written. */
  readonly refuse: (reason: string) => void;
  /** Says there why it may not give what is meant. */
  readonly warn: (doubt: string) => void;
}

/** Writes text and values as they are. The subclasses in escape/ know a format. */
export class Writer {
  protected readonly output: Output;

  constructor(output: Output) {
    this.output = output;
  }

  text(bytes: Buffer, start: number, end: number): void {
    this.output.write(bytes, start, end);
  }

  /** Only a subclass gets these. */
  value(value: Value): void {
    this.put(value.bytes);
  }

  /** A value that went through the escaping filter of this name. Only a merge still guards it. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  filtered(value: Value, filter: string): void {
    this.text(value.bytes, 0, value.bytes.length);
  }

  /** The key of a `@remove`. Only a merge gets these. */
  remove(_key: Value): void {}

  finish(): void {
    this.output.flush();
  }

  protected put(bytes: Buffer): void {
    this.output.write(bytes, 0, bytes.length);
  }

  protected putText(text: string): void {
    this.put(toBytes(text));
  }
}

/** The writer for JSON or YAML, where a value's spelling also gives its type. */
export class DataWriter extends Writer {
  /** Whether the next value, if it can stand unquoted, does so, and has the type that it spells. */
  keepsSpelling = false;
}

/** In a merge, says that a value with commas does not become several items of a list. */
export function warnOfOneItem(value: Value, filter: string): void {
  if (value.bytes.includes(COMMA))
    value.warn(
      `it has commas, but is one item of this list; use | raw for several, or | ${filter} for one`,
    );
}

export function refuse(value: Value, reason: string): void {
  value.refuse(reason);
}

/** What `escape` makes of the value. If it refuses, that is reported and the result is empty. */
export function escaped(value: Value, escape: (bytes: Buffer) => Buffer): Buffer {
  try {
    return escape(value.bytes);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refuse(value, error.message);
    return Buffer.alloc(0);
  }
}
