/** Reads the command line and the `TMPLEXEC_*` variables. A mistake is thrown as a refusal. */
import { Refusal } from "../base/refusal.js";
import { toBytes, trimBlanks } from "../base/text.js";
import { NO_SIGNAL, signalNumber } from "../launch/signal-names.js";
import { isFalseWord, isTrueWord } from "../template/values/values.js";
import { nameOfEntry, valueInEntries } from "../variables/environment.js";
import { guessNames, isOthersVariable, ourNamesFor } from "./option-mistakes.js";
import { type Option, usageOf } from "./options/option.js";
import { allOptions } from "./options/table.js";
import { defaultSettings, listsSettings, type Settings } from "./settings.js";

const VARIABLE_PREFIX = "TMPLEXEC_";
/** These have one value, but are easily taken for lists. */
const NOT_LISTS = ["suffix", "out", "left-delim", "right-delim", "self-vars"];

/** One use of an option, and what to call it in a message. */
interface Given {
  readonly option: Option;
  readonly value: string;
  readonly spelling: string;
}

export function parseSettings(args: string[], environment: string[]): Settings {
  const settings = defaultSettings();
  const separator = args.indexOf("--");
  settings.command = separator < 0 ? [] : args.slice(separator + 1);
  const given = readArguments(
    separator < 0 ? args : args.slice(0, separator),
    settings.tree.sources,
  );
  const wantsText = given.some(({ option }) => option.name === "help" || option.name === "version");
  settings.isHelpShort = !given.some(({ spelling }) => spelling === "--help");
  const variables: string[] = [];
  for (const entry of environment) {
    if (!wantsText && entry.startsWith(VARIABLE_PREFIX)) variables.push(entry);
  }
  for (const use of readVariables(variables, given).concat(given)) apply(use, settings);
  if (settings.tree.sources.length === 0) {
    settings.tree.sources = splitList(
      valueInEntries(variables, `${VARIABLE_PREFIX}SOURCE`) ?? "",
      true,
    );
  }
  if (settings.help || settings.version) return settings;
  checkCombination(settings);
  const { assignments } = settings.variables;
  if (listsSettings(settings))
    settings.variables.assignments = assignments.filter(({ isFile }) => isFile);
  warnOfRepeats(given, settings.warnings);
  for (const entry of variables) warnOfUnreadVariable(entry, settings.warnings);
  return settings;
}

export function hasWork(settings: Settings): boolean {
  const { tree, variables, command, waits, mains, setups, runs, chowns } = settings;
  const checksVariables =
    settings.check &&
    variables.envFiles.length + variables.varsFiles.length + settings.exports.length > 0;
  return (
    checksVariables ||
    settings.install !== "" ||
    tree.sources.length +
      command.length +
      waits.length +
      mains.length +
      setups.length +
      runs.length +
      chowns.length >
      0
  );
}

export function variableOf(option: Option): string {
  return VARIABLE_PREFIX + option.name.toUpperCase().split("-").join("_");
}

function readArguments(args: string[], sources: string[]): Given[] {
  const given: Given[] = [];
  const pending = args.slice().reverse();
  while (pending.length > 0) {
    const word = pending.pop()!;
    if (!word.startsWith("-") || word === "-" || word.startsWith("-:")) {
      sources.push(word);
      continue;
    }
    const isLong = word.startsWith("--");
    if (!isLong && word.length > 3) refuseSingleDash(word.split("=")[0]!.slice(1));
    const spelling = isLong ? word.split("=")[0]! : word.slice(0, 2);
    const option = findOption(spelling, sources.length > 0);
    const isFlag = option.value === undefined;
    const rest = word.slice(spelling.length);
    if (isFlag && !isLong && rest !== "") pending.push(`-${rest}`);
    let value: string | undefined = rest.startsWith("=") ? rest.slice(1) : rest;
    if (isFlag && (!isLong || rest === "")) value = "true";
    else if (rest === "") value = pending.pop();
    if (value === undefined)
      throw new Refusal("usage", `${spelling} needs a value: ${usageOf(option)}`);
    given.push({ option, value, spelling });
  }
  return given;
}

function findOption(spelling: string, followsSource: boolean): Option {
  const isLong = spelling.startsWith("--");
  const wanted = spelling.slice(isLong ? 2 : 1);
  const option = allOptions().find(({ name, letter }) => (isLong ? name : letter) === wanted);
  if (option !== undefined) return option;
  if (wanted === "envsubst") throw new Refusal("usage", "--envsubst must be the first argument");
  const guess = isLong ? didYouMean(guessNames(wanted, optionNames()), "--") : "";
  const hint = followsSource ? "; if it is the command's, put -- before the command" : "";
  throw new Refusal("usage", `unknown option ${spelling}${guess}${hint}`);
}

/** `-env-file` would be `-e nv-file`, and `-out` would write to `ut`. `-help` does what it says. */
function refuseSingleDash(name: string): void {
  const meant = optionNames().includes(name) ? [name] : ourNamesFor(name);
  if (meant.length > 0 && name !== "help")
    throw new Refusal("usage", `unknown option -${name}${didYouMean(meant, "--")}`);
}

function optionNames(): string[] {
  return allOptions().map(({ name }) => name);
}

function didYouMean(names: string[], prefix: string): string {
  return names.length === 0 ? "" : ` (did you mean ${prefix}${names.join(` or ${prefix}`)}?)`;
}

