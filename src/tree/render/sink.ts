import { joinPath, nameOf, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { SystemError } from "../../host/errors.js";
import { CLOSED, type FileInfo } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { descriptorNamedBy } from "../../trust/writing.js";
import { obstacleToWriting } from "../disk/access.js";
import { type Action, type Batch, outputDirectoryOf } from "../find/batch.js";
import { KEEP_MODE } from "../settings.js";
import { cannotWriteIn, PendingOutput, type Target } from "../write/pending-output.js";
import { permissionsForExisting, permissionsForNew } from "../write/permissions.js";
import { nameOfDescriptor, type Print } from "../write/print-queue.js";
import type { JobContext, Outcome } from "./job-context.js";
import { Preview } from "./preview.js";

/** The file that an output is made from. A stream has no `info`. */
export interface Origin {
  readonly path: string;
  readonly label: string;
  readonly info: FileInfo | undefined;
  readonly action: Action;
}

/**
 * Takes the bytes of one output to a file, to a descriptor, or in a check nowhere. It looks at the
 * disk only once there are bytes, so that an output that is skipped cannot be in error. It reports
 * its own faults, and after any error it writes nothing more.
 */
export class OutputSink {
  readonly label: string;
  /** Set, before the first byte, if the output can be rendered again in place of being held. */
  reprint: ((descriptor: number) => void) | undefined = undefined;
  private readonly context: JobContext;
  private readonly batch: Batch;
  private readonly name: string;
  private readonly origin: Origin;
  private isOpen = false;
  private descriptor: number;
  private target: Target | undefined = undefined;
  private pending: PendingOutput | undefined = undefined;
  private print: Print | undefined = undefined;
  /** In a check: why the output cannot be written, which matters only if it would change. */
  private obstacle = "";
  private preview: Preview | undefined = undefined;

  constructor(context: JobContext, batch: Batch, name: string, origin: Origin) {
    this.context = context;
    this.batch = batch;
    this.name = name;
    this.origin = origin;
    const { source } = batch;
    this.descriptor = source.descriptor;
    this.label =
      source.descriptor === CLOSED
        ? context.labels.show(joinPath(outputDirectoryOf(source, batch.directory), name))
        : `<${nameOfDescriptor(source.descriptor)}>`;
  }

  /** The path with the links to its directory resolved, or "" if it is no file. */
  path(): string {
    return this.batch.toFiles ? joinPath(this.batch.resolvedDirectory, this.name) : "";
  }

  /** A directory in its place is a mistake, and is left to be reported. */
  exists(): boolean {
    const info = this.batch.toFiles ? peek(this.context.outputs, this.path()) : undefined;
    return info !== undefined && info.kind !== "directory";
  }

  /** The path of the regular file that it replaces, or "". */
  replaced(): string {
    this.open();
    const target = this.target;
    return target?.existing?.kind === "file" ? joinPath(target.directory, target.name) : "";
  }

  write(chunk: Buffer): void {
    const { host, render, stage } = this.context;
    if (host.signals.arrived()) throw new SystemError("EINTR");
    this.open();
    if (render.report.failed()) return;
    try {
      if (this.pending !== undefined) this.pending.write(chunk);
      else if (this.print !== undefined) stage!.prints.hold(this.print, chunk);
      else if (this.preview !== undefined) this.preview.add(chunk);
    } catch (error) {
      this.blame(error as Error);
    }
  }

  finish(): Outcome {
    const { render, stage } = this.context;
    const { report } = render;
    this.open();
    if (this.obstacle !== "" && (this.preview === undefined || !this.preview.isSame()))
      report.warn(this.label, "output", this.obstacle);
    if (report.failed()) return "checked";
    if (stage === undefined) return this.finishCheck();
    this.print = undefined;
    const pending = this.pending;
    if (pending === undefined) return "written";
    try {
      const isChanged = pending.finish();
      if (pending.warning !== "") report.warn(this.label, "output", pending.warning);
      return isChanged ? "written" : "unchanged";
    } catch (error) {
      this.blame(error as Error);
      return "checked";
    }
  }

  /** Takes back what is not finished. A later `write` starts the output again. */
  close(): void {
    if (this.pending !== undefined) this.pending.close();
    if (this.preview !== undefined) this.preview.close();
    if (this.print !== undefined) this.context.stage!.prints.cancel();
    this.pending = undefined;
    this.preview = undefined;
    this.print = undefined;
    this.reprint = undefined;
    this.isOpen = false;
  }

  private open(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    const { stage } = this.context;
    try {
      if (this.batch.toFiles && this.target === undefined) this.target = this.findTarget();
      const target = this.target;
      if (stage === undefined) {
        if (target !== undefined) this.forecast(target);
      } else if (target !== undefined) {
        this.pending = new PendingOutput(stage, target);
      } else if (this.descriptor !== CLOSED) {
        this.print = stage.prints.begin(
          this.descriptor,
          bindReprint(this.reprint, this.descriptor),
        );
      }
    } catch (error) {
      this.blame(error as Error);
    }
  }

  private forecast({ directory, name, existing }: Target): void {
    const { outputs, uid, settings, labels, findings } = this.context;
    const path = joinPath(directory, name);
    const code = obstacleToWriting(outputs, path, uid, uid === 0 ? settings.owner : undefined);
    if (code !== "")
      this.obstacle = `a real run here would fail: ${cannotWriteIn(directory, code, labels)}`;
    if ((code !== "" || findings !== undefined) && existing?.kind !== "special")
      this.preview = new Preview(outputs, path, existing, findings?.wantsChanges === true);
  }

  private finishCheck(): Outcome {
    const { preview } = this;
    const { findings } = this.context;
    if (findings === undefined) return "checked";
    if (preview !== undefined && preview.isSame()) return "unchanged";
    if (findings.wantsChanges) {
      const change = preview?.change();
      const reason = preview === undefined ? "is no regular file" : "cannot be read";
      if (change === undefined) findings.gaps.push(`${this.label} ${reason}, so it has no diff`);
      else findings.changes.push(change);
    }
    if (preview === undefined) return "checked";
    return this.target?.existing === undefined ? "would be created" : "would change";
  }

  /** Undefined for a link to a descriptor. */
  private findTarget(): Target | undefined {
    const { outputs, settings, links, conflicts, stage, uid } = this.context;
    const { path, label, info, action } = this.origin;
    let directory = this.batch.resolvedDirectory;
    let name = this.name;
    const isNew = stage !== undefined && stage.isNew(directory);
    let existing = isNew ? undefined : outputs.lstat(this.path());
    if (existing?.kind === "link") {
      const resolved = links.resolve(this.path());
      this.descriptor = descriptorNamedBy(resolved);
      if (this.descriptor !== CLOSED) return undefined;
      existing = outputs.stat(this.path());
      // A device is opened through its link, since one such as /proc/1/fd/1 leads to no real path.
      if (existing?.kind !== "special") {
        conflicts.reserveLinkTarget(resolved, label);
        directory = parentOf(resolved);
        name = nameOf(resolved);
      }
    }
    if (existing?.kind === "directory") {
      const cause =
        "Docker and Kubernetes make one when a file that is to be mounted does not exist";
      throw new Refusal("output", `the output is a directory (${cause})`);
    }
    const isBackup = action === "backup";
    const mode = isBackup ? KEEP_MODE : settings.mode;
    const permissions =
      existing === undefined
        ? permissionsForNew(path, info, mode, settings.owner, uid === 0)
        : permissionsForExisting(joinPath(directory, name), existing, mode);
    const sync = isBackup || action === "rewrite";
    return { directory, name, existing, permissions, sync, isEarly: isBackup };
  }

  private blame(error: Error): void {
    this.context.render.report.blame(this.label, "write the file", error);
  }
}

function bindReprint(
  reprint: ((descriptor: number) => void) | undefined,
  descriptor: number,
): (() => void) | undefined {
  return reprint === undefined ? undefined : () => reprint(descriptor);
}
