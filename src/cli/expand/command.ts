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
import { VariableCollector } from "../../template/render/collector.js";
import { renderArguments } from "../../template/render/text.js";
import { valueInEntries } from "../../variables/environment.js";
import { variablesAtHand } from "../../variables/load.js";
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
  report: Report,
): CommandChoice {
  const { mains, command, expandArgs } = settings;
  if (mains.length === 0) return { isFullJob: true, entry: NO_ENTRY, args: command };
  const variables = variablesAtHand(host.files, environment, settings.variables).asVariables();
  const listing: ExpansionMode = { ...PLAIN_EXPANSION, collector: new VariableCollector() };
  const lister = new OptionExpander(host.files, variables, report, listing);
  const entries: MainEntry[] = [];
  for (let i = 0; i < mains.length; i++) {
    const { name, cmd } = splitMain(mains[i]!);
    const commands = lister.commands("--main", i, cmd, environment);
    if (commands.length > 1) report.error("", "usage", "--main takes one command, on one line");
    entries.push({ name, program: commands.length === 0 ? "" : commands[0]!.args[0]! });
  }
  const searchPath = valueInEntries(environment, "PATH");
  const isRunnable = (word: string): boolean =>
    isProgram(host.files, expandArgs ? (lister.guess(word) ?? "") : word, searchPath);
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
  let args: string[] = [];
  let label = written.length === 0 ? "" : written[0]!;
  for (let i = 0; i < settings.mains.length; i++) {
    if (i !== entry && !settings.listVars) continue;
    const commands = expander.commands("--main", i, splitMain(settings.mains[i]!).cmd, environment);
    if (commands.length > 1)
      expander.report.error("", "usage", "--main takes one command, on one line");
    if (i !== entry || commands.length === 0) continue;
    args = commands[0]!.args;
    label = commands[0]!.label;
  }
  // The arguments are counted as they were given, of which an alias has taken the first.
  const first = settings.command.length - written.length;
  const alias = first === 1 ? settings.command[0]! : "";
  const place = placeOfGivenPath(args, alias);
  if (place >= 0)
    args[place] = settings.expandArgs ? (expander.text("<argument 0>", alias) ?? "") : alias;
  if (place === 0) label = alias;
  for (let i = 0; i < written.length; i++) {
    if (!settings.expandArgs) {
      args.push(written[i]!);
      continue;
    }
    const context = expander.context(settings.syntax);
    for (const word of renderArguments(context, `<argument ${first + i}>`, written[i]!))
      args.push(word);
  }
  if (args.length === 0 && (written.length > 0 || entry !== NO_ENTRY) && !expander.report.failed())
    expander.refuseEmpty("", "command");
  if (args.length === 0) return undefined;
  const command = { args, environment, label };
  checkSizes(host, command, expander.report);
  return command;
}
