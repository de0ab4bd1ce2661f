/** What a value becomes in each style of YAML scalar. */
import {
  BACKSLASH,
  COLON,
  isBlank,
  isDigit,
  isLetter,
  isOneOf,
  SINGLE_QUOTE,
  SPACE,
  TAB,
} from "../../base/ascii.js";
import { byteAt, codeAt, containsAny, everyCode, toBytes, toText } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import { isUnprintable, respell, spellInString } from "../values/quoting.js";
import { escaped, refuse, warnOfOneItem } from "./writer.js";
import {
  AFTER_BACKSLASH,
  inDoubleQuotes,
  insideDoubleQuotes,
  isJsonWithoutKeys,
  looksStructured,
  STRUCTURED,
  staysBare,
} from "./scalars.js";
import type { Slot, YamlLine } from "./yaml-line.js";

export const USE_FILTER =
  "make it the whole scalar, put the scalar in double quotes, or use | yaml";
const ONE_LINE = "write the quoted scalar on one line, or use | raw";
const SPECIAL_WORDS = " ~ null true false y n yes no on off .inf -.inf +.inf .nan << = ";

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
  const first = slots[0]!;
  const { keepsSpelling } = first;
  const startsWithValue = first.index === start;
  const isSafe =
    isPlain(whole, inFlow) &&
    !(startsWithValue && isOneOf(codeAt(text, 0), ",[]{}#&*!|>'\"%@`")) &&
    !(continues && text === "");
  const isOperator = text === "<<" || text === "=";
  if (isSameInEveryVersion(text) || (keepsSpelling && isSafe && !isOperator)) return false;
  if (end - start === 1 && !continues) {
    if (inFlow && keepsSpelling && !looksStructured(whole) && isListItem(line, start, end))
      warnOfOneItem(first.value, "yaml");
    if (!keepsSpelling || !looksStructured(whole)) first.result = inDoubleQuotes(first.value);
    else if (!isJsonWithoutKeys(whole) || !isOneLine(whole)) refuse(first.value, STRUCTURED);
    return true;
  }
  if (!isSafe) {
    refuse(first.value, `it would change the meaning of this unquoted scalar; ${USE_FILTER}`);
    return false;
  }
  const needsQuotes =
    isSpecialWord(text) || staysBare(text) || (startsWithValue && looksNumeric(text));
  if (continues || !needsQuotes) return false;
  line.replace(start, end, slots, respell(whole, '"', spellInString));
  return true;
}

/** Inside brackets or braces, what has no colon beside it is an item. */
function isListItem(line: YamlLine, start: number, end: number): boolean {
  let before = start - 1;
  while (isBlank(line.at(before))) before--;
  return line.at(before) !== COLON && line.at(line.skipBlanks(end)) !== COLON;
}

/** Whether some version of YAML might read it, unquoted, as other than text. */
export function couldBeTyped(text: string): boolean {
  return isSpecialWord(text) || (!isLetter(codeAt(text, 0)) && looksNumeric(text));
}

/** YAML 1.1 takes an exponent only after a point, and with a sign. */
function isSameInEveryVersion(text: string): boolean {
  if (!staysBare(text)) return false;
  const exponent = Math.max(text.indexOf("e"), text.indexOf("E"));
  if (exponent < 0 || isLetter(codeAt(text, 0))) return true;
  return text.includes(".") && isOneOf(codeAt(text, exponent + 1), "+-");
}

function isSpecialWord(text: string): boolean {
  return text === "" || (!text.includes(" ") && SPECIAL_WORDS.includes(` ${text.toLowerCase()} `));
}

/** A number in any base, a time or a date. */
function looksNumeric(text: string): boolean {
  const isDated = isDigit(codeAt(text, 0));
  return everyCode(
    text,
    (code) => isOneOf(code, "0123456789abcdefABCDEFxoTZ_:.+- ") || (isDated && isOneOf(code, "t")),
  );
}

/** Blanks at the edge of a line would be folded away, so there they are escaped too. */
export function fillDoubleQuoted(line: YamlLine, end: number): void {
  const slots = line.takeSlots(end);
  checkEdges(line, slots);
  for (const slot of slots) {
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
  checkEdges(line, slots);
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

/** Whether a line that starts so would end the document. */
export function isDocumentMarker(line: string): boolean {
  return (
    (line.startsWith("---") || line.startsWith("...")) &&
    (line.length === 3 || isBlank(codeAt(line, 3)))
  );
}

/** In a quoted scalar of several lines, what a value uncovers at a line's edge is folded away. */
function checkEdges(line: YamlLine, slots: Slot[]): void {
  if (slots.length === 0) return;
  const first = slots[0]!;
  const last = slots[slots.length - 1]!;
  const atStart = first.index === line.skipBlanks(0);
  const atEnd = line.skipBlanks(last.end) === line.bytes.length;
  if (!atStart && !atEnd) return;
  if (atStart && uncoversGap(line, first, 1)) {
    refuse(first.value, `it is empty, so the blanks after it would be folded away; ${ONE_LINE}`);
  } else if (atEnd && uncoversGap(line, last, -1)) {
    refuse(last.value, `it is empty, so the blanks before it would be folded away; ${ONE_LINE}`);
  } else if (
    first.index === 0 &&
    isDocumentMarker(toText(line.compose(0, line.bytes.length, slots, (text) => text)))
  ) {
    refuse(first.value, `it would end the document; ${ONE_LINE}`);
  }
}

function uncoversGap(line: YamlLine, slot: Slot, step: number): boolean {
  const index = line.skipEmptyValues(slot.index, step);
  return index < 0 || line.isGapAt(index);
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
  if (slot.value.bytes.length === 0) return false;
  return line.isVacantFrom(slot.index - 1, -1) || line.isVacantFrom(slot.end, 1);
}
