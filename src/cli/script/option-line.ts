/** A line that holds an option: its name, and then its value. */
import { isDigit, isLetter, isOneOf, SINGLE_QUOTE } from "../../base/ascii.js";
import { codeAt, everyCode } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { guessNames, suggest } from "../option-mistakes.js";
import { type Option, usageOf } from "../options/option.js";
import { sourceOption } from "../options/outputs.js";
import { allOptions, optionNamed, optionNames } from "../options/table.js";
import type { OptionLine } from "./nodes.js";
import type { Scan } from "./scan.js";
import { adviceForWord, checkHabits, USE_STEP } from "./shell-habits.js";
import type { ScriptText } from "./text.js";

const OTHER_JOBS = ["script", "install", "envsubst", "help", "version"];
const LONGEST_SHOWN = 32;
const NO_BREAK_SPACE = "\xc2\xa0";

/** `word` is a line's first. Undefined if it names no option that a script can have. */
export function optionNamedBy(word: string): Option | undefined {
  const name = word.startsWith("--") ? word.slice(2) : word;
  if (name === "render") return sourceOption();
  return OTHER_JOBS.includes(name) ? undefined : optionNamed(name);
}

/** The message for a first word that `optionNamedBy` does not know. */
export function describeUnknown(word: string): string {
  const name = word.startsWith("--") ? word.slice(2) : word;
  const short = allOptions().find(({ letter }) => letter !== undefined && `-${letter}` === word);
  if (short !== undefined) return `a script takes long names; write ${short.name} for ${word}`;
  const assigned = word.includes("=") ? optionNamedBy(word.split("=")[0]!) : undefined;
  if (assigned !== undefined) {
    if (assigned.value === undefined) return standsAlone(assigned);
    return `write a blank after ${assigned.name}, in place of the =`;
  }
  const advice = adviceForWord(word);
  if (advice !== "") return `this is not a shell script; ${advice}`;
  if (OTHER_JOBS.includes(name))
    return `--${name} is another job, which a script cannot do; to run a program, write setup CMD`;
  if (word === "--") return "a script has no --; for a default command, write main CMD";
  if (word.includes(NO_BREAK_SPACE)) return "this line has a no-break space; use a plain space";
  // What does not look like a name may be a value, as on a line that was meant to be continued.
  if (name.length > LONGEST_SHOWN || !everyCode(name, isPartOfName))
    return `a line must start with an option's name; ${USE_STEP}`;
  const guesses = guessNames(name, optionNames().concat(["render"]));
  if (guesses.length > 0) return `unknown option ${word}${suggest(guesses, "")}`;
  if (word.startsWith("-"))
    return `unknown option ${word}; if it belongs to the line above, end that line with \\`;
  return `unknown option ${word}; ${USE_STEP}`;
}

/** Gives the line its value. Returns false after an error. */
export function readValue(
  script: ScriptText,
  line: OptionLine,
  scan: Scan,
  report: Report,
): boolean {
  const { option } = line;
  const isEmpty = scan.end === scan.start;
  line.valueStart = isEmpty ? line.start : scan.start;
  if (option.value === undefined) {
    if (!isEmpty) script.error(scan.start, standsAlone(option), report);
    return isEmpty;
  }
  if (isEmpty) {
    const usage = usageOf(option).split("--").pop()!;
    script.error(line.start, `${option.name} needs a value: ${usage}`, report);
    return false;
  }
  line.value = script.text.slice(scan.start, scan.end);
  line.firstWord =
    scan.blanks.length === 0 ? line.value : script.text.slice(scan.start, scan.blanks[0]!);
  if (!checkHabits(script, line, scan, report)) return false;
  if (option.expands === "command") return true;
  dropQuotes(script, line, scan, report);
  return checkPlaceholders(script, line, report);
}

function standsAlone(flag: Option): string {
  return `${flag.name} is a flag, so it stands alone; to turn it off, leave the line out`;
}

/** Drops one pair around all of the value, or around all after `NAME=`. */
function dropQuotes(script: ScriptText, line: OptionLine, scan: Scan, report: Report): void {
  const { quotes, start, end } = scan;
  if (quotes.length < 2) return;
  const { value, option } = line;
  const offset = quotes[0]! - start;
  const hasName = option.value!.includes("=") && value.indexOf("=") === offset - 1;
  const isAtStart = offset === 0 || hasName;
  if (isAtStart && quotes[1]! === end - 1) {
    line.value = value.slice(0, offset) + value.slice(offset + 1, -1);
    line.quoteOffset = offset;
    line.isLiteral = codeAt(value, offset) === SINGLE_QUOTE;
    if (!line.isLiteral && line.value.includes('\\"')) {
      const fix = "write the value with no backslashes and no quotes around it";
      script.warn(quotes[0]!, `a backslash escapes nothing here, and stays; ${fix}`, report);
    }
    return;
  }
  const isJson = isOneOf(codeAt(value, value.indexOf("=") + 1), "{[");
  const wrapsPlaceholder = !isJson && quotes.some((at) => opensPlaceholderInWord(script, at!));
  if (isAtStart || wrapsPlaceholder || option.list === "paths") {
    const problem = "these quotes stay in the value, as only a pair around all of it is dropped";
    const fix = "remove them, or put the other kind of quotes around the value";
    script.warn(quotes[0]!, `${problem}; ${fix}`, report);
  }
}

/** A placeholder where the option expands none would be taken as text. */
function checkPlaceholders(script: ScriptText, line: OptionLine, report: Report): boolean {
  const { option, value } = line;
  const offset = value.indexOf("${");
  if (offset < 0 || (line.isLiteral && offset >= line.quoteOffset)) return true;
  const isInName = option.value!.startsWith("NAME") && !value.slice(0, offset).includes("=");
  if (option.expands !== undefined && !isInName) return true;
  const subject = option.expands === undefined ? option.name : `the NAME of ${option.name}`;
  const fix =
    option.name === "set"
      ? "write export NAME=TEXT to make a value from others"
      : "choose between lines with ${@if ...}; for a variable made from others, use export";
  const at =
    line.valueStart + offset + (line.quoteOffset >= 0 && offset >= line.quoteOffset ? 1 : 0);
  script.error(at, `${subject} takes no placeholders; ${fix}`, report);
  return false;
}

/** As in `-Xmx"${HEAP}"m`. After a blank or a `=`, the quotes may be for the program that reads the value. */
function opensPlaceholderInWord({ input }: ScriptText, quote: number): boolean {
  const before = input.at(quote - 1);
  return input.matches(quote, '"${') && (isPartOfName(before) || isOneOf(before, ":/@."));
}

function isPartOfName(code: number): boolean {
  return isLetter(code) || isDigit(code) || isOneOf(code, "-_");
}
