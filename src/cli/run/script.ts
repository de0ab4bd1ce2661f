/** A script's part in a run: each stage decides the blocks that are due, and so gets more options. */
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../diagnostics/report.js";
import type { Written } from "../../template/render/written.js";
import { nameOfEntry } from "../../variables/environment.js";
import type { Store } from "../../variables/store.js";
import { ENVIRONMENT_RANK, FILE_SUFFIX, type Variable } from "../../variables/variable.js";
import { settingsOf } from "../arguments.js";
import { checkCombination } from "../combinations.js";
import type { Given } from "../command-line.js";
import type { OptionExpander } from "../expand/option-expander.js";
import { START } from "../options/stages.js";
import { covers } from "../script/nodes.js";
import { isDue, type Progress, sweep } from "../script/progress.js";
import { variablesIn } from "../script/survey.js";
import type { Settings } from "../settings.js";
import type { Invocation } from "./invocation.js";

/** While a block with one of these is open, it is not known whether the options go together. */
const COMBINED = ["render", "backup", "reload"];
const FOR_EARLY_LINES = "for a main, a user, a flag or a source of variables";

/** The same invocation, with the lines that the script takes by `stage`. */
export function decide(
  invocation: Invocation,
  stage: number,
  expander: OptionExpander,
  visit: (line: Given) => void,
): Invocation {
  const before = invocation.script!;
  const script = sweep(before, stage, expander, visit);
  const isSame = script.turnCount === before.turnCount && script.open.length === before.open.length;
  if (isSame && script.lines.length === before.lines.length) return { ...invocation, script };
  return { ...invocation, script, settings: settingsSoFar(script, expander.report) };
}

export function hasDueBlock({ script }: Invocation, stage: number): boolean {
  return script !== undefined && isDue(script, stage);
}

export function settingsSoFar(progress: Progress, report: Report): Settings {
  const { script, lines, open } = progress;
  const isOpen = (name: string): boolean => open.some((block) => block.options.has(name));
  const settings = settingsOf(script.commandLine, lines, isOpen);
  for (const { option, written } of lines) {
    if (option.list !== "paths" && option.name !== "out") continue;
    const { text } = written;
    const position = written.line!.locate(0);
    for (const path of text.split(":").concat([text, text.slice(text.indexOf("=") + 1)])) {
      if (path !== "") report.placeOf.set(path, position);
    }
  }
  if (isDue(progress, START) || COMBINED.some((name) => isOpen(name!))) return settings;
  try {
    checkCombination(settings);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // The message starts with the option that it is about.
    const { message } = error;
    const line = lines.find(({ spelling }) => message.startsWith(`--${spelling} `));
    report.within(line?.written.position(), () => report.error("", "usage", message));
  }
  return settings;
}

/** The settings with the lines of every branch, for a rule that must hold whichever is taken. */
export function possibleSettings({ settings, script }: Invocation): Settings {
  if (script === undefined) return settings;
  const { everything } = script.script;
  return {
    ...settings,
    setups: settings.setups.concat(everything.setups),
    exports: settings.exports.concat(everything.exports),
    sources: settings.sources.concat(everything.sources),
    chowns: settings.chowns.concat(everything.chowns),
    waits: settings.waits.concat(everything.waits),
    runs: settings.runs.concat(everything.runs),
    out: everything.out.text === "" ? settings.out : everything.out,
  };
}

/** A block that was decided without a variable's file has likely taken the wrong branch. */
export function checkEarlyBlocks({ early }: Progress, store: Store, report: Report): void {
  if (early.length === 0) return;
  const late = store.all().filter((variable) => isFromFile(variable!));
  if (late.length === 0) return;
  for (const written of early) {
    for (const { name: use, positions } of variablesIn(written)) {
      const pointer = store.readsSecretFiles ? use + FILE_SUFFIX : use;
      const variable = late.find(({ name }) => covers(use, name!) || name === pointer);
      if (variable === undefined) continue;
      const message =
        `${variable.name} comes from ${variable.origin.label}, but this had to be decided before that ` +
        `was read, ${FOR_EARLY_LINES}; ` +
        `move such lines out of the block, or set ${variable.name} in the environment`;
      report.within(positions[0]!, () => report.error("", "invalid-block", message));
    }
  }
}

/** An early block does not see an export either, though that may stand above it. */
export function warnOfEarlyBlocks({ early }: Progress, exported: Written, report: Report): void {
  const name = nameOfEntry(exported.text);
  const lineOf = (written: Written): number => written.position()?.line ?? 0;
  for (const written of early) {
    if (!written.text.includes(name) || lineOf(written) < lineOf(exported)) continue;
    const use = variablesIn(written).find((variable) => variable.name === name);
    if (use === undefined) continue;
    const message =
      `this does not see export ${name}, as it had to be decided earlier, ${FOR_EARLY_LINES}; ` +
      "move such lines out of the block, or move the export below it";
    report.warnAtPosition(use.positions[0]!, "doubtful-condition", message);
  }
}

function isFromFile({ origin }: Variable): boolean {
  return origin.rank !== ENVIRONMENT_RANK && origin.label !== "--set";
}
