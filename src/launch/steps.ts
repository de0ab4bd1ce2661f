/** The programs of `--setup`, `--run` and `--reload`. */
import type { Report } from "../diagnostics/report.js";
import { describeCode } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import type { App } from "../trust/app.js";
import { valueInEntries } from "../variables/environment.js";
import { checkSizes, type Command, locate, unrunnableMessage } from "./command.js";
import { isHookFolder, isMeantToRun, listHooks } from "./hooks.js";
import { CANNOT_EXECUTE, candidatePaths } from "./program.js";
import { pathsOfProgram } from "./route.js";
import { runToEnd } from "./supervise.js";

const FAILURE = 1;

export interface Steps {
  readonly option: string;
  /** One with no words is skipped. */
  readonly commands: Command[];
  /** `NO_UMASK` leaves ours. */
  readonly umask: number;
  /** Set if the programs run as root, and there is an app that could plant code for them. */
  readonly app: App | undefined;
}

/** Reports what is sure to stop a step, so that it is known before any has run. */
export function checkSteps(host: Host, steps: Steps, report: Report): void {
  const { files } = host;
  for (const command of steps.commands) {
    if (command.args.length === 0) continue;
    checkSizes(host, command, report);
    const isFolder = isHookFolder(command);
    if (!checkRoute(files, steps, command, report)) continue;
    for (const program of programsOf(files, command)) {
      if (isFolder) checkRoute(files, steps, program, report);
      if (report.strictness !== "none") isPassedOver(files, steps, program, isFolder, report);
    }
  }
}

/** Only a warning: an earlier step may make what is missing. `isOutput` is true of what we would. */
export function warnOfMissingSteps(
  host: Host,
  steps: Steps,
  report: Report,
  isOutput: (path: string) => boolean,
): void {
  for (const written of steps.commands) {
    if (written.args.length === 0) continue;
    for (const command of programsOf(host.files, written)) {
      if (isPassedOver(host.files, steps, command, isHookFolder(written), report)) continue;
      const { status, problem } = locate(host, command);
      const paths = candidatePaths(command.args[0]!, valueInEntries(command.environment, "PATH"));
      if (status === 0 || paths.some((path) => isOutput(path!))) continue;
      report.warn("", "step", `${steps.option}: ${unrunnableMessage(command, problem)}`);
    }
  }
}

/**
 * Returns 0, or the status that the run is to end with. `flush` shows the report, so that a warning
 * comes before what the next program prints.
 */
export async function runSteps(
  host: Host,
  steps: Steps,
  report: Report,
  flush: () => void,
): Promise<number> {
  const { files } = host;
  for (const written of steps.commands) {
    if (written.args.length === 0) continue;
    const isFolder = isHookFolder(written);
    let commands = [written];
    if (isFolder) {
      if (!checkRoute(files, steps, written, report)) return FAILURE;
      const { hooks, failure } = listHooks(files, written);
      if (failure !== "") {
        const problem = `cannot list ${written.label}: ${describeCode(failure)}`;
        report.error("", "step", `${steps.option}: ${problem}`);
        return CANNOT_EXECUTE;
      }
      commands = hooks;
    }
    for (const command of commands) {
      // An earlier step may have made the program, or a link on the way to it.
      if (!checkRoute(files, steps, command, report)) return FAILURE;
      if (isPassedOver(files, steps, command, isFolder, report)) continue;
      if (report.failed()) return FAILURE;
      flush();
      const { status, message } = await runToEnd(host, command, steps.umask);
      if (status === 0) continue;
      report.error("", "step", `${steps.option}: ${message}`);
      return status;
    }
  }
  return 0;
}

/** Warns of a program that will not do what its author meant. */
function isPassedOver(
  files: FileSystem,
  { option }: Steps,
  command: Command,
  isHook: boolean,
  report: Report,
): boolean {
  const isSkipped = isHook && !isMeantToRun(files, command);
  // nginx's entrypoint sources the hooks that have this ending.
  if (command.args[0]!.endsWith(".envsh")) {
    const problem = "is not sourced, so the variables that it exports are lost";
    const fix = "set them with --export or an env file, and remove it or rename it to *.sh";
    report.warn("", "step", `${option}: ${command.label} ${problem}; ${fix}`);
  } else if (isSkipped) {
    const fix = "use chmod +x, or start its name with a dot";
    report.warn(
      "",
      "step",
      `${option}: ${command.label} is not executable, so it is skipped; ${fix}`,
    );
  }
  return isSkipped;
}

function programsOf(files: FileSystem, written: Command): Command[] {
  if (isHookFolder(written)) return listHooks(files, written).hooks;
  return [written];
}

/** Warns of a program or a folder that is the app's. Returns false if that is an error. */
function checkRoute(files: FileSystem, steps: Steps, command: Command, report: Report): boolean {
  const { app, option } = steps;
  if (app === undefined) return true;
  const searchPath = valueInEntries(command.environment, "PATH");
  const paths = pathsOfProgram(files, command.args[0]!, searchPath);
  const fix = "keep the program, its interpreter and PATH where only root writes, or use --run";
  return app.checkCode(paths, `${option}: ${command.label}`, fix, report);
}
