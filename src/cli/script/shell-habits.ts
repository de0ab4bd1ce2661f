/** What to write in a script in place of what one would write for `sh`. */
import { DOLLAR, isDigit, isNameStart, isOneOf, LEFT_BRACE } from "../../base/ascii.js";
import { byteAt, codeAt, indexOfAny } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { isName } from "../../template/syntax/syntax.js";
import type { OptionLine } from "./nodes.js";
import type { Scan } from "./scan.js";
import type { ScriptText } from "./text.js";

const BACKTICK = 0x60;
const USE_EXPORT = "to set a variable, write export NAME=VALUE";
const FOR_TEXT = "or put the value in single quotes if that is text";
const FOR_ARGUMENTS = "write main CMD for a default command, or use ${sys.command} for its words";
export const USE_STEP =
  "to run a program, write setup CMD (first, as the starting user) or run CMD (last, as the app's user)";

/** A line's first words, and after the bar what to write in their place. */
const IN_PLACE_OF = [
  'if case [ [[ test|write ${@if "${NAME:-}" == word} or ${@if exists "path"}, and later ${@end}, each alone on a line; in place of a test of $1, write main CMD',
  "elif|write ${@elif ...}",
  "else|write ${@else}",
  "fi esac done|write ${@end} if this closes an ${@if} or a ${@for}, or else leave this line out",
  "then do { } ;; shopt|leave this line out",
  "for|write ${@for NAME in LIST} and ${@end}, each alone on a line; to run each file in a folder, write setup DIR/ or run DIR/",
  "while until sleep nc wait-for wait-for-it wait-for-it.sh pg_isready|to wait for a service, write wait HOST:PORT or wait URL in place of the whole loop",
  'exec shift $@ "$@"|leave this line out: the command starts after the last line; for a default command write main CMD, and to drop root, user-if-root NAME',
  "gosu su-exec setpriv su runuser sudo|to drop root, write user-if-root NAME; each run CMD then has that user",
  "mkdir|write setup mkdir -p DIR, or chown DIR to make a directory for the app",
  `echo printf cat cp mv rm ln touch chmod find env|${USE_STEP}`,
  "source .|to read variables, write env-file FILE; to run a program, write setup CMD",
  "file_env|to read NAME from the file in NAME_FILE, write secret-files, and export NAME if the command needs it",
  "envsubst|to fill in a template, write render SOURCE[:DEST]",
  "sed|to change a file, write a template for it, perhaps with ${@merge}, and render SOURCE[:DEST]",
  'exit return|to stop the start, write ${@error "message"} in a block',
  "cd|use WORKDIR in the Dockerfile",
  "ulimit|set limits on the container, as with docker run --ulimit",
  ": local readonly declare|write export NAME=${NAME:-default} or export NAME=${NAME:?message}",
  "trap eval read function|put shell code in a program of its own, and write setup CMD or run CMD",
];

/** The same for the program in a `$(...)`. */
const IN_PLACE_OF_OUTPUT = [
  "id whoami|to drop root only when started as root, write user-if-root NAME with no block around it",
  "cat <|write secret-files to read NAME from the file in NAME_FILE, or set-file NAME=PATH",
  "nproc|write ${sys.cpus}",
];

/** Words that only a shell can run. */
const BUILT_IN = "cd exec source . export if for while until ulimit umask";

/** For a line that starts with `word`, which is no option. "" if that is no shell's word either. */
export function adviceForWord(word: string): string {
  if (isAssignment(word)) return USE_EXPORT;
  const wanted = word.includes("()") ? "function" : word.slice(0, indexOfAny(word, ";"));
  return findAdvice(IN_PLACE_OF, wanted, "");
}

/** Reports a value that `sh` would read in another way. Returns false after an error. */
export function checkHabits(
  script: ScriptText,
  line: OptionLine,
  scan: Scan,
  report: Report,
): boolean {
  const { name } = line.option;
  const { start, blanks } = scan;
  const { firstWord } = line;
  let offset = start;
  let problem = "";
  if (name === "set" && isOneOf(codeAt(firstWord, 0), "-+")) {
    problem =
      firstWord === "--"
        ? "for the command's default words, write main CMD"
        : "leave this line out: an error or an unset variable always stops the start";
  } else if (name === "chown" && blanks.length > 0) {
    problem =
      "chown takes one PATH or USER:GROUP=PATH, and always changes all below it; " +
      "put a path that has a blank in quotes";
  } else if (name === "render" && blanks.length > 0) {
    problem = "render takes one SOURCE or SOURCE:DEST; put a path that has a blank in quotes";
  } else if (name === "export" || name === "set") {
    const second = blanks.find((blank) => startsAssignment(script, blank! + 1)) ?? -1;
    offset = second < 0 ? start : second + 1;
    if (second >= 0 || (blanks.length > 0 && !firstWord.includes("=") && scan.quotes.length === 0))
      problem =
        `${name} takes one NAME=VALUE, with no blank before the =; ` +
        "give each variable a line, or put the value in quotes";
  } else if (line.option.expands === "command") {
    if (firstWord === "exec") problem = "exec is a shell's word, not a program; leave it out";
    else if (name !== "main" && isAssignment(firstWord))
      problem = `there is no shell; write ${name} env NAME=VALUE CMD`;
    else if (isAmong(firstWord, BUILT_IN))
      problem = `${firstWord} is a shell's word, not a program; write ${name} sh -c '...'`;
  }
  if (problem !== "") script.error(offset, problem, report);
  else if (line.option.expands !== "command") warnOfShellSyntax(script, line, scan, report);
  const splits: number[] = line.option.expands === "command" ? blanks.map((at) => at! + 1) : [];
  return problem === "" && checkDollars(script, scan.dollars, report, splits);
}

