import type { Input } from "../base/input.js";
import { joinPath } from "../base/paths.js";
import { CHUNK_SIZE } from "../base/spool.js";
import { type FileSystem } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { type ListedVariable, VariableCollector } from "../template/render/collector.js";
import type { RenderContext } from "../template/render/context.js";
import { whyNotWritable } from "./disk/access.js";
import { LinkResolver } from "./disk/links.js";
import { retryAsUser } from "./disk/retry-as-user.js";
import { type Batch, namesIn, outputDirectoryOf, outputNameOf } from "./find/batch.js";
import { OutputConflicts } from "./find/conflicts.js";
import { existingDestinations, Planner } from "./find/plan.js";
import { PathLabels } from "./labels.js";
import { closingHints } from "./render/closing-hints.js";
import { type JobContext, type Outcome, withoutMessages } from "./render/job-context.js";
import { RenderJob } from "./render/job.js";
import { OnlyCheck } from "./render/only-check.js";
import type { Findings } from "./render/preview.js";
import type { TreeSettings } from "./settings.js";
import { Stage } from "./write/stage.js";

export type OutputListener = (input: string, output: string, outcome: Outcome) => void;

/** What stdin and pipes held, for a later tree over the same sources. */
export class StreamContents {
  readonly byPath = new Map<string, Input>();
}

export interface Unreplaceable {
  readonly output: string;
  readonly reason: string;
}

/** The templates of one run: `plan` finds them, and `write` renders them, all or nothing. */
export class Tree {
  private readonly conflicts: OutputConflicts;
  private readonly host: Host;
  private readonly uid: number;
  private readonly settings: TreeSettings;
  private readonly context: RenderContext;
  private readonly streams: Map<string, Input>;
  private readonly inputs: FileSystem;
  private readonly outputs: FileSystem;
  private readonly labels = new PathLabels();
  private readonly links: LinkResolver;
  private readonly writtenOnce = new Set<string>();
  private batches: Batch[] = [];

  /** Templates, includes and copied files are found and opened through `inputs`. */
  constructor(
    host: Host,
    settings: TreeSettings,
    context: RenderContext,
    streams?: StreamContents,
    inputs?: FileSystem,
  ) {
    const { files, process } = host;
    const { owner } = settings;
    this.host = host;
    this.uid = process.uid();
    this.settings = settings;
    this.context = context;
    this.streams = (streams ?? new StreamContents()).byPath;
    this.inputs = inputs ?? files;
    this.outputs =
      this.uid === 0 && owner !== undefined && owner.uid !== 0
        ? retryAsUser(files, { uid: 0, gid: process.gid() }, { uid: owner.uid, gid: owner.gid })
        : files;
    this.links = new LinkResolver(this.outputs, this.uid, this.labels);
    this.conflicts = new OutputConflicts(files, this.links, this.labels, settings);
  }

  /** `isProgram` tells whether a missing source may be a command that lacks its `--`. */
  async plan(isProgram: (name: string) => boolean): Promise<void> {
    const { inputs, outputs, links, labels, settings, streams } = this;
    const { report, collector } = this.context;
    const needsOutputs = collector === undefined;
    const planner = new Planner({
      files: inputs,
      links,
      labels,
      settings,
      report,
      needsOutputs,
      streams,
    });
    const sources = planner.readSources(outputs);
    const avoided = existingDestinations(outputs, sources);
    this.batches = planner.batches;
    for (const source of sources) {
      if (planner.needsPatterns(source)) await planner.addByPatterns(source, avoided);
      else planner.add(source, avoided, isProgram);
    }
    this.conflicts.check(this.batches, report);
  }

  /** Renders everything and keeps none of it. */
  check(listener: OutputListener, findings?: Findings): Promise<void> {
    return this.renderAll(this.jobContext(undefined, findings), listener, undefined);
  }

  /** If `mayCommit` says no, at the last moment, nothing is changed or printed. */
  write(listener: OutputListener, mayCommit?: () => boolean): Promise<void> {
    const { owner, mode } = this.settings;
    const stage = new Stage(this.outputs, this.host.process, owner, mode, this.labels);
    return this.renderAll(this.jobContext(stage), listener, mayCommit);
  }

  /** Reads the templates once more, for a hint that needs all their variables, in order of first use. */
  listVariables(): ListedVariable[] {
    const collector = new VariableCollector();
    collector.keepsEveryPosition = false;
    const context = withoutMessages(this.jobContext(undefined), collector);
    for (const batch of this.batches) {
      for (const name of namesIn(batch)) new RenderJob(context, batch, name).run();
    }
    return collector.inOrderOfUse();
  }

  isOutput(path: string): boolean {
    return this.conflicts.isOutput(path);
  }

  /** The outputs that the current user could not write again, of those that may have to be. */
  unreplaceable(): Unreplaceable[] {
    const { files, process } = this.host;
    const uid = process.uid();
    const links = new LinkResolver(files, uid, this.labels);
    const found: Unreplaceable[] = [];
    for (const batch of this.batches) {
      if (!batch.toFiles) continue;
      for (const name of namesIn(batch)) {
        const outputName = outputNameOf(batch, name, this.settings);
        if (this.writtenOnce.has(joinPath(batch.resolvedDirectory, outputName))) continue;
        const path = joinPath(outputDirectoryOf(batch.source, batch.directory), outputName);
        const reason = whyNotWritable(files, links, path, uid);
        if (reason !== "") found.push({ output: this.labels.show(path), reason });
      }
    }
    return found;
  }

  /** Stop signals wait until the files are either all in place or all gone. */
  private async renderAll(
    context: JobContext,
    listener: OutputListener,
    mayCommit: (() => boolean) | undefined,
  ): Promise<void> {
    const { signals } = this.host;
    const { report } = this.context;
    const { stage } = context;
    if (stage !== undefined) signals.hold();
    try {
      if (stage !== undefined && !report.failed())
        stage.temporaries.sweep(this.outputDirectories());
      for (const batch of this.batches) {
        for (const name of namesIn(batch)) {
          if (signals.arrived()) return;
          const job = new RenderJob(context, batch, name);
          if (!job.run()) await job.finish();
          listener(job.input, job.output, job.outcome);
        }
      }
      context.only.conclude();
      if (report.failed()) {
        for (const hint of closingHints(this.context, () => this.listVariables()))
          report.hint(hint);
      }
      if (stage === undefined) return;
      if (!report.failed()) stage.seal(report);
      await signals.settle();
      if (report.failed() || signals.arrived()) return;
      if (mayCommit === undefined || mayCommit()) stage.commit(report);
    } finally {
      if (stage !== undefined) {
        stage.discard();
        signals.release();
      }
    }
  }

  private outputDirectories(): string[] {
    return this.batches.filter((batch) => batch.toFiles).map((batch) => batch.resolvedDirectory);
  }

  private jobContext(stage: Stage | undefined, findings?: Findings): JobContext {
    const { host, uid, inputs, outputs, settings, labels, links, writtenOnce } = this;
    return {
      host,
      uid,
      inputs,
      outputs,
      settings,
      render: this.context,
      labels,
      links,
      conflicts: this.conflicts,
      stage,
      findings,
      writtenOnce,
      only: new OnlyCheck(this.context),
      window: Buffer.alloc(this.batches.length === 0 ? 0 : CHUNK_SIZE),
    };
  }
}
