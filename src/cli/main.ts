import { nameOf } from "../base/paths.js";
import { Report } from "../diagnostics/report.js";
import { SystemError } from "../host/errors.js";
import type { Host } from "../host/host.js";
import { refuseSetId } from "../launch/privileges.js";
import { install } from "../tree/write/install.js";
import { hasWork, parseSettings } from "./arguments.js";
import { runEnvsubst } from "./envsubst.js";
import { chooseMain } from "./expand/command.js";
import { fullHelp, shortHelp } from "./help.js";
import { diagnosticsJson } from "./listings.js";
import { Invocation } from "./run/invocation.js";
import { Run } from "./run/run.js";
import type { Settings } from "./settings.js";
import { Terminal } from "./terminal.js";
import { VERSION } from "./version.js";

const FAILURE = 1;
const USAGE_ERROR = 2;

/** Returns the exit status, unless the process has become the command. */
export async function main(host: Host): Promise<number> {
  const environment = host.process.environment();
  const terminal = new Terminal(host, environment);
  const report = new Report();
  let status = 0;
  try {
    status = await dispatch(host, environment, terminal, report);
  } catch (error) {
    const cause =
      error instanceof SystemError
        ? error.message
        : `an unexpected ${error instanceof Error ? error.name : "fault"}, which is a bug in tmplexec`;
    report.error("", "io", `stopped by ${cause}`);
  }
  if (status === 0) status = statusOf(report);
  terminal.show(report.take());
  if (status === USAGE_ERROR && report.failed()) terminal.note("see tmplexec --help");
  return status;
}

async function dispatch(
  host: Host,
  environment: string[],
  terminal: Terminal,
  report: Report,
): Promise<number> {
  if (!report.attempt("", "start", () => refuseSetId(host))) return 0;
  const words = host.process.arguments();
  const isNamedEnvsubst = words.length > 0 && nameOf(words[0]!) === "envsubst";
  if (isNamedEnvsubst || (words.length > 1 && words[1]! === "--envsubst")) {
    host.process.signalControl.restore();
    report.attempt("", "copy stdin to stdout", () =>
      runEnvsubst(host.files, words.slice(isNamedEnvsubst ? 1 : 2), environment),
    );
    return 0;
  }
  const settings = readSettings(words.slice(1), environment, report);
  if (settings === undefined) return USAGE_ERROR;
  terminal.quiet = settings.quiet;
  if (settings.help || settings.version) {
    terminal.print(askedText(settings), report);
    return 0;
  }
  if (!hasWork(settings)) {
    if (words.length <= 1) terminal.writeStderr(shortHelp());
    else report.error("", "usage", "nothing to do: give a source, or a command after --");
    return USAGE_ERROR;
  }
  if (settings.install !== "") {
    install(host, settings.install, report);
    return 0;
  }
  const choice = chooseMain(host, settings, environment, report);
  const status = await new Run(
    new Invocation(host, settings, choice, environment),
    terminal,
    report,
  ).start();
  if (!settings.json || settings.listVars) return status;
  const checked = status === 0 ? statusOf(report) : status;
  const diagnostics = report
    .take()
    .filter(({ severity }) => !settings.quiet || severity === "error");
  terminal.print(diagnosticsJson(diagnostics), report);
  return checked;
}

function readSettings(args: string[], environment: string[], report: Report): Settings | undefined {
  let settings: Settings | undefined;
  report.attempt("", "read the arguments", () => {
    settings = parseSettings(args, environment);
  });
  return settings;
}

function askedText({ help, isHelpShort }: Settings): string {
  if (!help) return `tmplexec ${VERSION}\n`;
  return isHelpShort ? shortHelp() : fullHelp();
}

function statusOf(report: Report): number {
  if (report.has("usage")) return USAGE_ERROR;
  return report.failed() ? FAILURE : 0;
}
