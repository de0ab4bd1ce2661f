/** Makes the settings from the command line, a script's lines and the `TMPLEXEC_*` variables. */
import { Refusal } from "../base/refusal.js";
import { toBytes, trimBlanks } from "../base/text.js";
import { Written } from "../template/render/written.js";
import { isFalseWord, isTrueWord } from "../template/values/values.js";
import { nameOfEntry, valueInEntries } from "../variables/environment.js";
import { checkCombination } from "./combinations.js";
import { type CommandLine, type Given, VARIABLE_PREFIX } from "./command-line.js";
import { guessNames, isOthersVariable, suggest } from "./option-mistakes.js";
import type { Option } from "./options/option.js";
import { sourceOption } from "./options/outputs.js";
import { allOptions, optionNames } from "./options/table.js";
import { defaultSettings, listsSettings, type Settings } from "./settings.js";

/** These have one value, but are easily taken for lists. */
const NOT_LISTS = ["suffix", "out", "left-delim", "right-delim", "self-vars"];

/** The settings without a script's lines. A mistake is thrown as a refusal. */
export function parseSettings(commandLine: CommandLine): Settings {
  const { given } = commandLine;
  // A line of the script may yet hide any variable.
  const hasScript = given.some(({ option }) => option.name === "script");
  const settings = settingsOf(commandLine, [], () => hasScript);
  settings.isHelpShort = !given.some(({ spelling }) => spelling === "--help");
  if (!settings.help && !settings.version && !hasScript) checkCombination(settings);
  return settings;
}

/**
 * The command line comes before the `lines` of a script in a list, and wins where there is one value.
 * `isOpen` tells whether a line with that option may still be taken.
 */
export function settingsOf(
  { given, command, variables }: CommandLine,
  lines: Given[],
  isOpen: (option: string) => boolean,
): Settings {
  const settings = defaultSettings();
  settings.command = command;
  let uses = given;
  if (lines.length > 0) {
    const isList = ({ option }: Given): boolean => option.list !== undefined;
    uses = given
      .filter((use) => isList(use!))
      .concat(lines.filter((line) => isList(line!) || !isGiven(line!.option, given)))
      .concat(given.filter((use) => !isList(use!)));
  }
  for (const use of readVariables(variables, uses, isOpen).concat(uses)) {
    const problem = applyGiven(use, settings);
    if (problem !== "") throw new Refusal("usage", problem);
  }
  if (listsSettings(settings)) {
    // A script's own `set` lines are part of the image that is described.
    settings.variables.assignments = settings.variables.assignments.filter(
      ({ isFile, value }) => isFile || value.line !== undefined,
    );
  }
  warnOfRepeats(given, settings.warnings);
  for (const entry of variables) warnOfUnreadVariable(entry, settings.warnings);
  return settings;
}

/** Returns what is wrong with the value, or "". */
export function applyGiven({ option, written, spelling }: Given, settings: Settings): string {
  const { choices } = option;
  const value = written.text;
  try {
    if (value === "" && option.mayBeEmpty !== true) throw new Refusal("usage", "cannot be empty");
    if (choices !== undefined && !choices.includes(value))
      throw new Refusal("usage", `takes one of ${choices.join(", ")}`);
    if (option.value !== undefined || isTrueWord(toBytes(value)))
      option.apply(settings, value, written);
    else if (!isFalseWord(toBytes(value))) throw new Refusal("usage", "takes true or false");
    return "";
  } catch (error) {
    if (error instanceof Refusal) return `${spelling} ${error.message}`;
    throw error;
  }
}

export function hasWork(settings: Settings): boolean {
  const { sources, variables, command, waits, mains, setups, runs, chowns } = settings;
  const checksVariables =
    settings.check &&
    variables.envFiles.length + variables.varsFiles.length + settings.exports.length > 0;
  return (
    checksVariables ||
    settings.install !== "" ||
    sources.length +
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

function isGiven(option: Option, given: Given[]): boolean {
  return given.some((use) => use.option === option);
}

function warnOfRepeats(given: Given[], warnings: string[]): void {
  if (given.length < 2) return;
  for (const name of NOT_LISTS) {
    const values = given
      .filter(({ option }) => option.name === name)
      .map(({ written }) => written.text);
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
  const guess = suggest(tails, VARIABLE_PREFIX);
  warnings.push(`${variable} is no option's variable${guess}; rename it, or unset it`);
}

/**
 * An option that is given hides its variable, and so does an empty value. Some have none: the
 * environment must not name a program, and Dockerfiles set TMPLEXEC_VERSION to pin a download.
 */
function readVariables(
  variables: string[],
  uses: Given[],
  isOpen: (option: string) => boolean,
): Given[] {
  const given: Given[] = [];
  if (variables.length === 0) return given;
  for (const option of allOptions().concat([sourceOption()])) {
    if (option.commandLineOnly === true || isGiven(option, uses) || isOpen(option.name)) continue;
    const spelling = option === sourceOption() ? `${VARIABLE_PREFIX}SOURCE` : variableOf(option);
    const text = valueInEntries(variables, spelling) ?? "";
    const values = option.list === undefined ? [text] : splitList(text, option.list === "paths");
    for (const value of values) {
      if (value !== "") given.push({ option, written: new Written(value), spelling });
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
