import { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import type { CommandChoice } from "../../launch/main-command.js";
import { checkAccount } from "../../launch/privileges.js";
import type { Account } from "../../launch/user.js";
import type { Variables } from "../../template/evaluate/scope.js";
import { Usage } from "../../template/render/usage.js";
import { StreamContents } from "../../tree/tree.js";
import { nameOfEntry } from "../../variables/environment.js";
import { Facts } from "../../variables/facts/facts.js";
import { variablesAtHand } from "../../variables/load.js";
import { Pipes } from "../../variables/pipes.js";
import { isFileWait } from "../../wait/target.js";
import { OptionExpander } from "../expand/option-expander.js";
import { expandUser } from "../expand/users.js";
import type { Settings } from "../settings.js";

/** What is settled before any input is read, and stays the same however often they are. */
export class Invocation {
  readonly host: Host;
  readonly settings: Settings;
  readonly choice: CommandChoice;
  /** The environment as it was given. */
  readonly inherited: string[];
  /** The same with the final user's HOME. */
  environment: string[];
  /** Undefined if the user does not change. */
  account: Account | undefined = undefined;
  /** The `--wait` URLs, as written: for files, which come before the variables, and the rest. */
  readonly fileUrls: string[] = [];
  readonly otherUrls: string[] = [];
  /** Whether nothing is to be written, awaited or run. */
  readonly isDry: boolean;
  readonly usage: Usage | undefined;
  /** What can be read only once: of the variables, and of the templates. */
  readonly pipes = new Pipes();
  readonly streams = new StreamContents();

  constructor(host: Host, settings: Settings, choice: CommandChoice, inherited: string[]) {
    this.host = host;
    this.settings = settings;
    this.choice = choice;
    this.inherited = inherited;
    this.environment = inherited;
    this.isDry = settings.check || settings.listVars;
    this.usage = settings.listVars ? new Usage() : undefined;
  }

  findUser(report: Report): void {
    const { host, settings } = this;
    if (settings.user === "") return;
    const account = expandUser(host, settings, this.atHand(host.files, report));
    if (account === undefined) return;
    if (!this.isDry && !report.attempt("", "find the user", () => checkAccount(host, account)))
      return;
    this.account = account;
    this.environment = this.inherited
      .filter((entry) => nameOfEntry(entry!) !== "HOME")
      .concat([`HOME=${account.home}`]);
    settings.tree.owner = { uid: account.uid, gid: account.gid, groups: account.groups };
  }

  /** The scheme itself may come from a variable. */
  sortWaits(): void {
    for (const written of this.settings.waits) {
      const url = this.quietly().text("", written) ?? written;
      (isFileWait(url) ? this.fileUrls : this.otherUrls).push(written);
    }
  }

  /** For the options that are needed before any file is read. */
  atHand(files: FileSystem, report: Report): OptionExpander {
    return new OptionExpander(files, this.variablesAtHand(files), report, this.usage);
  }

  /** The same for a guess, whose errors come up again later. */
  quietly(): OptionExpander {
    const { files } = this.host;
    return new OptionExpander(files, this.variablesAtHand(files), new Report(), undefined);
  }

  newFacts(): Facts {
    const facts = new Facts(this.host);
    const account = this.account;
    if (account !== undefined) {
      facts.uid = account.uid;
      facts.gid = account.gid;
    }
    return facts;
  }

  private variablesAtHand(files: FileSystem): Variables {
    const store = variablesAtHand(files, this.environment, this.settings.variables, this.pipes);
    store.facts = this.newFacts();
    return store.asVariables();
  }
}
