/** The second phase: the variables, and what the options stand for once those are known. */
import { toBytes } from "../../base/text.js";
import { Report } from "../../diagnostics/report.js";
import type { Command } from "../../launch/command.js";
import type { ReloadUrl } from "../../launch/reload.js";
import { checkSteps, type Steps } from "../../launch/steps.js";
import type { Written } from "../../template/render/written.js";
import type { Pattern } from "../../template/values/pattern.js";
import type { TreeSettings } from "../../tree/settings.js";
import type { App } from "../../trust/app.js";
import { nameOfEntry } from "../../variables/environment.js";
import { setupEnvironment, setupVariables } from "../../variables/setup.js";
import type { Store } from "../../variables/store.js";
import type { WaitTarget } from "../../wait/target.js";
import { warnOfAppsPaths } from "../expand/app-values.js";
import { expandCommand } from "../expand/command.js";
import { hasPlaceholder, OptionExpander, PLAIN_EXPANSION } from "../expand/option-expander.js";
import { expandReloads } from "../expand/reloads.js";
import { expandSources } from "../expand/sources.js";
import { expandChowns, type OwnedPath } from "../expand/users.js";
import { expandTimeout, expandWaits } from "../expand/waits.js";
import { appOf } from "./app.js";
import { Inputs, MOST_TRIES, pauseBeforeRetry } from "./inputs.js";
import type { Invocation } from "./invocation.js";
import { decide, hasDueBlock, possibleSettings } from "./script.js";
import { readVariables } from "./variables.js";

/** One `--setup` or `--run`, whose CMD may come to any number of programs. */
export interface Step {
  readonly written: Written;
  readonly steps: Steps;
}

export interface Plan {
  readonly invocation: Invocation;
  readonly inputs: Inputs;
  readonly store: Store;
  readonly expander: OptionExpander;
  /** Undefined if there is none. */
  readonly command: Command | undefined;
  /** All but the waits for files, which are over by then. */
  readonly waits: WaitTarget[];
  readonly waitMilliseconds: number;
  readonly tree: TreeSettings;
  readonly chowns: OwnedPath[];
  readonly setups: Step[];
  readonly runs: Step[];
  readonly reloads: Steps;
  readonly reloadUrls: ReloadUrl[];
}

/** Reads the variables and makes the plan, again if an update of a volume got in the way. */
export async function readPlan(invocation: Invocation, report: Report): Promise<Plan> {
  const checkpoint = report.checkpoint();
  for (let tries = 1; ; tries++) {
    const inputs = new Inputs(invocation);
    const reading = await readVariables(invocation, inputs.variableFiles, report);
    const plan = makePlan(reading.invocation, inputs, reading.store, report);
    if (tries === MOST_TRIES || !inputs.mayExplain(report)) return plan;
    report.rollBack(checkpoint);
    await pauseBeforeRetry();
  }
}

/** Reports the errors of all the options, so that they are known before any step runs. */
export function makePlan(
  invocation: Invocation,
  inputs: Inputs,
  store: Store,
  report: Report,
): Plan {
  const { host, settings, choice, account, fileUrls, mode } = invocation;
  const { umask, waitTimeout } = settings;
  const expander = new OptionExpander(inputs.files, store.asVariables(), report, mode);
  expander.questions = inputs.questions;
  const environment = withoutUnset(store.commandEnvironment(), settings.unset);
  const command = expandCommand(host, settings, choice, environment, expander);
  const urls = settings.waits.filter((url) => !fileUrls.some((file) => isSameUse(file!, url!)));
  const waits = expandWaits(urls, expander, settings.listVars);
  // After a wait for a file, the time is already running.
  const needsTimeout =
    fileUrls.length === 0 && (urls.length > 0 || hasPlaceholder(waitTimeout.text));
  const waitMilliseconds = needsTimeout ? expandTimeout(waitTimeout, expander) : 0;
  const tree = expandSources(settings, account, expander);
  const chowns = expandChowns(host, settings, account, expander);
  const app = appOf(host, account, possibleChowns(invocation, chowns, expander));
  if (app !== undefined) warnOfAppsPaths(host.files, app, store, settings, tree, chowns, report);
  if (app !== undefined && settings.script !== "") app.checkScript(settings.script, report);
  const setups = planSetups(invocation, store, expander, app);
  const asApp: Steps = { option: "--run", commands: [], umask, app: undefined };
  const runs = planSteps(asApp, settings.runs, environment, expander);
  const { commands, urls: reloadUrls } = expandReloads(
    settings.reloads,
    environment,
    expander,
    settings.listVars,
  );
  const reloads: Steps = { ...asApp, option: "--reload", commands };
  for (const { written, steps } of setups.concat(runs))
    report.within(written.position(), () => checkSteps(host, steps, report));
  checkSteps(host, reloads, report);
  return {
    invocation,
    inputs,
    store,
    expander,
    command,
    waits,
    waitMilliseconds,
    tree,
    chowns,
    setups,
    runs,
    reloads,
    reloadUrls,
  };
}

/** The plan for `stage`. It is a new one if a block of the script had to wait for that stage. */
export function advance(plan: Plan, stage: number, report: Report): Plan {
  const { invocation, inputs, store, expander } = plan;
  if (!hasDueBlock(invocation, stage)) return plan;
  return makePlan(
    decide(invocation, stage, expander, () => {}),
    inputs,
    store,
    report,
  );
}

/** A `chown` in a block that is still open names the app too, and `--setup` runs before it is decided. */
function possibleChowns(
  invocation: Invocation,
  chowns: OwnedPath[],
  { files, variables }: OptionExpander,
): OwnedPath[] {
  const { host, script, account } = invocation;
  if (script === undefined || !script.open.some(({ options }) => options.has("chown")))
    return chowns;
  const quiet = new OptionExpander(files, variables, new Report(), PLAIN_EXPANSION);
  return chowns.concat(expandChowns(host, possibleSettings(invocation), account, quiet));
}

function planSetups(
  { settings, script, inherited }: Invocation,
  store: Store,
  expander: OptionExpander,
  app: App | undefined,
): Step[] {
  const { report } = expander;
  if (settings.setups.length === 0 && script === undefined) return [];
  const variables = setupVariables(store, report);
  // A condition that leaves a line out has a say in what root runs, too.
  if (script !== undefined) for (const name of script.setupSources) variables.has(name);
  if (settings.setups.length === 0) return [];
  const kind: Steps = { option: "--setup", commands: [], umask: settings.umask, app };
  const environment = setupEnvironment(store, inherited, report);
  return planSteps(kind, settings.setups, environment, expander.withVariables(variables));
}

function planSteps(
  kind: Steps,
  values: Written[],
  environment: string[],
  expander: OptionExpander,
): Step[] {
  const planned: Step[] = [];
  expander.each(values, (here, text, i) => {
    const commands = here.commands(kind.option, i, text, environment);
    planned.push({ written: values[i]!, steps: { ...kind, commands } });
  });
  return planned;
}

/** The values of `TMPLEXEC_*` variables are made anew whenever a script has taken more lines. */
function isSameUse(a: Written, b: Written): boolean {
  return a.text === b.text && a.line === b.line;
}

function withoutUnset(environment: string[], unset: Pattern[]): string[] {
  if (unset.length === 0) return environment;
  return environment.filter((entry) => {
    const name = toBytes(nameOfEntry(entry!));
    return !unset.some((pattern) => pattern.matches(name));
  });
}
