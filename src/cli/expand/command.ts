/** The command, from `--main` and what follows `--`. */
import type { Report } from "../../diagnostics/report.js";
import type { Host } from "../../host/host.js";
import { checkSizes, type Command } from "../../launch/command.js";
import {
  chooseCommand,
  type CommandChoice,
  type MainEntry,
  NO_ENTRY,
  placeOfGivenPath,
  splitMain,
  warningOfWrapper,
} from "../../launch/main-command.js";
import { isProgram } from "../../launch/program.js";
import type { Variables } from "../../template/evaluate/scope.js";
import { VariableCollector } from "../../template/render/collector.js";
import type { CommandLine } from "../../template/render/commands.js";
import { isInCapitals } from "../../template/render/plain-text.js";
import { renderArguments } from "../../template/render/text.js";
import { valueInEntries } from "../../variables/environment.js";
import type { Settings } from "../settings.js";
import { type ExpansionMode, OptionExpander, PLAIN_EXPANSION } from "./option-expander.js";

/**
 * It comes before any file is read, so a CMD is expanded here only to learn its program, with the
 * variables at hand and no error for the others. What is wrong whatever their values is reported.
 */
export function chooseMain(
  host: Host,
  settings: Settings,
  environment: string[],
  variables: Variables,
  report: Report,
): CommandChoice {
  const { mains, command, expandArgs } = settings;
  const listing: ExpansionMode = { ...PLAIN_EXPANSION, collector: new VariableCollector() };
  const lister = new OptionExpander(host.files, variables, report, listing);
  const searchPath = valueInEntries(environment, "PATH");
  const isRunnable = (word: string): boolean =>
    isProgram(host.files, expandArgs ? (lister.guess(word) ?? "") : word, searchPath);
  const entries: MainEntry[] = [];
  lister.each(mains, (here, text, i) => {
    const { args } = expandMain(here, text, i);
    const { name } = splitMain(text);
    entries.push({ name, program: args.length === 0 ? "" : args[0]! });
    // As in `NODE_ENV=production node`, where the program is a later word.
    if (isInCapitals(name) && args.findIndex((word) => isRunnable(word!)) > 0) {
      const problem = `${name}= gives this --main a name, and sets no variable`;
      report.warn("", "doubtful-option", `${problem}; move it to --export ${name}=VALUE`);
    }
  });
  const choice = chooseCommand(entries, command, isRunnable);
  const warning = choice.isFullJob ? "" : warningOfWrapper(entries, command, isRunnable);
  if (warning !== "") report.warn("", "command", warning);
  return choice;
}

/** Undefined if there is none. */
export function expandCommand(
  host: Host,
  settings: Settings,
  { entry, args: written }: CommandChoice,
  environment: string[],
  expander: OptionExpander,
): Command | undefined {
  let main = noCommand();
  expander.each(settings.mains, (here, text, i) => {
    if (i === entry) main = expandMain(here, text, i);
    else if (settings.listVars) expandMain(here, text, i);
  });
  const own = main.args;
  let label = own.length > 0 || written.length === 0 ? main.program : written[0]!;
  // The arguments are counted as they were given, of which an alias has taken the first.
  const first = settings.command.length - written.length;
  const alias = first === 1 ? settings.command[0]! : "";
  const place = placeOfGivenPath(own, alias);
  if (place >= 0)
    own[place] = settings.expandArgs ? (expander.text("<argument 0>", alias) ?? "") : alias;
  if (place === 0) label = alias;
  const given: string[] = [];
  for (let i = 0; i < written.length; i++) {
    if (!settings.expandArgs) {
      given.push(written[i]!);
      continue;
    }
    const context = expander.context(settings.syntax);
    for (const word of renderArguments(context, `<argument ${first + i}>`, written[i]!))
      given.push(word);
  }
  const args = withGiven(main, given);
  if (args.length === 0 && (written.length > 0 || entry !== NO_ENTRY) && !expander.report.failed())
    expander.refuseEmpty("", "command");
  if (args.length === 0) return undefined;
  const command = { args, environment, label };
  checkSizes(host, command, expander.report);
  return command;
}

/** It has no words if its placeholders leave none, or after an error. */
function expandMain(expander: OptionExpander, text: string, index: number): CommandLine {
  const lines = expander.commandLines("--main", index, splitMain(text).cmd);
  if (lines.length > 1) expander.report.error("", "usage", "--main takes one command, on one line");
  return lines.length === 0 ? noCommand() : lines[0]!;
}

function noCommand(): CommandLine {
  return { args: [], program: "", gaps: [] };
}

/** The given arguments go to each `${@args}`, or else to the end. */
function withGiven({ args, gaps }: CommandLine, given: string[]): string[] {
  if (gaps.length === 0) return args.concat(given);
  let words: string[] = [];
  let done = 0;
  for (const gap of gaps) {
    words = words.concat(args.slice(done, gap)).concat(given);
    done = gap;
  }
  return words.concat(args.slice(done));
}
