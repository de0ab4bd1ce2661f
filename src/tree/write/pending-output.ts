import { joinPath, orDot } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { describeCode, SystemError } from "../../host/errors.js";
import { type FileInfo, MAY_WRITE } from "../../host/file-system.js";
import { writeAll } from "../../host/io.js";
import type { PathLabels } from "../labels.js";
import { Comparison } from "./comparison.js";
import type { CreatedFile } from "./file-creator.js";
import { grant, type Permissions } from "./permissions.js";
import type { Placement, Stage } from "./stage.js";

/** Where an output goes, with no link left in the path. */
export interface Target {
  readonly directory: string;
  readonly name: string;
  readonly existing: FileInfo | undefined;
  readonly permissions: Permissions;
  /** Whether it must be on disk before it replaces anything. */
  readonly sync: boolean;
  /** Whether it must be in place before the other outputs are. */
  readonly isEarly: boolean;
}

/**
 * One output as it is being rendered. While its bytes agree with the file that is there, nothing
 * is written; from the first difference on they go to the stage.
 */
export class PendingOutput {
  /** Set by `finish`, if the permissions fall short. */
  warning = "";
  private readonly stage: Stage;
  private readonly target: Target;
  private readonly comparison: Comparison | undefined;
  private staged: CreatedFile | undefined = undefined;
  /** The bytes of an output that has nowhere to be staged. */
  private held: Buffer[] | undefined = undefined;
  private isWritable = true;

  constructor(stage: Stage, target: Target) {
    this.stage = stage;
    this.target = target;
    const { directory, name, existing } = target;
    this.comparison =
      existing === undefined
        ? undefined
        : new Comparison(stage.files, joinPath(directory, name), existing);
  }

  write(chunk: Buffer): void {
    if (!this.hasDiverged()) {
      if (this.comparison !== undefined && this.comparison.add(chunk)) return;
      this.diverge();
    }
    this.keep(chunk);
  }

  /** Returns whether the file's bytes will change. */
  finish(): boolean {
    const { existing, permissions, sync } = this.target;
    const isSame = this.comparison !== undefined && this.comparison.isSame();
    if (!isSame && !this.hasDiverged()) this.diverge();
    const { mode } = permissions;
    if (this.staged !== undefined) this.finishStaged(this.staged);
    else if (!isSame || existing?.mode !== mode)
      this.stage.addOverwrite({ path: this.path(), chunks: this.held, mode, sync });
    return !isSame;
  }

  /** What is not finished is taken back. */
  close(): void {
    if (this.comparison !== undefined) this.comparison.close();
    const staged = this.staged;
    if (staged === undefined) return;
    this.staged = undefined;
    this.stage.drop(staged);
    this.stage.files.close(staged.fd);
  }

  private path(): string {
    return joinPath(this.target.directory, this.target.name);
  }

  private hasDiverged(): boolean {
    return this.staged !== undefined || this.held !== undefined;
  }

  private diverge(): void {
    if (this.target.existing === undefined) this.openStaged();
    else this.prepareReplacement(this.target.existing);
  }

  /** A mounted file may be read-only in a writable directory, or writable in a read-only one. */
  private prepareReplacement(existing: FileInfo): void {
    const denial = this.stage.files.denial(this.path(), MAY_WRITE);
    if (denial === "EROFS") throw this.notWritable(denial);
    this.isWritable = denial === "";
    try {
      if (existing.kind === "special") this.held = [];
      else this.openStaged();
    } catch (error) {
      if (!this.isWritable || !(error instanceof Refusal)) throw error;
      this.held = [];
    }
    this.comparison!.replay((chunk) => this.keep(chunk));
  }

  private openStaged(): void {
    const { directory, name, permissions } = this.target;
    try {
      this.staged = this.stage.create(directory, name, permissions);
    } catch (error) {
      const code = error instanceof SystemError ? error.code : "";
      if (code === "EROFS" || code === "EACCES" || code === "EPERM") throw this.notWritable(code);
      throw error;
    }
  }

  private keep(chunk: Buffer): void {
    if (this.staged !== undefined) writeAll(this.stage.files, this.staged.fd, chunk);
    else this.held!.push(Buffer.from(chunk));
  }

  private finishStaged({ path, fd, born, wanted }: CreatedFile): void {
    const { files, owner } = this.stage;
    const { name, existing, sync, isEarly } = this.target;
    // If a file that is not writable turns out to be a mount point, it cannot be replaced at all.
    let placement: Placement = isEarly || !this.isWritable ? "early" : "rename";
    const shortfall = born === undefined ? undefined : grant(files, path, fd, born, wanted, owner);
    if (shortfall !== undefined) {
      // With a second name, the file may be someone else's, linked here to be written over.
      if (this.isWritable && existing?.links === 1) placement = "overwrite";
      else if (shortfall.isError) throw new Refusal("output", shortfall.message);
      else this.warning = shortfall.message;
    }
    if (sync) files.sync(fd);
    this.stage.keep(name, placement);
    this.staged = undefined;
    files.close(fd);
  }

  private notWritable(code: string): Refusal {
    return new Refusal("output", cannotWriteIn(this.target.directory, code, this.stage.labels));
  }
}

export function cannotWriteIn(directory: string, code: string, labels: PathLabels): string {
  const fix =
    "render to a writable directory with --out DIR, such as a volume, a tmpfs or an emptyDir";
  return `cannot write in ${labels.showOr(orDot(directory), "its directory")}: ${describeCode(code)}; ${fix}`;
}
