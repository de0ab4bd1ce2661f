/** Finds the placeholders of other tools, which would otherwise be copied without a word. */
import {
  isBlank,
  isLetter,
  isLineEnd,
  isNamePart,
  isNameStart,
  isOneOf,
} from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { codeAt, trimBlanks } from "../../base/text.js";
import { isName } from "../syntax/syntax.js";
import type { RenderContext } from "./context.js";
import {
  findByteAfter,
  findText,
  isAmbient,
  isInCapitals,
  isInComment,
  textBefore,
  textUpTo,
} from "./plain-text.js";

export interface Sighting {
  readonly offset: number;
  /** What it is, and the way on. */
  readonly message: string;
}

const SMALL_N = 0x6e;
const SMALL_V = 0x76;
const GO = "{{ ... }} is Go template syntax";
const JINJA = "Jinja or Liquid syntax";
const GO_WORDS = " if else end range with template define default env getenv getv ";
const DELIMITERS = ["{{ }}", "__ __", "## ##", "@@ @@", "%% %%", "@ @"];
/** Log formats and many languages have these too, so they count only around a variable that is set. */
const COMMON_DELIMITERS = ["%{ }", "#{ }", "% %", "{ }"];
/** What C, PHP, Perl and JavaScript's bundlers write between double underscores. */
const BUILT_IN_NAMES =
  " CLASS DATA DATE DEV DIR END FILE FUNCTION GNUC LINE METHOD NAMESPACE PACKAGE PURE TIME TRAIT ";

/** `{{ .Env.X }}` or `{{ getenv "X" }}`. Every template is searched, so it looks for one rare letter. @hot */
export function findGoVariable(input: Input): Sighting | undefined {
  for (let v = findNv(input, 0); v >= 0; v = findNv(input, v + 1)) {
    if (!input.matches(v - 3, ".Env.") && !input.matches(v - 5, 'getenv "')) continue;
    const before = textBefore(input, v);
    const opener = before.lastIndexOf("{{");
    if (opener <= before.lastIndexOf("}}") || before.includes("@#")) continue;
    const offset = v - before.length + opener;
    if (!isInComment(input, offset)) return needsRewriting(offset, GO);
  }
  return undefined;
}

function findNv(input: Input, start: number): number {
  return findByteAfter(input, SMALL_N, SMALL_V, start);
}

/** For a template with no placeholder of ours. Delimiters are named only if they are all it takes. */
export function findOtherSyntax(input: Input, context: RenderContext): Sighting | undefined {
  let sighting = findTag(input, "{%", "%}") ?? findTag(input, "<%", "%>") ?? findExpression(input);
  for (const pair of DELIMITERS) sighting = sighting ?? findName(input, pair, context);
  for (const pair of COMMON_DELIMITERS) sighting = sighting ?? findName(input, pair, context);
  return sighting;
}

/** `{% if %}` and `<%= x %>`, but not Apache's `%{%d/%b}t`. */
function findTag(input: Input, left: string, right: string): Sighting | undefined {
  for (let at = findText(input, left, 0); at >= 0; at = findText(input, left, at + 1)) {
    const inside = insideOf(input, at + left.length, right);
    const isCode = left === "<%" ? inside !== "" : firstWord(inside).length > 1;
    if (isCode && !isInComment(input, at))
      return needsRewriting(
        at,
        `${left} ... ${right} is ${left === "<%" ? "ERB or EJS syntax" : JINJA}`,
      );
  }
  return undefined;
}

/** More than a name in double braces, but not the nested lists of a program, such as `{{a, b}}`. */
function findExpression(input: Input): Sighting | undefined {
  for (let at = findText(input, "{{", 0); at >= 0; at = findText(input, "{{", at + 1)) {
    const inside = insideOf(input, at + 2, "}}");
    const word = firstWord(inside);
    const next = codeAt(trimBlanks(inside.slice(word.length)), 0);
    const isAfterSign = word === "" && isNameStart(codeAt(inside, 1));
    // Go puts a blank before an argument, as in `if .A`, where Jinja has `env.A` and `env("A")`.
    const hasArgument = isBlank(codeAt(inside, word.length));
    let isGo = hasArgument && isOneOf(next, '."');
    if (GO_WORDS.includes(` ${word} `)) isGo = !isOneOf(next, hasArgument ? "[=," : ".[(=,");
    else if (isAfterSign) isGo = isOneOf(next, ".$");
    const isOther = word === "" ? isAfterSign && isOneOf(next, "#/") : isOneOf(next, '.|(["');
    if ((isGo || isOther) && !isInComment(input, at))
      return needsRewriting(at, isGo ? GO : "{{ ... }} is Jinja or Handlebars syntax");
  }
  return undefined;
}

function findName(input: Input, pair: string, context: RenderContext): Sighting | undefined {
  const left = pair.split(" ")[0]!;
  const right = pair.split(" ")[1]!;
  // With these delimiters in force, what is left was left on purpose.
  if (left === context.syntax.opener) return undefined;
  for (let at = findText(input, left, 0); at >= 0; at = findText(input, left, at + 1)) {
    const start = at + left.length;
    if (left !== "{{" && !isLetter(input.at(start))) continue;
    const written = textUpTo(input, start, right) ?? "";
    const name = left === "{{" ? trimBlanks(written) : written;
    if (!isName(name) || isPartOfOtherText(input, left, at, start + written.length + right.length))
      continue;
    const isSet = name.length > 1 && context.variables.has(name) && !isAmbient(name);
    const looksMeant =
      !COMMON_DELIMITERS.includes(pair) && (left === "{{" || isUsersName(name, left));
    if ((!isSet && !looksMeant) || isInComment(input, at)) continue;
    const fix = `to replace it, add --left-delim '${left}' --right-delim '${right}'`;
    return { offset: at, message: `${left}NAME${right} is copied as it is; ${fix}` };
  }
  return undefined;
}

function isUsersName(name: string, left: string): boolean {
  return (
    isInCapitals(name) &&
    name.length > 1 &&
    (left !== "__" || !BUILT_IN_NAMES.includes(` ${name} `))
  );
}

/** `${NAME}`, a heading such as `##GENERAL##`, `a__B__c`, or JavaScript's `window.__ENV__`. */
function isPartOfOtherText(input: Input, left: string, start: number, end: number): boolean {
  const before = input.at(start - 1);
  const after = input.at(end);
  if (left === "##") {
    const fillsLine = (before < 0 || isLineEnd(before)) && (after < 0 || isLineEnd(after));
    return fillsLine || isOneOf(before, "#") || isOneOf(after, "#");
  }
  if (left === "__")
    return (isNamePart(before) && isNamePart(after)) || input.matches(start - 7, "window.");
  return isOneOf(before, left === "{" ? "$%#{" : "$");
}

/** The text up to `closer`, without blanks and the signs that may follow an opener. "" if there is none. */
function insideOf(input: Input, start: number, closer: string): string {
  const text = textUpTo(input, start, closer) ?? "";
  return trimBlanks(isOneOf(codeAt(text, 0), "-=") ? text.slice(1) : text);
}

function firstWord(text: string): string {
  let end = 0;
  while (isNamePart(codeAt(text, end))) end++;
  return isNameStart(codeAt(text, 0)) ? text.slice(0, end) : "";
}

function needsRewriting(offset: number, what: string): Sighting {
  const fix = `to rewrite it, see "Coming from another tool" in the manual (docs/coming-from.md)`;
  return { offset, message: `${what}, and is copied as it is; ${fix}` };
}