/** What a shell would act on stays in the value. A CMD gets these checks when it is split. */
function warnOfShellSyntax(script: ScriptText, line: OptionLine, scan: Scan, report: Report): void {
  const { input } = script;
  const { value, option } = line;
  const { blanks, start, end } = scan;
  const tilde = indexOfHome(value);
  const chain = blanks.find((at) => input.matches(at!, " && ") || input.matches(at!, " || ")) ?? -1;
  const escaped = blanks.find((at) => input.matches(at! - 1, "\\")) ?? -1;
  const warn = (at: number, problem: string): void =>
    script.warn(at, `${problem}, ${FOR_TEXT}`, report);
  if (chain >= 0) warn(chain + 1, "&& and || stay in the value; give each part a line");
  else if (escaped >= 0)
    warn(escaped - 1, "a backslash escapes nothing here, and stays; remove it");
  else if (value.indexOf(";") === value.length - 1)
    warn(end - 1, "a final ; stays in the value; remove it");
  else if (tilde >= 0 && scan.quotes.length === 0)
    warn(start + tilde, "~ is not expanded here; write ${HOME}");
  else if (option.name === "chown" && value.endsWith("*"))
    warn(end - 1, "chown takes no pattern; name the directory, to change all below it");
}

/** `splits` are where the unquoted arguments of a CMD start. Returns false after an error. */
export function checkDollars(
  script: ScriptText,
  dollars: number[],
  report: Report,
  splits: number[],
): boolean {
  const { bytes, input } = script;
  const checkpoint = report.checkpoint();
  let backticks = 0;
  for (let i = 0; i < dollars.length; i++) {
    const at = dollars[i]!;
    const next = byteAt(bytes, at + 1);
    const isBraced = next === LEFT_BRACE && byteAt(bytes, at - 1) !== DOLLAR;
    if (bytes[at]! === BACKTICK) {
      backticks++;
      if (backticks === 1 && dollars.some((other) => other! > at && bytes[other!]! === BACKTICK))
        script.warn(at, `backticks run nothing here; write setup CMD, ${FOR_TEXT}`, report);
    } else if (isNameStart(next)) {
      const name = shownName(input.text(at + 1, input.endOfName(at + 1)));
      const split = splits.includes(at) ? ` (\${${name}|words} splits it at blanks)` : "";
      script.error(at, `write \${${name}} in place of $${name}${split}, ${FOR_TEXT}`, report);
    } else if (isOneOf(next, "@*") || (isBraced && input.matches(at + 2, "@}"))) {
      const fix = "the given arguments go to the end of the main CMD, or where it has ${@args}";
      script.error(at, `there is no $@ or $*: ${fix}`, report);
    } else if (isOneOf(next, "(")) {
      const program = input.text(at + 2, Math.max(at + 3, input.endOfName(at + 2)));
      const other = "use a fact such as ${sys.hostname}, ${@calc ...}, or set-file NAME=PATH";
      const fix = findAdvice(IN_PLACE_OF_OUTPUT, program, other);
      script.error(at, `$(...) runs nothing here; ${fix}, ${FOR_TEXT}`, report);
    } else if (isBraced && isDigit(byteAt(bytes, at + 2))) {
      script.error(at, `a script has no numbered arguments; ${FOR_ARGUMENTS}`, report);
    } else if (isBraced && hasQuotedWord(script, at + 2)) {
      const fix = "remove them, or if they are meant, take the word from another variable";
      script.warn(at, `the quotes in this placeholder stay in the value; ${fix}`, report);
    } else if (isDigit(next) || isOneOf(next, "#")) {
      script.warn(
        at,
        `$ and a digit or # is no argument here; ${FOR_ARGUMENTS}, ${FOR_TEXT}`,
        report,
      );
    }
  }
  return !report.failedSince(checkpoint);
}

function findAdvice(rows: string[], word: string, otherwise: string): string {
  for (const row of rows) {
    const bar = row.indexOf("|");
    if (isAmong(word, row.slice(0, bar))) return row.slice(bar + 1);
  }
  return otherwise;
}

function isAmong(word: string, words: string): boolean {
  return ` ${words} `.includes(` ${word} `);
}

/** Text after a `$` that is not in capitals may be part of a password. */
function shownName(name: string): string {
  return name === name.toUpperCase() ? name : "NAME";
}

/** The first `~/`, if it is where a path starts. Otherwise -1. */
function indexOfHome(value: string): number {
  const at = value.indexOf("~/");
  return at <= 0 || isOneOf(codeAt(value, at - 1), "=:-") ? at : -1;
}

/** As in `${NAME:-"word"}`. */
function hasQuotedWord({ input }: ScriptText, nameStart: number): boolean {
  const nameEnd = input.endOfName(nameStart);
  const operator = input.matches(nameEnd, ":") ? nameEnd + 1 : nameEnd;
  return isOneOf(input.at(operator), "-=+") && isOneOf(input.at(operator + 1), "\"'");
}

function isAssignment(word: string): boolean {
  return word.includes("=") && isName(word.slice(0, word.indexOf("=")));
}

function startsAssignment({ input }: ScriptText, offset: number): boolean {
  return isNameStart(input.at(offset)) && input.matches(input.endOfName(offset), "=");
}
