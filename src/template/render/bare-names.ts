/** The warning about a `$NAME` that is text, because `--bare` is off. */
import { DOLLAR, isNamePart, isNameStart, isOneOf, isUpper } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { codeAt, trimBlanks } from "../../base/text.js";
import { isSelected } from "../syntax/syntax.js";
import type { RenderContext } from "./context.js";
import {
  findByte,
  findText,
  isAmbient,
  isInCapitals,
  isInComment,
  isSilenced,
  silencerOf,
  textBefore,
} from "./plain-text.js";
import type { Template } from "./template.js";

const SCRIPT_ENDINGS =
  ".sh .bash .zsh .ksh .csh .fish .envsh .ps1 .pl .php .mk profile shrc Makefile";
/** The directives of DNS zones, and systemd's variable. */
const OTHER_PROGRAMS_NAMES = " TTL ORIGIN INCLUDE GENERATE MAINPID ";
/** How the password hashes of crypt and htpasswd start. */
const HASH_STARTS = "$1$ $2a$ $2b$ $2y$ $5$ $6$ $7$ $y$ $apr1$ $argon2 $pbkdf2";

/** The `$NAME` is at `offset`. */
export function warnOfBareName(template: Template, context: RenderContext, offset: number): void {
  const { input } = template.document;
  template.hasWarnedOfWord = true;
  if (isSilenced(input, "bare-variable")) return;
  const name = nameAt(input, offset + 1);
  const survey = new Survey(input, context);
  const count = survey.count > 1 ? ` (${survey.count} such names in all)` : "";
  const option = context.syntax.isOption ? "" : survey.option();
  const fix = `write \${${name}}${option === "" ? "" : `, or use ${option}`}`;
  const isUnset = !context.variables.has(name);
  const silence = isUnset
    ? `; if it is text, add ${silencerOf(context.syntax, "bare-variable")}`
    : "";
  template.warn(offset, "bare-variable", `$${name} stays as it is${count}; ${fix}${silence}`);
}

/** For a template with no placeholder: the first `$NAME` that looks like one though it is unset, or -1. */
export function findUnsetBareName(
  input: Input,
  context: RenderContext,
  outputName: string,
): number {
  const start = input.bomLength();
  const isScript =
    input.matches(start, "#!") ||
    input.matches(start, "<?php") ||
    findText(input, "]; then", start) >= 0 ||
    SCRIPT_ENDINGS.split(" ").some((ending) => outputName.endsWith(ending));
  if (isScript) return -1;
  const ownNames = new Set<string>();
  for (let at = findByte(input, DOLLAR, 0); at >= 0; at = findByte(input, DOLLAR, at + 1)) {
    const name = nameAt(input, at + 1);
    if (!looksLikeOurs(name, context) || ownNames.has(name) || isPartOfCode(input, at, name))
      continue;
    if (isInComment(input, at)) continue;
    if (!isAssignedAbove(input, at, name)) return at;
    ownNames.add(name);
    // Each name costs a search, and a file that defines this many is a script.
    if (ownNames.size > 100) break;
  }
  return -1;
}

/** Counts the `$NAME`s that look like ours, and finds out what `--bare` would do to the others. */
class Survey {
  count = 0;
  /** Whether plain `--bare` would fail, as on nginx's `$uri`. */
  private hasSmallName = false;
  /** Whether `--only '[A-Z]*'` would leave out one of ours. */
  private needsSmallName = false;
  /** Whether `--bare` would fail or change other text, with any `--only` of that kind. */
  private isHarmed = false;

  constructor(input: Input, context: RenderContext) {
    for (let at = findByte(input, DOLLAR, 0); at >= 0; at = findByte(input, DOLLAR, at + 1)) {
      const isBraced = input.matches(at, "${");
      const name = nameAt(input, at + (isBraced ? 2 : 1));
      if (input.matches(at, "$$") && !input.matches(at, "$${")) this.isHarmed = true;
      if (name !== "" && input.at(at - 1) !== DOLLAR && isSelected(context.syntax, name))
        this.add(name, isBraced, context);
    }
  }

  /** The options that replace the names and harm nothing else, or "". */
  option(): string {
    if (this.isHarmed || (this.hasSmallName && this.needsSmallName)) return "";
    return this.hasSmallName ? "--bare --only '[A-Z]*'" : "--bare";
  }

  private add(name: string, isBraced: boolean, context: RenderContext): void {
    const isSmall = !isUpper(codeAt(name, 0));
    const isSet = context.variables.has(name);
    if (isBraced || isSet) this.needsSmallName = this.needsSmallName || isSmall;
    else if (isSmall) this.hasSmallName = true;
    else if (!isInCapitals(name) || OTHER_PROGRAMS_NAMES.includes(` ${name} `))
      this.isHarmed = true;
    if (!isBraced && (isSet ? !isAmbient(name) : looksLikeOurs(name, context))) this.count++;
  }
}

function nameAt(input: Input, start: number): string {
  return isNameStart(input.at(start)) ? input.text(start, input.endOfName(start)) : "";
}

function looksLikeOurs(name: string, context: RenderContext): boolean {
  return (
    isInCapitals(name) &&
    !isAmbient(name) &&
    !OTHER_PROGRAMS_NAMES.includes(` ${name} `) &&
    isSelected(context.syntax, name)
  );
}

/** `\$A`, `$$A`, lighttpd's `$HTTP["host"]`, `$CFG->a`, `$A = 1`, or a piece of a hash such as `$6$AB$CD`. */
function isPartOfCode(input: Input, dollar: number, name: string): boolean {
  const end = dollar + 1 + name.length;
  if (isOneOf(input.at(dollar - 1), "\\$") || input.matches(end, "[") || input.matches(end, "->"))
    return true;
  const before = textBefore(input, dollar);
  if (input.matches(end, " = ") && trimBlanks(before) === "") return true;
  const word = before.slice(before.lastIndexOf(" ") + 1) + "$";
  return HASH_STARTS.split(" ").some((start) => word.includes(start));
}

/** A crontab, an env file or a shell's fragment defines names for its own later lines. */
function isAssignedAbove(input: Input, dollar: number, name: string): boolean {
  const lineStart = dollar - textBefore(input, dollar).length;
  const assignment = findText(input, `${name}=`, 0);
  return (
    assignment >= 0 &&
    assignment < lineStart &&
    !isNamePart(input.at(assignment - 1)) &&
    !isInComment(input, assignment)
  );
}
