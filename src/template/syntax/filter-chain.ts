/** The `|name:argument` chain at the end of a placeholder. */
import { BAR, isLineEnd } from "../../base/ascii.js";
import { trimBlanks } from "../../base/text.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { filterNames, findFilter } from "../filters/table.js";
import { Failure, type Placeholder } from "./nodes.js";
import type { Parser } from "./parser.js";
import { delimit, type Syntax } from "./syntax.js";

const NO_FILTERS_HERE =
  "env files have no filters; filter the variable in the template that uses it, or with --export";

/** What other template languages call a filter, and then our filter for it. */
const OTHER_NAMES = [
  "tojson to_json toJson toJSON = json",
  "toYaml toYAML to_yaml = yaml",
  "quote squote shellQuote sh = shell",
  "b64enc b64encode = base64",
  "b64dec b64decode = base64d",
  "urlencode urlquery uri = url",
  "e escape = html",
  "nindent = indent:2",
  "uppercase upcase toUpper = upper",
  "lowercase downcase toLower = lower",
  "strip trimSpace = trim",
  "safe = raw",
  "sha256sum = sha256",
];

/** The filters of other languages that are operators here, and what follows the name instead. */
const OPERATORS = [
  "default d = :-text",
  "required mandatory = :?message",
  "replace = //old/new",
  "capitalize = ^",
];

/** Adds the filters at the cursor to `placeholder`. @hot */
export function readFilters(parser: Parser, placeholder: Placeholder): Failure | undefined {
  const { start } = placeholder;
  let problem = "";
  let operator = "";
  while (skipBar(parser)) {
    if (parser.syntax.compose) return new Failure("filter", start, NO_FILTERS_HERE);
    const name = parser.readIdentifier();
    if (name === "")
      return new Failure("placeholder", start, "a filter's name must follow the bar");
    const argument = readArgument(parser);
    const filter = findFilter(name);
    if (filter !== undefined && filter.accepts(argument))
      placeholder.filters.push({ filter, argument });
    else if (problem === "") problem = describeMisuse(name, parser.syntax);
    if (filter === undefined) operator = operatorFor(name, parser.syntax);
    const tooLong = parser.checkLength();
    if (tooLong !== undefined) return tooLong;
  }
  const end = parser.offset;
  if (placeholder.filters.length > 0 || problem !== "") parser.skipBlanks();
  // Only a chain that is well formed to its end is sure to be meant as one.
  if (parser.seesCloser())
    return problem === "" ? undefined : new Failure("filter", start, problem);
  parser.offset = end;
  return operator === ""
    ? undefined
    : new Failure("placeholder", start, `${operator} for that filter`);
}

/** @hot */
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

function describeMisuse(name: string, syntax: Syntax): string {
  const filter = findFilter(name);
  if (filter !== undefined) return `the ${name} filter is written as ${filter.example}`;
  const operator = operatorFor(name, syntax);
  if (operator !== "") return `unknown filter ${name}; ${operator}`;
  const names = filterNames();
  const ours = translate(OTHER_NAMES, name);
  const guess = ours === "" ? didYouMean(name, names) : ` (did you mean ${ours}?)`;
  return `unknown filter ${name}${guess === "" ? `; the filters are ${names.join(", ")}` : guess}`;
}

function operatorFor(name: string, syntax: Syntax): string {
  const operator = translate(OPERATORS, name);
  return operator === "" ? "" : `write ${delimit(syntax, `NAME${operator}`)}`;
}

/** What follows the `=` in the row that has `name` before it, or "". */
function translate(rows: string[], name: string): string {
  for (const row of rows) {
    const sides = row.split(" = ");
    if (sides[0]!.split(" ").includes(name)) return sides[1]!;
  }
  return "";
}
