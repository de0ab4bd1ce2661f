/** The second phase: the variables, and what the options stand for once those are known. */
import type { Report } from "../../diagnostics/report.js";
import type { Command } from "../../launch/command.js";
import type { ReloadUrl } from "../../launch/reload.js";
import { checkSteps, type Steps } from "../../launch/steps.js";
import type { TreeSettings } from "../../tree/settings.js";
import { setupEnvironment, setupVariables } from "../../variables/setup.js";
import type { Store } from "../../variables/store.js";
import type { WaitTarget } from "../../wait/target.js";
import { warnOfAppsPaths } from "../expand/app-values.js";
import { expandCommand } from "../expand/command.js";
import { hasPlaceholder, OptionExpander } from "../expand/option-expander.js";
import { expandReloads } from "../expand/reloads.js";
import { expandSources } from "../expand/sources.js";
import { expandChowns, type OwnedPath } from "../expand/users.js";
import { expandTimeout, expandWaits } from "../expand/waits.js";
import { appOf } from "./app.js";
import { Inputs, MOST_TRIES, pauseBeforeRetry } from "./inputs.js";
import type { Invocation } from "./invocation.js";
import { readVariables } from "./variables.js";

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
  readonly setups: Steps;
  readonly runs: Steps;
  readonly reloads: Steps;
  readonly reloadUrls: ReloadUrl[];
}

/** Reads the variables and makes the plan, again if an update of a volume got in the way. */
export async function readPlan(invocation: Invocation, report: Report): Promise<Plan> {
  const checkpoint = report.checkpoint();
  for (let tries = 1; ; tries++) {
    const inputs = new Inputs(invocation);
    const store = await readVariables(invocation, inputs.variableFiles, report);
    const plan = makePlan(invocation, inputs, store, report);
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
  const environment = store.commandEnvironment();
  const command = expandCommand(host, settings, choice, environment, expander);
  const urls = settings.waits.filter((written) => !fileUrls.includes(written!));
  const waits = expandWaits(urls, expander, settings.listVars);
  // After a wait for a file, the time is already running.
  const needsTimeout = fileUrls.length === 0 && (urls.length > 0 || hasPlaceholder(waitTimeout));
  const waitMilliseconds = needsTimeout ? expandTimeout(waitTimeout, expander) : 0;
  const tree = expandSources(settings.tree, account, expander);
  const chowns = expandChowns(host, settings, account, expander);
  const app = appOf(host, account, chowns);
  if (app !== undefined) warnOfAppsPaths(host.files, app, store, tree, chowns, report);
  const setups: Steps = {
    option: "--setup",
    commands: expandSetups(invocation, store, expander),
    umask,
    app,
  };
  const runs: Steps = {
    option: "--run",
    commands: expander.allCommands("--run", settings.runs, environment),
    umask,
    app: undefined,
  };
  const { commands, urls: reloadUrls } = expandReloads(
    settings.reloads,
    environment,
    expander,
    settings.listVars,
  );
  const reloads: Steps = { ...runs, option: "--reload", commands };
  for (const steps of [setups, runs, reloads]) checkSteps(host, steps, report);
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

function expandSetups(
  { settings, inherited }: Invocation,
  store: Store,
  expander: OptionExpander,
): Command[] {
  if (settings.setups.length === 0) return [];
  const { report } = expander;
  const environment = setupEnvironment(store, inherited, report);
  return expander
    .withVariables(setupVariables(store, report))
    .allCommands("--setup", settings.setups, environment);
}
