import type { Output } from "../../base/output.js";
import { Refusal } from "../../base/refusal.js";
import { toBytes } from "../../base/text.js";

/** A placeholder's result. */
export interface Value {
  readonly bytes: Buffer;
  /** Whether the `indent` filter has been at it. */
  readonly isIndented: boolean;
  /** Reports, at the placeholder, why it cannot be written. */
  readonly refuse: (reason: string) => void;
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
