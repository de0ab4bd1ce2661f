import { isBlank } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { OUTPUT_LIMIT } from "../../base/limits.js";
import { byteAt, NO_BYTES } from "../../base/text.js";
import { STAND_IN, type Value } from "./writer.js";

/** A value in a line. When it is written, `result` takes the place of `index` up to `end`. */
export interface Slot {
  index: number;
  end: number;
  readonly value: Value;
  readonly keepsSpelling: boolean;
  result: Buffer;
}

/** One line of YAML, held back until all of it is known. It does not hold its line end. */
export class YamlLine {
  readonly text = new Builder(OUTPUT_LIMIT);
  slots: Slot[] = [];
  bytes: Buffer = NO_BYTES;
  private taken = 0;
  private readonly emptyValues = new Set<number>();

  addValue(value: Value, keepsSpelling: boolean): void {
    if (value.bytes.length === 0) this.emptyValues.add(this.text.length);
    this.slots.push({
      index: this.text.length,
      end: this.text.length + 1,
      value,
      keepsSpelling,
      result: value.bytes,
    });
    this.text.addByte(STAND_IN);
  }

  seal(): void {
    this.bytes = this.text.view();
  }

  clear(): void {
    this.text.clear();
    this.slots = [];
    this.taken = 0;
    this.emptyValues.clear();
  }

  /** The byte at `index`, or -1 past the end. */
  at(index: number): number {
    return byteAt(this.bytes, index);
  }

  isGapAt(index: number): boolean {
    return index >= this.bytes.length || isBlank(this.at(index));
  }

  skipBlanks(start: number): number {
    let index = start;
    while (isBlank(this.at(index))) index++;
    return index;
  }

  /** The first index from `start` on, going by `step`, that holds no empty value. */
  skipEmptyValues(start: number, step: number): number {
    let index = start;
    while (this.emptyValues.has(index)) index += step;
    return index;
  }

  /** Whether only blanks and empty values lie from `start` to the line's edge, going by `step`. */
  isVacantFrom(start: number, step: number): boolean {
    let index = start;
    while (isBlank(this.at(index)) || this.emptyValues.has(index)) index += step;
    return this.at(index) < 0;
  }

  /** The slots before `end` that have not been taken yet. */
  takeSlots(end: number): Slot[] {
    const first = this.taken;
    while (this.taken < this.slots.length && this.slots[this.taken]!.index < end) this.taken++;
    return this.slots.slice(first, this.taken);
  }

  lastTaken(): Value {
    return this.slots[this.taken - 1]!.value;
  }

  /** The text from `start` up to `end` with the values of `slots` in it, unescaped. */
  compose(start: number, end: number, slots: Slot[], read: (text: Buffer) => Buffer): Buffer {
    const result = new Builder(OUTPUT_LIMIT);
    let copied = start;
    for (const slot of slots) {
      result.add(read(this.bytes.subarray(copied, slot.index)));
      result.add(slot.value.bytes);
      copied = slot.index + 1;
    }
    result.add(read(this.bytes.subarray(copied, end)));
    return result.view();
  }

  /** Puts `result` in the place of a whole scalar, which holds `slots`. */
  replace(start: number, end: number, slots: Slot[], result: Buffer): void {
    for (const slot of slots) {
      slot.index = end;
      slot.end = end;
      slot.result = NO_BYTES;
    }
    slots[0]!.index = start;
    slots[0]!.result = result;
  }
}
