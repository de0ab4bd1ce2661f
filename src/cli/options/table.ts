/** The options. They drive parsing, the help, the `TMPLEXEC_*` variables and the man page. */
import { commandOptions } from "./command.js";
import type { Option, OptionGroup } from "./option.js";
import { outputOptions } from "./outputs.js";
import { reportOptions } from "./reports.js";
import { stepOptions } from "./steps.js";
import { templateOptions } from "./templates.js";
import { variableOptions } from "./variables.js";

/** A function, so that a run with no options does not pay for building it. */
export function optionGroups(): OptionGroup[] {
  return [
    { title: "Sources and outputs", options: outputOptions() },
    { title: "Variables", options: variableOptions() },
    { title: "Templates", options: templateOptions() },
    { title: "Steps", options: stepOptions() },
    { title: "The command", options: commandOptions() },
    { title: "Reports and other jobs", options: reportOptions() },
  ];
}

let options: Option[] = [];

export function allOptions(): Option[] {
  if (options.length === 0) options = optionGroups().flatMap((group) => group.options);
  return options;
}

export function optionNames(): string[] {
  return allOptions().map(({ name }) => name);
}

/** By its long name. `find` would box each candidate. */
export function optionNamed(name: string): Option | undefined {
  const all = allOptions();
  for (let i = 0; i < all.length; i++) {
    if (all[i]!.name === name) return all[i]!;
  }
  return undefined;
}
