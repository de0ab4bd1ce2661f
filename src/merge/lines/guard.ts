/**
 * Guards the values of a rendering that is merged line by line. It changes none: the text is read
 * twice, once with letters in the values' places, and a value that gives a line another form is refused.
 */
import { BACKSLASH, isLineEnd } from "../../base/ascii.js";
import { byteAt, containsAny, indexOfAny, toText } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import type { Placed } from "../rendering.js";
import { type Line, outsideQuotes } from "../shapes/line.js";
import type { Shape } from "../shapes/shape.js";

const SWALLOWS_LINE =
  "a backslash at the end of its line would swallow the next; use | properties, or put it in quotes";
const CHANGES_KEY =
  "it would change which key or section this line names; for a whole line, use | raw";

/** One reading of the rendering. */
export interface Reading {
  readonly bytes: Buffer;
  readonly lines: Line[];
}

/** Returns whether all are. */
export function checkOneLineEach(values: Placed[]): boolean {
  const broken = values.filter(
    ({ value }) => findCharacter(value.bytes, (point) => isLineEnd(point) || point === 0) >= 0,
  );
  for (const { value } of broken)
    value.refuse("it holds a line end or NUL, which could add keys; use | trim or | base64");
  return broken.length === 0;
}

/** `pilesUp` tells whether a line that starts so is added anew whenever the rest of its key changes. */
export function guardValues(
  shape: Shape,
  actual: Reading,
  masked: Reading,
  values: Placed[],
  pilesUp: (start: string) => boolean,
): void {
  let first = 0;
  let index = 0;
  for (const meant of masked.lines) {
    while (first < values.length && values[first]!.start < meant.start) first++;
    let past = first;
    while (past < values.length && values[past]!.start <= meant.end) past++;
    if (past === first) continue;
    const inLine = values.slice(first, past);
    while (index + 1 < actual.lines.length && actual.lines[index]!.start < meant.start) index++;
    const line = index < actual.lines.length ? actual.lines[index]! : undefined;
    if (line === undefined || !hasSameKey(line, meant)) inLine[0]!.value.refuse(CHANGES_KEY);
    else
      checkEnd(
        line,
        meant,
        inLine[inLine.length - 1]!,
        shape.punctuation(textOf(actual, line)) === shape.punctuation(textOf(masked, meant)),
      );
    if (meant.kind !== "setting") continue;
    const syntax = shape.hasInlineComments() ? outsideQuotes(textOf(actual, meant)) : "";
    const comment = meant.textStart + indexOfAny(syntax, "#;");
    for (const placed of inLine) {
      const { start, end, value, filter } = placed;
      if (start === end) checkEmptyValue(actual.bytes, meant, placed);
      if (start === end || filter === "raw") continue;
      // Where a key may hold blanks, they are still for the template to write.
      const text = filter === "" && start < meant.nameEnd ? toText(value.bytes) : "";
      if (
        line !== undefined &&
        hasSameKey(line, meant) &&
        containsAny(text, " \t:") &&
        !text.includes("\\")
      )
        value.refuse(CHANGES_KEY);
      if (syntax !== "" && comment >= start && comment < end)
        value.warn(
          "it holds # or ;, where many apps end a value; put it in quotes, or use | raw if this app does not",
        );
      if (
        meant.separator() === "" &&
        start < meant.nameEnd &&
        pilesUp(meant.text.slice(0, start - meant.textStart))
      )
        value.warn(
          "it is part of this line's key, so each new value adds a line and the old one stays; drop that with @remove, make the whole file a template, or use | raw",
        );
    }
  }
}

function textOf({ bytes }: Reading, line: Line): string {
  return bytes.toString("latin1", line.textStart, line.end);
}

function hasSameKey(a: Line, b: Line): boolean {
  return (
    a.start === b.start &&
    a.kind === b.kind &&
    a.nameStart === b.nameStart &&
    a.nameEnd === b.nameEnd
  );
}

function checkEnd(
  actual: Line,
  meant: Line,
  { end, value }: Placed,
  keepsPunctuation: boolean,
): void {
  if (
    actual.quoteEnd !== meant.quoteEnd &&
    (meant.quoteEnd > 0 || actual.quoteEnd !== end || actual.isOpen)
  )
    value.refuse(
      "it would move the end of this line's quotes; use | shell with no quotes around it",
    );
  else if (actual.end !== meant.end || actual.isOpen !== meant.isOpen)
    value.refuse(
      byteAt(value.bytes, value.bytes.length - 1) === BACKSLASH
        ? SWALLOWS_LINE
        : "it would change on which line this setting ends; put it in quotes",
    );
  else if (!keepsPunctuation)
    value.refuse("it would end this statement, or start another; put it in quotes, or use | raw");
}

/** An empty value has no letters to stand for it, so what it uncovers is looked for apart. */
function checkEmptyValue(text: Buffer, line: Line, { start, value }: Placed): void {
  if (start < line.nameStart || (start === line.nameEnd && start === line.nameStart)) {
    value.refuse("it is empty where this line's key should be");
  } else if (
    isLineEnd(byteAt(text, start)) &&
    start < line.end &&
    start >= line.quoteEnd &&
    byteAt(text, start - 1) === BACKSLASH
  ) {
    value.refuse(SWALLOWS_LINE);
  }
}
