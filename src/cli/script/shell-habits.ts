/** What to write in a script in place of what one would write for `sh`. */
import { isDigit, isNameStart, isOneOf } from "../../base/ascii.js";
import { byteAt, codeAt, indexOfAny } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { isName } from "../../template/syntax/syntax.js";
import type { OptionLine } from "./nodes.js";
import type { Scan } from "./scan.js";
import type { ScriptText } from "./text.js";

const BACKTICK = 0x60;
const USE_IF = 'write ${@if NAME == word} or ${@if exists "path"}, then ${@else} and ${@end}';
const USE_EXPORT = "to set a variable, write export NAME=VALUE";
const FOR_TEXT = "or put the value in single quotes if that is text";

/** A shell's words, and after the bar what to write in their place. */
const IN_PLACE_OF = [
  `if elif case [ [[ test|${USE_IF}, each alone on a line`,
  "else|write ${@else}",
  "fi esac done|write ${@end}",
  "then do { } ;;|leave this line out",
  "for|write ${@for NAME in LIST} and ${@end}, each alone on a line",
  "while until nc wait-for wait-for-it wait-for-it.sh pg_isready|to wait for a service, write wait HOST:PORT or wait URL",
  "exec shift|leave this line out: the command starts after the last line; for a default command write main CMD, and to change the user, user NAME",
  "gosu su-exec setpriv su runuser sudo|to change the user, write user NAME",
  "mkdir|write setup mkdir -p DIR, or chown DIR to make a directory for the app",
  "source .|to read variables, write env-file FILE; to run a program, write setup CMD",
  "envsubst sed|to fill in a template, write render SOURCE[:DEST]",
  'exit return|to stop the start, write ${@error "message"} in a block',
  "cd|use WORKDIR in the Dockerfile",
  ": local readonly declare|to give a variable a default, write export NAME=${NAME:-word}",
  "trap eval function|put shell code in a program of its own, and write setup CMD or run CMD",
];

/** For a line that starts with `word`, which is no option. "" if that is no shell's word either. */
export function adviceForWord(word: string): string {
  if (isAssignment(word)) return USE_EXPORT;
  const wanted = word.includes("()") ? "function" : word.slice(0, indexOfAny(word, ";"));
  for (const row of IN_PLACE_OF) {
    const bar = row.indexOf("|");
    if (` ${row.slice(0, bar)} `.includes(` ${wanted} `)) return row.slice(bar + 1);
  }
  return "";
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
  } else if (line.option.expands === "command" && name !== "main") {
    if (isAssignment(firstWord)) problem = `there is no shell; write ${name} env NAME=VALUE CMD`;
    else if (" cd exec source . export if for while ".includes(` ${firstWord} `))
      problem = `${firstWord} is a shell's word, not a program; write ${name} sh -c '...'`;
  }
  if (problem === "") return checkDollars(script, scan.dollars, report);
  script.error(offset, problem, report);
  return false;
}

/** Returns false after an error. */
export function checkDollars(script: ScriptText, dollars: number[], report: Report): boolean {
  const { bytes, input } = script;
  const checkpoint = report.checkpoint();
  let backticks = 0;
  for (let i = 0; i < dollars.length; i++) {
    const at = dollars[i]!;
    const next = byteAt(bytes, at + 1);
    if (bytes[at]! === BACKTICK) {
      backticks++;
      if (backticks === 1 && dollars.some((other) => other! > at && bytes[other!]! === BACKTICK))
        script.warn(at, `backticks run nothing here; write setup CMD, ${FOR_TEXT}`, report);
    } else if (isNameStart(next)) {
      const name = shownName(input.text(at + 1, input.endOfName(at + 1)));
      script.error(at, `write \${${name}} in place of $${name}, ${FOR_TEXT}`, report);
    } else if (isOneOf(next, "@*")) {
      const fix = "the given arguments go to the end of the main CMD, or where it has ${@args}";
      script.error(at, `there is no $@ or $*: ${fix}`, report);
    } else if (isOneOf(next, "(")) {
      const fix = "use a fact such as ${sys.hostname}, ${@calc ...}, or set-file NAME=PATH";
      script.error(at, `$(...) runs nothing here; ${fix}, ${FOR_TEXT}`, report);
    } else if (isDigit(next)) {
      const fix = "the command's words are in ${sys.command}";
      script.warn(at, `$ and a digit is no argument here: ${fix}; use that, ${FOR_TEXT}`, report);
    }
  }
  return !report.failedSince(checkpoint);
}

/** Text after a `$` that is not in capitals may be part of a password. */
function shownName(name: string): string {
  return name === name.toUpperCase() ? name : "NAME";
}

function isAssignment(word: string): boolean {
  return word.includes("=") && isName(word.slice(0, word.indexOf("=")));
}

function startsAssignment({ input }: ScriptText, offset: number): boolean {
  return isNameStart(input.at(offset)) && input.matches(input.endOfName(offset), "=");
}