function warnOfRepeats(given: Given[], warnings: string[]): void {
  if (given.length < 2) return;
  for (const name of NOT_LISTS) {
    const values = given.filter(({ option }) => option.name === name).map(({ value }) => value);
    if (values.some((value) => value !== values[0]!))
      warnings.push(`--${name} is given more than once, and only the last counts; give it once`);
  }
}

function warnOfUnreadVariable(entry: string, warnings: string[]): void {
  const variable = nameOfEntry(entry);
  const tail = variable.slice(VARIABLE_PREFIX.length);
  if (entry.length <= variable.length + 1 || tail === "SOURCE" || tail === "HELP") return;
  const option = allOptions().find((known) => variableOf(known!) === variable);
  if ((option !== undefined && option.commandLineOnly !== true) || isOthersVariable(tail)) return;
  if (option !== undefined) {
    warnings.push(`${variable} is not read; unset it, and give --${option.name} as an option`);
    return;
  }
  const names = optionNames().concat(["source"]);
  const name = tail.toLowerCase().split("_").join("-");
  const meant = names.includes(name) ? [name] : guessNames(name, names);
  const tails = meant.map((known) => known!.toUpperCase().split("-").join("_"));
  const guess = didYouMean(tails, VARIABLE_PREFIX);
  warnings.push(`${variable} is no option's variable${guess}; rename it, or unset it`);
}

/**
 * An option on the command line hides its variable, and so does an empty value. Some have none: the
 * environment must not name a program, and Dockerfiles set TMPLEXEC_VERSION to pin a download.
 */
function readVariables(variables: string[], onCommandLine: Given[]): Given[] {
  const given: Given[] = [];
  if (variables.length === 0) return given;
  for (const option of allOptions()) {
    if (option.commandLineOnly === true || onCommandLine.some((use) => use.option === option))
      continue;
    const spelling = variableOf(option);
    const text = valueInEntries(variables, spelling) ?? "";
    const values = option.list === undefined ? [text] : splitList(text, option.list === "paths");
    for (const value of values) {
      if (value !== "") given.push({ option, value, spelling });
    }
  }
  return given;
}

/** Splits at line ends, and for paths also at commas outside braces. */
function splitList(text: string, isPaths: boolean): string[] {
  const items: string[] = [];
  let start = 0;
  let braces = 0;
  for (let i = 0; i <= text.length; i++) {
    const character = i === text.length ? "\n" : text.charAt(i);
    if (character === "{") braces++;
    if (character === "}" && braces > 0) braces--;
    if (character !== "\n" && !(isPaths && character === "," && braces === 0)) continue;
    const item = text.slice(start, i > start && text.charAt(i - 1) === "\r" ? i - 1 : i);
    if (trimBlanks(item) !== "") items.push(isPaths ? trimBlanks(item) : item);
    start = i + 1;
    braces = 0;
  }
  return items;
}

function apply({ option, value, spelling }: Given, settings: Settings): void {
  try {
    if (value === "" && option.mayBeEmpty !== true) throw new Refusal("usage", "cannot be empty");
    const { choices } = option;
    if (choices !== undefined && !choices.includes(value))
      throw new Refusal("usage", `takes one of ${choices.join(", ")}`);
    if (option.value !== undefined || isTrueWord(toBytes(value))) option.apply(settings, value);
    else if (!isFalseWord(toBytes(value))) throw new Refusal("usage", "takes true or false");
  } catch (error) {
    if (error instanceof Refusal) throw new Refusal("usage", `${spelling} ${error.message}`);
    throw error;
  }
}

function checkCombination(settings: Settings): void {
  const { tree, command } = settings;
  if (tree.backup !== "" && !tree.rewrite) throw new Refusal("usage", "--backup needs --rewrite");
  checkReport(settings);
  if (settings.watch) checkWatch(settings);
  else if (settings.reloads.length > 0) throw new Refusal("usage", "--reload needs --watch");
  if (settings.install !== "" && command.length > 0)
    throw new Refusal("usage", "--install copies the program and exits, so it takes no command");
}

function checkReport(settings: Settings): void {
  const { check, listVars, diff, format } = settings;
  if (format === "json" && !check && !listVars)
    throw new Refusal("usage", "--json needs --check or --list-vars");
  if (listsSettings(settings) && !listVars)
    throw new Refusal("usage", `--format ${format} needs --list-vars`);
  if (diff && (listVars || format === "json")) {
    const other = listVars ? "--list-vars" : "--json";
    throw new Refusal("usage", `--diff and ${other} both print to stdout; give one of them`);
  }
}

function checkWatch({ tree, command, mains, reloads }: Settings): void {
  if (tree.sources.length === 0) throw new Refusal("usage", "--watch needs a source to render");
  if (tree.sources.some((source) => source === "-" || source.startsWith("-:")))
    throw new Refusal("usage", "--watch cannot watch stdin; put the template in a file");
  if (tree.rewrite && tree.backup === "")
    throw new Refusal(
      "usage",
      "--watch with --rewrite needs --backup, to render from the original",
    );
  if (
    command.length + mains.length === 0 &&
    reloads.some((text) => signalNumber(text!) !== NO_SIGNAL)
  )
    throw new Refusal(
      "usage",
      "--reload has no command to signal; give one after --, or give --reload a CMD or a URL",
    );
}
