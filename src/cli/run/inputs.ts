import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { InputLog } from "../../watch/input-log.js";
import { Volumes } from "../../watch/volumes.js";
import { Questions } from "../expand/questions.js";
import type { Invocation } from "./invocation.js";

/** How often the inputs are read again because a Kubernetes volume was updated meanwhile. */
export const MOST_TRIES = 20;
const PAUSE_MILLISECONDS = 20;

/** The way to the input files for one reading of them, which sees one version of each volume. */
export class Inputs {
  /** For env files, `--vars` files and secrets. */
  readonly variableFiles: FileSystem;
  /** For templates, and for the paths that options ask about. */
  readonly files: FileSystem;
  /** It is filled only under `--watch`. */
  readonly log: InputLog;
  readonly questions = new Questions();
  private readonly volumes: Volumes;

  constructor({ host, settings }: Invocation) {
    this.volumes = new Volumes(host.files);
    this.log = new InputLog(host.files);
    const files = this.volumes.view();
    this.variableFiles = settings.watch ? this.log.view(files, true) : files;
    this.files = settings.watch ? this.log.view(files, false) : files;
  }

  /** Whether a volume has a newer version than the one that was read. */
  areOutdated(): boolean {
    return this.volumes.isStale();
  }

  /** Whether the report has errors that an update of a volume may have caused. */
  mayExplain(report: Report): boolean {
    return report.failed() && this.volumes.mayExplainFailure();
  }
}

export function pauseBeforeRetry(): Promise<void> {
  return new Promise<void>((resolve) => {
    setTimeout(() => resolve(), PAUSE_MILLISECONDS);
  });
}
