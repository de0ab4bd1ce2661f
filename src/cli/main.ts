import { nameOf } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import { Report } from "../diagnostics/report.js";
import { SystemError } from "../host/errors.js";
import type { Host } from "../host/host.js";
import { execute } from "../launch/command.js";
import { refuseSetId } from "../launch/privileges.js";
import { install } from "../tree/write/install.js";
import { hasWork, parseSettings } from "./arguments.js";
import { readCommandLine } from "./command-line.js";
import { runEnvsubst } from "./envsubst.js";
import { fullHelp, shortHelp } from "./help.js";
import { diagnosticsJson } from "./reports/listings.js";
import { guardedHost } from "./run/app.js";
import { beginInvocation } from "./run/begin.js";
import { chooseJob, resolveInvocation } from "./run/resolve.js";
import { Run } from "./run/run.js";
import { possibleSettings } from "./run/script.js";
import type { Settings } from "./settings.js";
import { statusOf, USAGE_ERROR } from "./status.js";
import { Terminal } from "./terminal.js";
import { VERSION } from "./version.js";

/** Returns the exit status, unless the process has become the command. */
export async function main(host: Host): Promise<number> {
  const environment = host.process.environment();
  const terminal = new Terminal(host, environment);
  const report = new Report();
  let status: number;
  try {
    status = await dispatch(guardedHost(host, undefined), environment, terminal, report);
  } catch (error) {
    const cause =
      error instanceof SystemError
        ? error.message
        : `an unexpected ${error instanceof Error ? error.name : "fault"}, which is a bug in tmplexec`;
    if (error instanceof Refusal && error.kind === "usage")
      report.error("", "usage", error.message);
    else report.error("", "io", `stopped by ${cause}`);
    status = statusOf(report);
  }
  const isMisused = report.has("usage");
  terminal.show(report.take());
  if (isMisused) terminal.note("see tmplexec --help");
  return status;
}

async function dispatch(
  host: Host,
  environment: string[],
  terminal: Terminal,
  report: Report,
): Promise<number> {
  if (!report.attempt("", "start", () => refuseSetId(host))) return statusOf(report);
  const words = host.process.arguments();
  const isNamedEnvsubst = words.length > 0 && nameOf(words[0]!) === "envsubst";
  if (isNamedEnvsubst || (words.length > 1 && words[1]! === "--envsubst")) {
    host.process.signalControl.restore();
    report.attempt("", "copy stdin to stdout", () =>
      runEnvsubst(host.files, words.slice(isNamedEnvsubst ? 1 : 2), environment),
    );
    return statusOf(report);
  }
  const commandLine = readCommandLine(words.slice(1), environment);
  const own = parseSettings(commandLine);
  if (own.help || own.version) {
    terminal.print(askedText(own), report);
    return statusOf(report);
  }
  terminal.quiet = own.quiet;
  const begun = beginInvocation(host, commandLine, own, environment, report);
  if (begun === undefined) return finish(own, statusOf(report), terminal, report);
  const { settings } = begun;
  terminal.quiet = settings.quiet;
  const checksScript = begun.isDry && settings.script !== "";
  if (!hasWork(possibleSettings(begun)) && !checksScript && !report.failed()) {
    if (words.length <= 1) terminal.writeStderr(shortHelp());
    else report.error("", "usage", "nothing to do: give a source, or a command after --");
    return USAGE_ERROR;
  }
  for (const warning of settings.warnings) report.warn("", "doubtful-option", warning);
  if (settings.install !== "") {
    install(host, settings.install, report);
    return statusOf(report);
  }
  const chosen = chooseJob(begun, report);
  const { choice } = chosen;
  if (!choice.isFullJob && !chosen.isDry) {
    if (report.failed()) return statusOf(report);
    terminal.show(report.take());
    if (settings.verbose)
      terminal.note(
        `${choice.args[0]!} is not named by --main, so it runs at once, with nothing rendered`,
      );
    return await execute(host, { args: choice.args, environment, label: choice.args[0]! }, report);
  }
  if (settings.strict) report.strictness = settings.check ? "all" : "listed";
  const status = await new Run(resolveInvocation(chosen, report), terminal, report).start();
  return finish(settings, status, terminal, report);
}

/** `--check --json` prints the report on stdout. Otherwise that is left to the caller. */
function finish(settings: Settings, status: number, terminal: Terminal, report: Report): number {
  if (settings.format !== "json" || settings.listVars) return status;
  const diagnostics = report
    .take()
    .filter(({ severity }) => !settings.quiet || severity === "error");
  terminal.print(diagnosticsJson(diagnostics), report);
  return status !== 0 ? status : statusOf(report);
}

function askedText({ help, isHelpShort }: Settings): string {
  if (!help) return `tmplexec ${VERSION}\n`;
  return isHelpShort ? shortHelp() : fullHelp();
}
