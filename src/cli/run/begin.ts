/** From the command line to the options that a run starts with, which a script adds to. */
import type { Report } from "../../diagnostics/report.js";
import type { Host } from "../../host/host.js";
import { NO_ENTRY } from "../../launch/main-command.js";
import { VariableCollector } from "../../template/render/collector.js";
import { ANY_VARIABLES } from "../../template/render/text.js";
import { StreamContents } from "../../tree/tree.js";
import { Pipes } from "../../variables/pipes.js";
import type { CommandLine } from "../command-line.js";
import { START } from "../options/stages.js";
import { Explanation } from "../reports/explanation.js";
import { openScript } from "../script/open.js";
import { type Progress, startOf } from "../script/progress.js";
import { survey } from "../script/survey.js";
import { listsSettings, type Settings } from "../settings.js";
import { earlyExpander, type Invocation } from "./invocation.js";
import { decide, hasDueBlock, settingsSoFar } from "./script.js";

/** `settings` are those without the script. Undefined if the script has an error whatever is set. */
export function beginInvocation(
  host: Host,
  commandLine: CommandLine,
  settings: Settings,
  environment: string[],
  report: Report,
): Invocation | undefined {
  if (settings.script === "") return invocationOf(host, settings, undefined, environment);
  const script = openScript(host.files, commandLine, settings, report);
  if (script === undefined) return undefined;
  const start = startOf(script);
  let invocation = invocationOf(host, settingsSoFar(start, report), start, environment);
  const { collector } = invocation.mode;
  if (collector !== undefined) {
    // The variables get their order and descriptions here. Which are set is learned later.
    survey(script, ANY_VARIABLES, collector, report);
    for (const variable of collector.inOrderOfUse()) variable.isSet = true;
  }
  const first = invocation.settings;
  while (hasDueBlock(invocation, START))
    invocation = decide(invocation, START, earlyExpander(invocation, host.files, report), () => {});
  return jobOf(invocation.settings) === jobOf(first)
    ? invocation
    : invocationOf(host, invocation.settings, invocation.script, environment);
}

/** The flags that an invocation is made for. A block can change them. */
function jobOf({ check, listVars, format, verbose, watch, syntax }: Settings): string {
  return `${check} ${listVars} ${format} ${verbose} ${watch} ${syntax.noEmpty}`;
}

/** Its command, user and waits for files are still to be worked out. */
function invocationOf(
  host: Host,
  settings: Settings,
  script: Progress | undefined,
  environment: string[],
): Invocation {
  const collector = settings.listVars ? new VariableCollector() : undefined;
  if (collector !== undefined) collector.assumesFirstStart = listsSettings(settings);
  const explains = settings.check && settings.verbose && !settings.listVars;
  const explanation = explains ? new Explanation() : undefined;
  const inherited: string[] = listsSettings(settings) ? [] : environment;
  return {
    host,
    settings,
    script,
    choice: { isFullJob: true, entry: NO_ENTRY, args: settings.command },
    inherited,
    environment: inherited,
    account: undefined,
    fileUrls: [],
    isDry: settings.check || settings.listVars,
    mode: {
      collector,
      explain: explanation?.explainer(),
      isWatched: settings.watch,
      noEmpty: settings.syntax.noEmpty,
    },
    explanation,
    pipes: new Pipes(),
    streams: new StreamContents(),
  };
}
