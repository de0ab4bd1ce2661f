import { GREATER, isBlank, isDigit, isLineEnd, LF, SPACE, TAB } from "../../base/ascii.js";
import { byteAt, codeAt, containsAny, toBytes, toText } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import { indent } from "../filters/recode.js";
import { isUnprintable } from "../values/quoting.js";
import { refuse, type Value } from "./writer.js";
import type { Slot, YamlLine } from "./yaml-line.js";
import { isDocumentMarker, USE_FILTER } from "./yaml-scalars.js";

const UNKNOWN = -1;
const LEAVES_LINE_EMPTY =
  "it leaves its line empty, which would change the text around it in this block scalar; " +
  "put the line in @if, or use | raw";

/** A literal or folded block scalar. What a value does to it may show only on a later line. */
export class YamlBlock {
  private readonly ownerColumn: number;
  private readonly isFolded: boolean;
  private readonly header: string;
  private margin = UNKNOWN;
  /** Whether a reader knows the margin: from the header, or from a line that came out with text. */
  private isMarginFixed = false;
  private hasLines = false;
  /** The last line of the template that has text, as it came out, and the last value in it. */
  private lastText = "";
  private lastValue: Value | undefined = undefined;
  private isLastAlone = false;
  /** The value that leaves only spaces on the last line that is not empty. */
  private blankTailValue: Value | undefined = undefined;

  /** The header is in `line`, from `start` up to `end`. */
  constructor(line: YamlLine, start: number, end: number, ownerColumn: number) {
    this.ownerColumn = ownerColumn;
    this.isFolded = line.at(start) === GREATER;
    this.header = line.bytes.toString("latin1", start, end);
    for (let i = start; i < end; i++) {
      if (isDigit(line.at(i))) this.margin = Math.max(ownerColumn, 0) + (line.at(i) & 15);
    }
    this.isMarginFixed = this.margin !== UNKNOWN;
    for (const { value } of line.takeSlots(end)) {
      if (value.bytes.length > 0)
        refuse(value, "it would change this block scalar's header; use | raw");
    }
  }

  /** Fills the line if it is part of the block. If not, the block is closed. */
  takes(line: YamlLine): boolean {
    let indentation = 0;
    while (line.at(indentation) === SPACE) indentation++;
    const length = line.bytes.length;
    const isEmpty = indentation === length && (this.margin === UNKNOWN || length <= this.margin);
    if (!isEmpty) {
      const least = this.margin === UNKNOWN ? this.ownerColumn + 1 : this.margin;
      if (indentation < least || (least === 0 && isDocumentMarker(toText(line.bytes)))) {
        this.close(indentation);
        return false;
      }
      if (this.margin === UNKNOWN) this.margin = indentation;
      this.fill(line);
    }
    this.hasLines = true;
    return true;
  }

  /** `indentation` is that of the line after the block. */
  close(indentation: number): void {
    const value = this.lastValue;
    const text = this.lastText;
    if (this.blankTailValue !== undefined && containsAny(this.header, "123456789")) {
      refuse(this.blankTailValue, `readers differ on a last line of only spaces; ${USE_FILTER}`);
    }
    if (value === undefined) return;
    const keeps = this.header.includes("+");
    if (!this.isMarginFixed && indentation > Math.max(this.ownerColumn, 0)) {
      refuse(value, LEAVES_LINE_EMPTY);
    } else if (text === "") {
      if (!this.isLastAlone && (this.isFolded || !keeps)) refuse(value, LEAVES_LINE_EMPTY);
    } else if (!keeps && text.endsWith("\n")) {
      const keepsOne = !this.header.includes("-") && text !== "\n" && !text.endsWith("\n\n");
      if (!keepsOne)
        refuse(
          value,
          "this block scalar would drop its final line ends; use | trim, or | yaml for the whole scalar",
        );
    }
  }

  private fill(line: YamlLine): void {
    const margin = this.margin;
    const slots = line.takeSlots(line.bytes.length);
    const text = toText(line.compose(margin, line.bytes.length, slots, (piece) => piece));
    let first = 0;
    while (codeAt(text, first) === LF) first++;
    const startsWithBlank = isBlank(codeAt(text, first));
    const startsWithValue = slots.length > 0 && slots[0]!.index === margin;
    const earlier = this.lastValue;
    if (startsWithValue && startsWithBlank && (this.isFolded || !this.isMarginFixed)) {
      refuse(slots[0]!.value, `its leading blanks would be read as indentation; ${USE_FILTER}`);
    } else if (earlier !== undefined) {
      const movesMargin = !this.isMarginFixed && startsWithBlank;
      if (movesMargin || (this.isFolded && this.lastText === ""))
        refuse(earlier, LEAVES_LINE_EMPTY);
    }
    if (
      margin === 0 &&
      slots.length > 0 &&
      text.split("\n").some((row) => isDocumentMarker(row!))
    ) {
      refuse(slots[0]!.value, "it would end the document; indent the block scalar, or use | yaml");
    }
    for (const slot of slots) this.fillSlot(slot, line.bytes.length);
    this.lastText = text;
    this.lastValue = slots.length > 0 ? line.lastTaken() : undefined;
    this.isLastAlone = !this.hasLines;
    if (first === text.length) return;
    this.isMarginFixed = true;
    this.blankTailValue = endsInBlankRow(text) ? this.lastValue : undefined;
  }

  private fillSlot(slot: Slot, lineLength: number): void {
    const { margin, isFolded } = this;
    const { bytes } = slot.value;
    const isUnfit = (point: number): boolean =>
      isUnprintable(point) && point !== TAB && (point !== LF || isFolded);
    if (findCharacter(bytes, isUnfit) >= 0) {
      refuse(
        slot.value,
        `this block scalar cannot hold its line ends or control characters; ${USE_FILTER}`,
      );
    }
    const wasIndented = slot.value.isIndented && isIndented(bytes, margin);
    const tail = byteAt(bytes, bytes.length - 1) === LF && slot.end < lineLength ? margin : 0;
    slot.result = Buffer.concat([
      wasIndented ? bytes : indent(bytes, margin),
      toBytes(" ".repeat(tail)),
    ]);
  }
}

function endsInBlankRow(text: string): boolean {
  let index = text.length - 1;
  while (codeAt(text, index) === LF) index--;
  while (codeAt(text, index) === SPACE) index--;
  return index < 0 || codeAt(text, index) === LF;
}

function isIndented(bytes: Buffer, margin: number): boolean {
  const lines = toText(bytes).split("\n").slice(1);
  return lines.every(
    (text) => text === "" || isLineEnd(codeAt(text, 0)) || text.startsWith(" ".repeat(margin)),
  );
}
