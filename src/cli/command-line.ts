/** Reads the words of the command line. A mistake is thrown as a refusal. */
import { Refusal } from "../base/refusal.js";
import { wordsOf } from "../base/text.js";
import { Written } from "../template/render/written.js";
import { guessNames, ourNamesFor, suggest } from "./option-mistakes.js";
import { type Option, usageOf } from "./options/option.js";
import { sourceOption } from "./options/outputs.js";
import { allOptions, optionNamed, optionNames } from "./options/table.js";

export const VARIABLE_PREFIX = "TMPLEXEC_";

/** One use of an option, and what to call it in a message. */
export interface Given {
  readonly option: Option;
  readonly written: Written;
  readonly spelling: string;
}

export interface CommandLine {
  /** The options and the sources, in their order. */
  readonly given: Given[];
  readonly command: string[];
  /** The `TMPLEXEC_*` entries of the environment. `--help` and `--version` read none. */
  readonly variables: string[];
}

export function readCommandLine(args: string[], environment: string[]): CommandLine {
  const given: Given[] = [];
  const separator = args.indexOf("--");
  const pending = (separator < 0 ? args.slice() : args.slice(0, separator)).reverse();
  let followsSource = false;
  let hasScript = false;
  while (pending.length > 0 && !hasScript) {
    const use = readWord(pending, followsSource);
    given.push(use);
    followsSource = followsSource || use.option === sourceOption();
    hasScript = use.option.name === "script";
  }
  // What follows a script is the command, less one leading `--`.
  const rest: string[] = separator < 0 ? [] : args.slice(separator);
  const command = pending.length === 0 ? rest.slice(1) : pending.reverse().concat(rest);
  const wantsText = given.some(({ option }) => option.name === "help" || option.name === "version");
  const variables: string[] = [];
  for (const entry of environment) {
    if (!wantsText && entry.startsWith(VARIABLE_PREFIX)) variables.push(entry);
  }
  return { given, command, variables };
}

/** Takes one source, or one option and its value, from the end of `pending`. */
function readWord(pending: string[], followsSource: boolean): Given {
  const word = pending.pop()!;
  if (!word.startsWith("-") || word === "-" || word.startsWith("-:"))
    return { option: sourceOption(), written: new Written(word), spelling: "SOURCE" };
  const isLong = word.startsWith("--");
  if (!isLong && word.length > 3) refuseSingleDash(word.split("=")[0]!.slice(1));
  // From a `#!` line that ends in CRLF, the kernel gives us the CR too.
  const isScript = word.endsWith("\r") && wordsOf(word).join(" ") === "--script";
  const spelling = isScript ? "--script" : isLong ? word.split("=")[0]! : word.slice(0, 2);
  const option = findOption(spelling, followsSource);
  const isFlag = option.value === undefined;
  const rest = isScript ? "" : word.slice(spelling.length);
  if (isFlag && !isLong && rest !== "") pending.push(`-${rest}`);
  let value: string | undefined = rest.startsWith("=") ? rest.slice(1) : rest;
  if (isFlag && (!isLong || rest === "")) value = "true";
  else if (rest === "") value = pending.pop();
  if (value === undefined)
    throw new Refusal("usage", `${spelling} needs a value: ${usageOf(option)}`);
  return { option, written: new Written(value), spelling };
}

function findOption(spelling: string, followsSource: boolean): Option {
  const isLong = spelling.startsWith("--");
  const wanted = spelling.slice(isLong ? 2 : 1);
  const option = isLong
    ? optionNamed(wanted)
    : allOptions().find(({ letter }) => letter === wanted);
  if (option !== undefined) return option;
  if (wanted === "envsubst") throw new Refusal("usage", "--envsubst must be the first argument");
  if (wanted.includes(" --script")) {
    const fix = "give the other options as lines of the script";
    throw new Refusal("usage", `a #! line can have only --script; ${fix}`);
  }
  const guess = isLong ? suggest(guessNames(wanted, optionNames()), "--") : "";
  const hint = followsSource ? "; if it is the command's, put -- before the command" : "";
  throw new Refusal("usage", `unknown option ${spelling}${guess}${hint}`);
}

/** `-env-file` would be `-e nv-file`, and `-out` would write to `ut`. `-help` does what it says. */
function refuseSingleDash(name: string): void {
  const meant = optionNames().includes(name) ? [name] : ourNamesFor(name);
  if (meant.length > 0 && name !== "help")
    throw new Refusal("usage", `unknown option -${name}${suggest(meant, "--")}`);
}
