/** The `|name:argument` chain at the end of a placeholder. */
import { BAR, isLineEnd } from "../../base/ascii.js";
import { toText, trimBlanks } from "../../base/text.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { FILTERS, findFilter } from "../filters/table.js";
import type { Placeholder } from "./nodes.js";
import type { Reading } from "./reading.js";

export function readFilters(reading: Reading, placeholder: Placeholder): boolean {
  let problem = "";
  while (skipBar(reading)) {
    const name = reading.readName();
    if (name === "")
      return reading.fail("malformed", placeholder.start, "a filter's name must follow the bar");
    const argument = readArgument(reading);
    const filter = findFilter(name);
    if (filter !== undefined && filter.accepts(argument))
      placeholder.filters.push({ filter, argument });
    else if (problem === "") problem = describeMisuse(name);
    if (!reading.isWithinLimit()) return false;
  }
  const end = reading.offset;
  if (placeholder.filters.length > 0 || problem !== "") reading.skipBlanks();
  if (!reading.sees(reading.syntax.closer)) reading.offset = end;
  // Only a chain that is well formed to its end is sure to be meant as one.
  return (
    problem === "" ||
    !reading.sees(reading.syntax.closer) ||
    reading.fail("filter", placeholder.start, problem)
  );
}

/** Warns of `${N:-a|json}`, where the bar is part of the word. */
export function doubtFilterInWord(reading: Reading, placeholder: Placeholder): void {
  if (placeholder.operands.length === 0) return;
  const { texts } = placeholder.operands[placeholder.operands.length - 1]!;
  const tail = texts[texts.length - 1]!;
  if (!tail.includes(BAR)) return;
  const parts = toText(tail).split("|");
  const name = trimBlanks(parts[parts.length - 1]!.split(":")[0]!);
  if (findFilter(name) !== undefined) {
    const message = `|${name} is part of the word here; to filter, put a space on both sides of the bar`;
    reading.doubts.push({ offset: placeholder.start, code: "filter-in-word", message });
  }
}

function skipBar(reading: Reading): boolean {
  const start = reading.offset;
  reading.skipBlanks();
  if (reading.sees(reading.syntax.closer) || !reading.skip("|")) {
    reading.offset = start;
    return false;
  }
  reading.skipBlanks();
  return true;
}

/** An argument is plain text. It stops short of an opener, so that the chain fails there. */
function readArgument(reading: Reading): string {
  const { opener, closer } = reading.syntax;
  if (reading.sees(closer) || !reading.skip(":")) return "";
  return trimBlanks(
    reading.readWhile(
      (byte) => byte !== BAR && !isLineEnd(byte) && !reading.sees(closer) && !reading.sees(opener),
    ),
  );
}

function describeMisuse(name: string): string {
  const filter = findFilter(name);
  if (filter !== undefined) return `the ${name} filter is written as ${filter.example}`;
  const names = FILTERS.map((known) => known.name);
  const guess = didYouMean(name, names);
  return `unknown filter ${name}${guess === "" ? `; the filters are ${names.join(", ")}` : guess}`;
}
