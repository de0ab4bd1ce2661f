import type { Command } from "../../launch/command.js";
import { checkSteps, type Steps } from "../../launch/steps.js";
import { NO_SIGNAL, signalNumber } from "../../launch/signal-names.js";
import type { TreeSettings } from "../../tree/settings.js";
import { setupEnvironment, setupVariables } from "../../variables/setup.js";
import type { Store } from "../../variables/store.js";
import type { WaitTarget } from "../../wait/target.js";
import { expandCommand } from "../expand/command.js";
import { hasPlaceholder, type OptionExpander } from "../expand/option-expander.js";
import { expandSources } from "../expand/sources.js";
import { expandChowns, type OwnedPath } from "../expand/users.js";
import { expandTimeout, expandWaits } from "../expand/waits.js";
import type { Invocation } from "./invocation.js";

/** What the options stand for, once the variables are known. Making it reports all their errors. */
export class Plan {
  readonly store: Store;
  readonly expander: OptionExpander;
  readonly command: Command | undefined;
  readonly waits: WaitTarget[];
  readonly waitMilliseconds: number;
  readonly tree: TreeSettings;
  readonly chowns: OwnedPath[];
  readonly setups: Steps;
  readonly runs: Steps;
  readonly reloads: Steps;

  constructor(invocation: Invocation, store: Store, expander: OptionExpander) {
    const { host, settings, choice, account, fileUrls, otherUrls } = invocation;
    const { umask, waitTimeout } = settings;
    const environment = store.commandEnvironment();
    this.store = store;
    this.expander = expander;
    this.command = expandCommand(host, settings, choice, environment, expander);
    this.waits = expandWaits(otherUrls, expander, settings.listVars);
    // After a wait for a file, the time is already running.
    this.waitMilliseconds =
      fileUrls.length > 0 || (otherUrls.length === 0 && !hasPlaceholder(waitTimeout))
        ? 0
        : expandTimeout(waitTimeout, expander);
    this.tree = expandSources(settings.tree, expander);
    const chowns = expandChowns(host, settings, account, expander);
    this.chowns = chowns;
    const appPaths = chowns.map(({ path, label }) => ({ path, label }));
    const reloads = settings.reloads.filter((text) => signalNumber(text!) === NO_SIGNAL);
    this.setups = {
      option: "--setup",
      commands: expandSetups(invocation, store, expander),
      umask,
      appPaths,
    };
    this.runs = {
      option: "--run",
      commands: expander.allCommands("--run", settings.runs, environment),
      umask,
      appPaths: [],
    };
    this.reloads = {
      option: "--reload",
      commands: expander.allCommands("--reload", reloads, environment),
      umask,
      appPaths: [],
    };
    for (const steps of this.allSteps()) checkSteps(host, steps, expander.report);
  }

  allSteps(): Steps[] {
    return [this.setups, this.runs, this.reloads].filter((steps) => steps.commands.length > 0);
  }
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
