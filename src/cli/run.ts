import { toBytes, toText } from "../base/text.js";
import { Report } from "../diagnostics/report.js";
import type { Host } from "../host/host.js";
import { checkSizes, type Command, execute, locate, reportUnrunnable } from "../launch/command.js";
import { candidatePaths, findProgram } from "../launch/program.js";
import { type Account, become, checkPrivilege, findAccount } from "../launch/user.js";
import { labelOfUrl, parseWaitUrl, type WaitTarget } from "../wait/target.js";
import { Waiter } from "../wait/waiter.js";
import { createContext, type RenderContext } from "../template/render/context.js";
import { renderBytes } from "../template/render/render.js";
import { defaultSyntax, type Syntax } from "../template/syntax/syntax.js";
import { Usage } from "../template/render/usage.js";
import type { Outcome } from "../tree/job.js";
import { Tree } from "../tree/tree.js";
import { loadVariables, variablesAtHand } from "../variables/load.js";
import { nameOfEntry, valueInEntries } from "../variables/environment.js";
import { ENVIRONMENT_RANK, type Store } from "../variables/store.js";
import { variablesJson, variablesTable } from "./listings.js";
import { parseDuration } from "./options/values.js";
import type { Settings } from "./settings.js";
import type { Terminal } from "./terminal.js";

/** The main job. `start` is the list of its steps. */
export class Run {
  private readonly host: Host;
  private readonly settings: Settings;
  private readonly terminal: Terminal;
  private readonly report: Report;
  private readonly usage: Usage | undefined;
  /** Whether nothing is to be written, awaited or run. */
  private readonly isDry: boolean;

  constructor(host: Host, settings: Settings, terminal: Terminal, report: Report) {
    this.host = host;
    this.settings = settings;
    this.terminal = terminal;
    this.report = report;
    this.usage = settings.listVars ? new Usage() : undefined;
    this.isDry = settings.check || settings.listVars;
  }

  /** Returns an exit status that is the command's to give, or 0. Errors are left in the report. */
  async start(inherited: string[]): Promise<number> {
    const { host, settings, terminal, report } = this;
    const waiter = new Waiter(host, parseDuration(settings.waitTimeout), (line) =>
      terminal.note(line),
    );

    const account = this.findUser();
    const environment = account === undefined ? inherited : withHome(inherited, account.home);
    // An awaited file may be an env file, so its URL can use only the variables at hand.
    const atHand = variablesAtHand(host.files, environment, settings.variables);
    const fileUrls = settings.waits.filter((url) => isFileUrl(url!, atHand));
    const fileWaits = this.waitTargets(atHand, fileUrls);
    if (!this.isDry && fileWaits.length > 0) {
      if (!report.failed()) await waiter.waitFor(fileWaits, report);
      if (report.failed()) return 0;
    }

    const store = await loadVariables(
      host.files,
      environment,
      settings.variables,
      settings.syntax.undefinedMode,
      report,
    );
    const command = this.prepareCommand(store);
    const otherWaits = this.waitTargets(
      store,
      settings.waits.filter((url) => !fileUrls.includes(url)),
    );
    const tree = new Tree(
      host,
      settings.tree,
      this.contextFor(store, settings.syntax, settings.selfVarsMark),
    );
    await tree.plan(
      (name) =>
        !name.includes("/") &&
        findProgram(host.files, name, valueInEntries(environment, "PATH")).status === 0,
    );
    await this.renderTree(tree, store);
    if (report.failed()) return 0;
    if (this.isDry) return this.finishDry(tree, command);

    terminal.show(report.take());
    if (otherWaits.length > 0) await waiter.waitFor(otherWaits, report);
    if (report.failed() || command === undefined) return 0;
    if (
      account !== undefined &&
      !report.attempt("", "change user", () => become(host.process, account))
    )
      return 0;
    return await execute(host, command, report);
  }

  private findUser(): Account | undefined {
    const { host, settings } = this;
    let account: Account | undefined;
    if (settings.user === "") return account;
    this.report.attempt("", "find the user", () => {
      const found = findAccount(host, settings.user);
      if (!this.isDry) checkPrivilege(host.process, found);
      settings.tree.owner = { uid: found.uid, gid: found.gid };
      account = found;
    });
    return account;
  }

  /** A URL is ours and no template, so the options that shape templates do not apply to it. */
  private waitTargets(store: Store, urls: string[]): WaitTarget[] {
    const { report } = this;
    const targets: WaitTarget[] = [];
    for (const written of urls) {
      const errorsBefore = report.errorCount;
      const context = this.contextFor(store, defaultSyntax(), "");
      const url = expand(context, `--wait ${labelOfUrl(written)}`, written);
      if (report.errorCount > errorsBefore || this.usage !== undefined) continue;
      report.attempt("", "wait", () => {
        targets.push(parseWaitUrl(written, url));
      });
    }
    return targets;
  }

  private prepareCommand(store: Store): Command | undefined {
    const { command: written, expandArgs, syntax } = this.settings;
    if (written.length === 0) return undefined;
    const args = written.map((word, index) =>
      expandArgs ? expand(this.contextFor(store, syntax, ""), `<argument ${index}>`, word!) : word,
    );
    const command = { args, environment: store.commandEnvironment(), label: written[0]! };
    checkSizes(this.host, command, this.report);
    return command;
  }

  private contextFor(store: Store, syntax: Syntax, selfVarsMark: string): RenderContext {
    const context = createContext(syntax, store.asVariables(), this.report);
    context.selfVarsMark = selfVarsMark;
    context.usage = this.usage;
    return context;
  }

  private async renderTree(tree: Tree, store: Store): Promise<void> {
    const { settings, terminal } = this;
    const lines: string[] = [];
    const listener = (input: string, output: string, outcome: Outcome): void => {
      if (settings.verbose) lines.push(`${input} -> ${output} (${outcome})`);
    };
    if (this.isDry) tree.check(listener);
    else await tree.write(listener);
    if (!settings.verbose) return;
    for (const { name, origin, isUsed } of store.all()) {
      if (isUsed || origin.rank !== ENVIRONMENT_RANK)
        terminal.note(`${name} comes from ${origin.label}`);
    }
    if (!this.report.failed()) for (const line of lines) terminal.note(line);
  }

  private finishDry(tree: Tree, command: Command | undefined): number {
    const { settings, usage, report } = this;
    if (usage !== undefined) {
      this.terminal.print(
        settings.json ? variablesJson(usage.list()) : variablesTable(usage.list()),
        report,
      );
      return 0;
    }
    if (command === undefined) return 0;
    const { status, problem } = locate(this.host, command);
    if (status === 0) return 0;
    // The command may be one of the files that a real run would have written.
    const paths = candidatePaths(command.args[0]!, valueInEntries(command.environment, "PATH"));
    if (paths.some((path) => tree.claims.isOutput(path!))) return 0;
    reportUnrunnable(command, problem, report);
    return status;
  }
}

function expand(context: RenderContext, name: string, text: string): string {
  return toText(renderBytes(context, name, toBytes(text)));
}

/** The scheme itself may come from a variable. */
function isFileUrl(written: string, store: Store): boolean {
  const context = createContext(defaultSyntax(), store.asVariables(), new Report());
  return expand(context, "", written).toLowerCase().startsWith("file://");
}

function withHome(environment: string[], home: string): string[] {
  return environment.filter((entry) => nameOfEntry(entry!) !== "HOME").concat([`HOME=${home}`]);
}
