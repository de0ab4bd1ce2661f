/** What a value becomes in each style of YAML scalar. */
import {
  BACKSLASH,
  isBlank,
  isLineEnd,
  isOneOf,
  LF,
  SINGLE_QUOTE,
  SPACE,
  TAB,
} from "../../base/ascii.js";
import { byteAt, codeAt, containsAny, everyCode, toBytes, toText } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import { indent } from "../filters/table.js";
import { isUnprintable, respell, spellInString } from "../values/quoting.js";
import { escaped, refuse } from "./writer.js";
import { AFTER_BACKSLASH, inDoubleQuotes, insideDoubleQuotes, staysBare } from "./scalars.js";
import type { Slot, YamlLine } from "./yaml-line.js";

const USE_FILTER = "make it the whole scalar, put the scalar in double quotes, or use | yaml";
const SPECIAL_WORDS: string[] = [
  "",
  "~",
  "null",
  "true",
  "false",
  "y",
  "n",
  "yes",
  "no",
  "on",
  "off",
  ".inf",
  "-.inf",
  "+.inf",
  ".nan",
  "<<",
  "=",
];

/** A plain scalar from `start` up to `end`. Returns whether it had to be quoted. */
export function fillPlain(
  line: YamlLine,
  start: number,
  end: number,
  inFlow: boolean,
  continues: boolean,
): boolean {
  const slots = line.takeSlots(end);
  if (slots.length === 0) return false;
  const whole = line.compose(start, end, slots, (text) => text);
  const text = toText(whole);
  if (staysBare(text)) return false;
  if (end - start === 1 && !continues) {
    slots[0]!.result = inDoubleQuotes(slots[0]!.value);
    return true;
  }
  const startsWithValue = slots[0]!.index === start;
  if (
    !isPlain(whole, inFlow) ||
    (startsWithValue && isOneOf(codeAt(text, 0), ",[]{}#&*!|>'\"%@`"))
  ) {
    refuse(slots[0]!.value, `it would change the meaning of this unquoted scalar; ${USE_FILTER}`);
    return false;
  }
  const looksTyped =
    startsWithValue && everyCode(text, (code) => isOneOf(code, "0123456789abcdefABCDEFxoTZ_:.+- "));
  if (continues || !(looksTyped || SPECIAL_WORDS.includes(text.toLowerCase()))) return false;
  line.replace(start, end, slots, respell(whole, '"', spellInString));
  return true;
}

/** Blanks at the edge of a line would be folded away, so there they are escaped too. */
export function fillDoubleQuoted(line: YamlLine, end: number): void {
  for (const slot of line.takeSlots(end)) {
    let backslashes = 0;
    while (line.at(slot.index - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 1) refuse(slot.value, AFTER_BACKSLASH);
    slot.result = insideDoubleQuotes(slot.value);
    if (touchesEdge(line, slot))
      slot.result = respell(slot.result, "", (point) => (point === SPACE ? "\\x20" : ""));
  }
}

/** `start` is the opening quote, or -1 if the scalar does not open and close on this line. */
export function fillSingleQuoted(line: YamlLine, start: number, end: number): void {
  const slots = line.takeSlots(end);
  const unfit = slots.find(
    (slot) =>
      !isOneLine(slot.value.bytes) || (touchesEdge(line, slot) && hasOuterBlanks(slot.value.bytes)),
  );
  if (unfit === undefined) {
    for (const slot of slots) {
      slot.result = respell(slot.value.bytes, "", (point) => (point === SINGLE_QUOTE ? "''" : ""));
    }
  } else if (start < 0) {
    refuse(unfit.value, `single quotes cannot hold it; ${USE_FILTER}`);
  } else {
    const whole = line.compose(start + 1, end - 1, slots, (text) =>
      toBytes(toText(text).split("''").join("'")),
    );
    line.replace(
      start,
      end,
      slots,
      escaped(unfit.value, () => respell(whole, '"', spellInString)),
    );
  }
}

/** `setsMargin` is true on the line from which a reader works out the block's indentation. */
export function fillBlock(
  line: YamlLine,
  margin: number,
  isFolded: boolean,
  setsMargin: boolean,
): void {
  const slots = line.takeSlots(line.bytes.length);
  if (slots.length === 0) return;
  const content = line.compose(margin, line.bytes.length, slots, (text) => text);
  const first = findCharacter(content, (point) => point !== LF);
  if (slots[0]!.index === margin && (setsMargin || isFolded) && isBlank(byteAt(content, first))) {
    refuse(slots[0]!.value, `its leading blanks would be read as indentation; ${USE_FILTER}`);
  }
  for (const slot of slots) {
    const { bytes } = slot.value;
    const isUnfit = (point: number): boolean =>
      isUnprintable(point) && point !== TAB && (point !== LF || isFolded);
    if (findCharacter(bytes, isUnfit) >= 0) {
      refuse(
        slot.value,
        `this block scalar cannot hold its line ends or control characters; ${USE_FILTER}`,
      );
    }
    const indented = indent(bytes, margin);
    const wasIndented = slot.value.isIndented && isIndented(bytes, margin);
    const tail =
      byteAt(bytes, bytes.length - 1) === LF && slot.end < line.bytes.length ? margin : 0;
    slot.result = Buffer.concat([wasIndented ? bytes : indented, toBytes(" ".repeat(tail))]);
  }
}

/** In a comment, where only a line end matters, or in an anchor, alias, tag or block header. */
export function fillOther(line: YamlLine, end: number, isComment: boolean): void {
  for (const { value } of line.takeSlots(end)) {
    if (isOneLine(value.bytes) && (isComment || !containsAny(toText(value.bytes), " \t,[]{}")))
      continue;
    refuse(
      value,
      `it would break out of this ${isComment ? "comment; use | yaml" : "name; use | url"}`,
    );
  }
}

function isPlain(scalar: Buffer, inFlow: boolean): boolean {
  const text = toText(scalar);
  if (findCharacter(scalar, isUnprintable) >= 0 || hasOuterBlanks(scalar)) return false;
  if (`${text} `.includes(": ") || text.includes(" #") || (inFlow && containsAny(text, ",[]{}?")))
    return false;
  return (
    !["- ", "? ", "---", "..."].some((indicator) => `${text} `.startsWith(indicator)) &&
    !(inFlow && text.startsWith(":"))
  );
}

function isOneLine(bytes: Buffer): boolean {
  return findCharacter(bytes, (point) => isUnprintable(point) && point !== TAB) < 0;
}

function hasOuterBlanks(bytes: Buffer): boolean {
  return isBlank(byteAt(bytes, 0)) || isBlank(byteAt(bytes, bytes.length - 1));
}

function touchesEdge(line: YamlLine, slot: Slot): boolean {
  let before = slot.index;
  while (isBlank(line.at(before - 1))) before--;
  return before === 0 || line.skipBlanks(slot.end) === line.bytes.length;
}

function isIndented(bytes: Buffer, margin: number): boolean {
  const lines = toText(bytes).split("\n").slice(1);
  return lines.every(
    (text) => text === "" || isLineEnd(codeAt(text, 0)) || text.startsWith(" ".repeat(margin)),
  );
}
