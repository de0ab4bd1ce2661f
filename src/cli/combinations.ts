/** Options that need each other, or exclude each other. A refusal starts with the option that it is about. */
import { Refusal } from "../base/refusal.js";
import { NO_SIGNAL, signalNumber } from "../launch/signal-names.js";
import { listsSettings, type Settings } from "./settings.js";

export function checkCombination(settings: Settings): void {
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

function checkWatch({ tree, sources, command, mains, reloads }: Settings): void {
  if (sources.length === 0) throw new Refusal("usage", "--watch needs a source to render");
  if (sources.some(({ text }) => text === "-" || text.startsWith("-:")))
    throw new Refusal("usage", "--watch cannot watch stdin; put the template in a file");
  if (tree.rewrite && tree.backup === "")
    throw new Refusal(
      "usage",
      "--watch with --rewrite needs --backup, to render from the original",
    );
  if (
    command.length + mains.length === 0 &&
    reloads.some(({ text }) => signalNumber(text!) !== NO_SIGNAL)
  )
    throw new Refusal(
      "usage",
      "--reload has no command to signal; give one after --, or give --reload a CMD or a URL",
    );
}
