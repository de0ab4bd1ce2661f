/** Turns one input into one staged output. */
import { type Input, spoolInput } from "../base/input.js";
import { enforce, TEMPLATE_LIMIT } from "../base/limits.js";
import type { Drain } from "../base/output.js";
import { joinPath, nameOf, parentOf } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import type { Report } from "../diagnostics/report.js";
import { SystemError } from "../host/errors.js";
import { CLOSED, type FileInfo, STDOUT } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { fileInput, hasTrueSize, peek, readChunks, readStream, writeAll } from "../host/io.js";
import type { RenderContext } from "../template/render/context.js";
import { render } from "../template/render/render.js";
import { Template } from "../template/render/template.js";
import { type Action, actionFor, type Batch, outputNameOf } from "./find/batch.js";
import type { Claims } from "./find/claims.js";
import { includerFor } from "./includes.js";
import { PendingOutput, type Target } from "./write/pending-output.js";
import { permissionsForExisting, permissionsForNew } from "./write/permissions.js";
import type { Places } from "./places.js";
import { KEEP_MODE, type TreeSettings } from "./settings.js";
import { labelOf } from "./find/sources.js";
import type { Stage } from "./write/stage.js";

/** `checked` is an output of a run that writes nothing. */
export type Outcome = "written" | "unchanged" | "checked";

/** What becomes of the bytes: they are dropped, or staged, or go straight to stdout. */
export type Purpose = "check" | "stage" | "print";

/** What the jobs of one run share. */
export interface Workshop {
  readonly host: Host;
  readonly settings: TreeSettings;
  readonly context: RenderContext;
  readonly places: Places;
  readonly claims: Claims;
  readonly stage: Stage;
  readonly purpose: Purpose;
  readonly isRoot: boolean;
  /** Scratch space for the template, and for the file that is already there. */
  readonly window: Buffer;
  readonly scratch: Buffer;
}

/** It catches errors itself rather than through `Report.attempt`: a closure for each file adds up. */
export class Job {
  readonly input: string;
  /** The file being produced: in the end the output, but before it perhaps a backup. */
  output = "";
  outcome: Outcome = "checked";
  private readonly shop: Workshop;
  private readonly batch: Batch;
  private readonly name: string;
  private readonly report: Report;
  private pending: PendingOutput | undefined = undefined;

  constructor(shop: Workshop, batch: Batch, name: string) {
    this.shop = shop;
    this.batch = batch;
    this.name = name;
    this.report = shop.context.report;
    this.input = labelOf(batch.inputDirectory, name);
  }

  run(): void {
    const { host, settings } = this.shop;
    const action = actionFor(this.batch.source, this.name, settings);
    let path = this.input;
    if (action === "rewrite" && settings.backup !== "") {
      if (peek(host.files, path + settings.backup) !== undefined) path += settings.backup;
      else this.produce(path, this.name + settings.backup, "backup");
    }
    this.produce(path, outputNameOf(this.batch, this.name, settings), action);
  }

  /** After any error nothing more is written, but templates are still read, for their own errors. */
  private produce(path: string, name: string, action: Action): void {
    const { files } = this.shop.host;
    const { content, toStdout, outputDirectory } = this.batch;
    this.output = toStdout ? "<stdout>" : joinPath(outputDirectory, name);
    let fd = CLOSED;
    try {
      if (content === undefined) fd = files.openToRead(path);
      const info = fd === CLOSED ? undefined : files.fstat(fd);
      if (!toStdout) this.openOutput(name, info, action);
      const drain = (chunk: Buffer): void => this.write(chunk);
      if (action === "copy" || action === "backup") readChunks(files, fd, this.shop.window, drain);
      else this.render(path, content ?? this.openInput(fd, info!), name, drain);
      this.finishOutput();
    } catch (error) {
      this.report.blame(path, "read the file", error as Error);
    }
    if (fd !== CLOSED) files.close(fd);
    if (this.pending !== undefined) this.pending.close();
    this.pending = undefined;
  }

  private openInput(fd: number, info: FileInfo): Input {
    const { files } = this.shop.host;
    enforce(TEMPLATE_LIMIT, info.size);
    if (!hasTrueSize(info)) return spoolInput(readStream(files, fd, TEMPLATE_LIMIT));
    return fileInput(files, fd, 0, info.size, this.shop.window);
  }

  private render(path: string, input: Input, name: string, drain: Drain): void {
    const { host, settings, context } = this.shop;
    const template = new Template(path, input, this.report);
    const includer = includerFor(host.files, this.batch.root, template, this.report);
    render(context, template, includer, settings.autoEscape ? name : "", drain);
  }

  private isWriting(): boolean {
    return this.shop.purpose !== "check" && !this.report.failed();
  }

  private openOutput(name: string, from: FileInfo | undefined, action: Action): void {
    const { host, stage, scratch } = this.shop;
    try {
      const target = this.findTarget(name, from, action);
      if (this.isWriting()) this.pending = new PendingOutput(host.files, stage, target, scratch);
    } catch (error) {
      this.report.blame(this.output, "write the file", error as Error);
    }
  }

  private write(chunk: Buffer): void {
    if (this.shop.host.signals.arrived()) throw new SystemError("EINTR");
    if (!this.isWriting()) return;
    try {
      if (this.pending !== undefined) this.pending.write(chunk);
      else if (this.shop.purpose === "stage") this.shop.stage.holdForStdout(chunk);
      else writeAll(this.shop.host.files, STDOUT, chunk);
    } catch (error) {
      if (this.batch.toStdout) this.report.blame("", "write to stdout", error as Error);
      else this.report.blame(this.output, "write the file", error as Error);
    }
  }

  private finishOutput(): void {
    if (!this.isWriting()) return;
    try {
      this.outcome = this.pending === undefined || this.pending.finish() ? "written" : "unchanged";
    } catch (error) {
      this.report.blame(this.output, "write the file", error as Error);
    }
  }

  private findTarget(outputName: string, from: FileInfo | undefined, action: Action): Target {
    const { host, settings, places, claims, stage, isRoot } = this.shop;
    let directory = this.batch.resolvedDirectory;
    let name = outputName;
    let existing = stage.isNew(directory) ? undefined : host.files.lstat(joinPath(directory, name));
    if (existing?.kind === "link") {
      const resolved = places.resolve(joinPath(directory, name));
      existing = host.files.stat(joinPath(directory, name));
      // A device is opened through its link, since one such as /dev/stderr leads to no real path.
      if (existing?.kind !== "special") {
        claims.claimTarget(resolved, this.input);
        directory = parentOf(resolved);
        name = nameOf(resolved);
      }
    }
    if (existing?.kind === "directory") {
      const cause =
        "Docker and Kubernetes make one when a file that is to be mounted does not exist";
      throw new Refusal("output", `the output is a directory (${cause})`);
    }
    const mode = action === "backup" ? KEEP_MODE : settings.mode;
    const sync = action === "backup" || action === "rewrite";
    const permissions =
      existing === undefined
        ? permissionsForNew(from, mode, settings.owner, isRoot)
        : permissionsForExisting(existing, mode);
    return { directory, name, existing, permissions, sync };
  }
}
