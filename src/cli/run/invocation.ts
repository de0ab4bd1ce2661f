/** What is settled before any input is read, and the variables that are known by then. */
import { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import type { CommandChoice } from "../../launch/main-command.js";
import type { Account } from "../../launch/user.js";
import type { Written } from "../../template/render/written.js";
import type { StreamContents } from "../../tree/tree.js";
import { Facts } from "../../variables/facts/facts.js";
import { variablesAtHand } from "../../variables/load.js";
import type { Pipes } from "../../variables/pipes.js";
import {
  type ExpansionMode,
  hasPlaceholder,
  OptionExpander,
  PLAIN_EXPANSION,
} from "../expand/option-expander.js";
import type { Explanation } from "../reports/explanation.js";
import type { Progress } from "../script/progress.js";
import type { Settings } from "../settings.js";

const EARLY_LINE =
  " (this line is needed before env files and exports are read; set it in the environment, or give it a :- default here)";

/** It stays the same however often the inputs are read. */
export interface Invocation {
  readonly host: Host;
  /** With a script, a later stage of the run may have more. */
  readonly settings: Settings;
  readonly script: Progress | undefined;
  readonly choice: CommandChoice;
  /** The environment as it was given. */
  readonly inherited: string[];
  /** The same with the final user's HOME. */
  readonly environment: string[];
  /** Undefined if the user does not change. */
  readonly account: Account | undefined;
  /** The `--wait` URLs of files, as written. They are awaited before the variables are read. */
  readonly fileUrls: Written[];
  /** Whether nothing is to be written, awaited or run. */
  readonly isDry: boolean;
  readonly mode: ExpansionMode;
  /** Only for `--check -v`. */
  readonly explanation: Explanation | undefined;
  /** These keep what can be read only once: of the variables, and of the templates. */
  readonly pipes: Pipes;
  readonly streams: StreamContents;
}

/** For the options that are needed before any file is read: it sees the environment and `--set`. */
export function earlyExpander(
  invocation: Invocation,
  files: FileSystem,
  report: Report,
): OptionExpander {
  const mode: ExpansionMode = { ...invocation.mode, isWatched: false };
  return expanderAtHand(invocation, files, report, mode);
}

/** The same for a guess, whose errors are dropped because they come up again later. */
export function quietExpander(invocation: Invocation): OptionExpander {
  return expanderAtHand(invocation, invocation.host.files, new Report(), PLAIN_EXPANSION);
}

/** The user is chosen before the env files are read, so a default can hide that they name another. */
export function warnOfOtherUser(invocation: Invocation, late: OptionExpander): void {
  const { user, listVars } = invocation.settings;
  if (listVars || !hasPlaceholder(user.text)) return;
  const chosen = quietExpander(invocation).on(user).guess(user.text);
  if (chosen === undefined || chosen === (late.on(user).guess(user.text) ?? chosen)) return;
  const message =
    `the user ${user.text} is chosen before env files, secrets and exports are read, and they ` +
    "name another; set its variables in the environment, or with --set";
  late.report.within(user.position(), () => late.report.warn("", "doubtful-option", message));
}

export function factsOf({ host, account, settings }: Invocation): Facts {
  const facts = new Facts(host);
  facts.command = settings.command;
  if (account !== undefined) {
    facts.uid = account.uid;
    facts.gid = account.gid;
  }
  return facts;
}

function expanderAtHand(
  invocation: Invocation,
  files: FileSystem,
  report: Report,
  mode: ExpansionMode,
): OptionExpander {
  const { environment, settings, pipes } = invocation;
  const store = variablesAtHand(files, environment, settings.variables, pipes);
  store.facts = factsOf(invocation);
  const variables = store.asVariables();
  if (invocation.script === undefined) return new OptionExpander(files, variables, report, mode);
  // In a script, the line may stand below the export or the env file that seems to set it.
  const advice = (name: string): string => variables.advice(name) + EARLY_LINE;
  return new OptionExpander(files, { ...variables, advice }, report, mode);
}
