/** The `|name:argument` chain at the end of a placeholder. */
import { BAR, isLineEnd } from "../../base/ascii.js";
import { trimBlanks } from "../../base/text.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { filterNames, findFilter } from "../filters/table.js";
import { Failure, type Placeholder } from "./nodes.js";
import type { Parser } from "./parser.js";

const NO_FILTERS_HERE =
  "env files have no filters; filter the variable in the template that uses it, or with --export";

/** Adds the filters at the cursor to `placeholder`. */
export function readFilters(parser: Parser, placeholder: Placeholder): Failure | undefined {
  const { start } = placeholder;
  let problem = "";
  while (skipBar(parser)) {
    if (parser.syntax.compose) return new Failure("filter", start, NO_FILTERS_HERE);
    const name = parser.readIdentifier();
    if (name === "")
      return new Failure("placeholder", start, "a filter's name must follow the bar");
    const argument = readArgument(parser);
    const filter = findFilter(name);
    if (filter !== undefined && filter.accepts(argument))
      placeholder.filters.push({ filter, argument });
    else if (problem === "") problem = describeMisuse(name);
    const tooLong = parser.checkLength();
    if (tooLong !== undefined) return tooLong;
  }
  const end = parser.offset;
  if (placeholder.filters.length > 0 || problem !== "") parser.skipBlanks();
  // Only a chain that is well formed to its end is sure to be meant as one.
  if (!parser.seesCloser()) parser.offset = end;
  else if (problem !== "") return new Failure("filter", start, problem);
  return undefined;
}

function skipBar(parser: Parser): boolean {
  const start = parser.offset;
  parser.skipBlanks();
  if (!parser.skipSymbol("|")) {
    parser.offset = start;
    return false;
  }
  parser.skipBlanks();
  return true;
}

/** An argument is plain text. It stops short of an opener, so that the chain fails there. */
function readArgument(parser: Parser): string {
  if (!parser.skipSymbol(":")) return "";
  const { opener } = parser.syntax;
  return trimBlanks(
    parser.readInside((byte) => byte !== BAR && !isLineEnd(byte) && !parser.sees(opener)),
  );
}

function describeMisuse(name: string): string {
  const filter = findFilter(name);
  if (filter !== undefined) return `the ${name} filter is written as ${filter.example}`;
  const names = filterNames();
  const guess = didYouMean(name, names);
  return `unknown filter ${name}${guess === "" ? `; the filters are ${names.join(", ")}` : guess}`;
}
