/** Turns one input into one staged output. */
import { Builder } from "../../base/builder.js";
import { MERGE_LIMIT, TEMPLATE_LIMIT } from "../../base/limits.js";
import type { Drain } from "../../base/output.js";
import { joinPath, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { CHUNK_SIZE } from "../../base/spool.js";
import type { Report } from "../../diagnostics/report.js";
import { SystemError } from "../../host/errors.js";
import { CLOSED, type FileInfo } from "../../host/file-system.js";
import { openInput, peek, readChunks, readFile, writeAll } from "../../host/io.js";
import { Merge } from "../../merge/merge.js";
import { formatOf } from "../../template/escape/formats.js";
import {
  type Destination,
  type Disposition,
  type MergeWriter,
  renderTo,
} from "../../template/render/render.js";
import { Template } from "../../template/render/template.js";
import { warnIfUnrendered } from "../../template/render/unrendered.js";
import {
  type Action,
  actionFor,
  type Batch,
  inputDirectoryOf,
  inputPath,
  isMeantAsTemplate,
  outputNameOf,
} from "../find/batch.js";
import { printingTo } from "../write/print-queue.js";
import { canBeEscaped, Capture, type Renderings, warnIfBroken } from "./format-check.js";
import { includerFor } from "./includes.js";
import { type JobContext, type Outcome, withoutMessages } from "./job-context.js";
import { OutputSink } from "./sink.js";

/** A rendering that is keys for the output that is there. */
interface PendingMerge {
  readonly sink: OutputSink;
  readonly rendering: Buffer;
  readonly merge: Merge;
}

/** It catches errors itself rather than through `Report.attempt`: a closure for each file adds up. */
export class RenderJob {
  /** The two as messages show them. */
  readonly input: string;
  output = "";
  outcome: Outcome = "checked";
  private readonly context: JobContext;
  private readonly batch: Batch;
  private readonly name: string;
  private readonly outputName: string;
  private readonly path: string;
  private readonly action: Action;
  private readonly report: Report;
  private pendingMerge: PendingMerge | undefined = undefined;
  private pendingCheck: Renderings | undefined = undefined;

  constructor(context: JobContext, batch: Batch, name: string) {
    this.context = context;
    this.batch = batch;
    this.name = name;
    this.outputName = outputNameOf(batch, name, context.settings);
    this.path = inputPath(inputDirectoryOf(batch), name);
    this.action = actionFor(batch.source, name, context.settings);
    this.report = context.render.report;
    this.input = context.labels.show(this.path);
  }

  /** Returns false if it takes `finish` to finish the job. */
  run(): boolean {
    const { path, action, outputName } = this;
    const { inputs, settings } = this.context;
    const keepsBackup = action === "rewrite" && settings.backup !== "";
    if (keepsBackup && peek(inputs, path + settings.backup) !== undefined) {
      this.outcome = this.produce(path + settings.backup, outputName, action);
      return true;
    }
    this.outcome = this.produce(path, outputName, action);
    // A file that stays as it is is its own original.
    if (keepsBackup && this.outcome === "written")
      this.produce(path, this.name + settings.backup, "backup");
    return this.pendingMerge === undefined && this.pendingCheck === undefined;
  }

  /** The work that may have to load the YAML reader. */
  async finish(): Promise<void> {
    const { pendingCheck } = this;
    if (pendingCheck === undefined) await this.merge();
    else await warnIfBroken(pendingCheck, this.input, this.report);
  }

  private async merge(): Promise<void> {
    const { sink, merge, rendering } = this.pendingMerge!;
    const { report } = this;
    const merged = await merge.result(rendering);
    if (merged !== undefined) {
      report.attempt(sink.label, "write the file", () => {
        for (let at = 0; at < merged.length; at += CHUNK_SIZE)
          sink.write(merged.subarray(at, Math.min(merged.length, at + CHUNK_SIZE)));
        this.outcome = sink.finish();
      });
    }
    sink.close();
  }

  private readOutput(sink: OutputSink): Buffer | undefined {
    const path = sink.replaced();
    return path === "" ? this.shippedFile(sink) : readFile(this.context.outputs, path, MERGE_LIMIT);
  }

  /** For an output that is missing: what `--copy` would have put there, were it not for the template. */
  private shippedFile(sink: OutputSink): Buffer | undefined {
    const { inputs, settings } = this.context;
    const path = joinPath(parentOf(this.path), this.outputName);
    const isBetweenFiles = this.batch.toFiles && this.batch.source.content === undefined;
    if (!isBetweenFiles || sink.exists() || path === this.path) return undefined;
    if (peek(inputs, path)?.kind !== "file") return undefined;
    if (settings.copy) return readFile(inputs, path, MERGE_LIMIT);
    const problem = "it is missing, so it gets only the template's keys";
    const fix = "to start from the file of its name beside the template, add --copy";
    this.report.warn(sink.label, "merge", `${problem}; ${fix}`);
    return undefined;
  }

  /** After any error nothing more is written, but templates are still read, for their own errors. */
  private produce(path: string, name: string, action: Action): Outcome {
    const { inputs } = this.context;
    let outcome: Outcome = "checked";
    let fd = CLOSED;
    let sink: OutputSink | undefined;
    try {
      if (this.batch.source.content === undefined) fd = inputs.openToRead(path);
      const info = fd === CLOSED ? undefined : inputs.fstat(fd);
      sink = new OutputSink(this.context, this.batch, name, {
        path,
        label: this.input,
        info,
        action,
      });
      if (action !== "backup") this.output = sink.label;
      const isCopy = action === "copy" || action === "backup";
      outcome = isCopy ? this.copy(fd, sink) : this.render(path, fd, info, sink);
    } catch (error) {
      this.report.blame(this.labelOf(path), "read the file", error as Error);
    }
    if (fd !== CLOSED) inputs.close(fd);
    if (sink !== undefined) sink.close();
    return outcome;
  }

  private copy(fd: number, sink: OutputSink): Outcome {
    readChunks(this.context.inputs, fd, this.context.window, (chunk) => sink.write(chunk));
    return sink.finish();
  }

  private render(path: string, fd: number, info: FileInfo | undefined, sink: OutputSink): Outcome {
    const checkpoint = this.report.checkpoint();
    const template = this.load(path, fd, info);
    if (!this.batch.toFiles) sink.reprint = (descriptor) => this.reprint(descriptor);
    const capture = this.checksFormat(template) ? new Capture() : undefined;
    const drain = (chunk: Buffer): void => {
      sink.write(chunk);
      if (capture !== undefined) capture.add(chunk);
    };
    const disposition = this.renderOnto(path, template, drain, () => this.exists(sink), undefined);
    if (this.action === "render") this.context.only.add(template);
    if (disposition === "write") {
      if (isMeantAsTemplate(this.batch.source, this.name, this.context.settings))
        warnIfUnrendered(template, this.context.render, this.outputName);
      if (capture !== undefined && capture.isWhole && !this.report.failedSince(checkpoint))
        this.compareWithEscaped(path, template, capture.bytes());
      return sink.finish();
    }
    if (disposition === "skip") return "skipped";

    this.refuseInRewrite("@merge");
    sink.close();
    const rendering = new Builder(MERGE_LIMIT);
    const collect = (chunk: Buffer): void => rendering.add(chunk);
    const { toFiles } = this.batch;
    const named = toFiles ? sink.path() : this.outputName;
    const merge = new Merge(this.report, named, toFiles ? sink.label : this.input, disposition);
    const writer: MergeWriter = (output) =>
      merge.writerFor(output, this.context.settings.autoEscape, () => this.readOutput(sink));
    if (this.renderOnto(path, template, collect, () => this.exists(sink), writer) === "skip")
      return "skipped";
    if (!this.report.failedSince(checkpoint))
      this.pendingMerge = { sink, merge, rendering: rendering.view() };
    return "checked";
  }

  private checksFormat(template: Template): boolean {
    const { stage, settings, render } = this.context;
    if (stage !== undefined || settings.autoEscape || render.collector !== undefined) return false;
    return template.encoding === "bytes" && canBeEscaped(formatOf(this.outputName));
  }

  /** Renders it again as `--auto-escape` would. If that is the same, no value has done harm. */
  private compareWithEscaped(path: string, template: Template, plain: Buffer): void {
    const context = withoutMessages(this.context, undefined);
    const { report } = context.render;
    const again = new Template(template.document.name, template.document.input, report);
    const includer = includerFor(context, this.batch.source.root, again, path);
    const capture = new Capture();
    const name = this.outputName;
    const drain = (chunk: Buffer): void => capture.add(chunk);
    const destination: Destination = {
      name,
      autoEscape: true,
      drain,
      exists: () => false,
      mergeWriter: undefined,
    };
    renderTo(context.render, again, includer, destination);
    const escaped = report.failed() ? undefined : capture.bytes();
    if (escaped === undefined || Buffer.compare(plain, escaped) !== 0)
      this.pendingCheck = { format: formatOf(name), plain, escaped };
  }

  /** The file is its own template, so it always exists, and holds no settings to merge into. */
  private refuseInRewrite(tag: string): void {
    if (this.action === "rewrite")
      throw new Refusal(
        "usage",
        `${tag} needs an output apart from its template, so it cannot be used with --rewrite`,
      );
  }

  /** Only `@once` asks. */
  private exists(sink: OutputSink): boolean {
    this.refuseInRewrite("@once");
    this.context.writtenOnce.add(sink.path());
    return sink.exists();
  }

  /** Prints an output that was too large to hold, now that it is known to be sound. */
  private reprint(descriptor: number): void {
    const { inputs, host } = this.context;
    let fd = CLOSED;
    const drain = (chunk: Buffer): void => {
      if (this.report.failed()) return;
      if (host.signals.arrived()) throw new SystemError("EINTR");
      this.report.attempt("", printingTo(descriptor), () =>
        writeAll(host.files, descriptor, chunk),
      );
    };
    this.report.attempt(this.input, "read the file", () => {
      if (this.batch.source.content === undefined) fd = inputs.openToRead(this.path);
      const template = this.load(this.path, fd, fd === CLOSED ? undefined : inputs.fstat(fd));
      this.renderOnto(this.path, template, drain, () => false, undefined);
    });
    if (fd !== CLOSED) inputs.close(fd);
  }

  private load(path: string, fd: number, info: FileInfo | undefined): Template {
    const { inputs, window } = this.context;
    const input = this.batch.source.content ?? openInput(inputs, fd, info!, window, TEMPLATE_LIMIT);
    return new Template(this.labelOf(path), input, this.report);
  }

  private renderOnto(
    path: string,
    template: Template,
    drain: Drain,
    exists: () => boolean,
    mergeWriter: MergeWriter | undefined,
  ): Disposition {
    const { settings, render } = this.context;
    const includer = includerFor(this.context, this.batch.source.root, template, path);
    const { autoEscape } = settings;
    const name = this.outputName;
    return renderTo(render, template, includer, { name, autoEscape, drain, exists, mergeWriter });
  }

  /** `path` is the input's, or its backup's. */
  private labelOf(path: string): string {
    return path === this.path ? this.input : this.input + this.context.settings.backup;
  }
}
