import { CHUNK_SIZE } from "../base/spool.js";
import type { Host } from "../host/host.js";
import type { RenderContext } from "../template/render/context.js";
import type { Batch } from "./find/batch.js";
import { Claims } from "./find/claims.js";
import { Job, type Outcome, type Purpose, type Workshop } from "./job.js";
import { Places } from "./places.js";
import { Planner } from "./find/plan.js";
import type { TreeSettings } from "./settings.js";
import { Stage } from "./write/stage.js";

export type OutputListener = (input: string, output: string, outcome: Outcome) => void;

/** The templates of one run: `plan` finds them, and `write` renders them, all or nothing. */
export class Tree {
  readonly claims: Claims;
  private readonly host: Host;
  private readonly settings: TreeSettings;
  private readonly context: RenderContext;
  private readonly places: Places;
  private batches: Batch[] = [];

  constructor(host: Host, settings: TreeSettings, context: RenderContext) {
    this.host = host;
    this.settings = settings;
    this.context = context;
    this.places = new Places(host.files, host.process.uid());
    this.claims = new Claims(host.files, this.places, settings);
  }

  async plan(isProgram: (name: string) => boolean): Promise<void> {
    const { report, usage } = this.context;
    const planner = new Planner(
      this.host.files,
      this.places,
      this.settings,
      usage === undefined,
      report,
    );
    this.batches = await planner.plan(isProgram);
    this.claims.settle(this.batches, report);
  }

  /** Renders everything and keeps none of it. */
  check(listener: OutputListener): void {
    this.renderAll(new Stage(this.host, undefined), "check", listener);
  }

  /** Stop signals wait until the files are either all in place or all gone. */
  async write(listener: OutputListener): Promise<void> {
    const { signals } = this.host;
    const { report } = this.context;
    const stage = new Stage(this.host, this.settings.owner);
    signals.hold();
    try {
      if (!report.failed()) stage.temporaries.sweep(this.outputDirectories());
      this.renderAll(stage, "stage", listener);
      await signals.settle();
      // Now that it is known to be sound, a large stdout is rendered again, so as not to be held.
      if (!report.failed() && stage.hasDroppedStdout) this.renderAll(stage, "print", () => {});
      if (!report.failed() && !signals.arrived()) stage.commit(report);
    } finally {
      stage.discard();
      signals.release();
    }
  }

  private outputDirectories(): string[] {
    const directories = new Set<string>();
    for (const { toStdout, resolvedDirectory } of this.batches) {
      if (!toStdout) directories.add(resolvedDirectory);
    }
    return [...directories];
  }

  private renderAll(stage: Stage, purpose: Purpose, listener: OutputListener): void {
    const { host, settings, context, places, claims } = this;
    if (this.batches.length === 0) return;
    const isRoot = host.process.uid() === 0;
    const space = Buffer.alloc(2 * CHUNK_SIZE);
    const window = space.subarray(0, CHUNK_SIZE);
    const scratch = space.subarray(CHUNK_SIZE);
    const shop: Workshop = {
      host,
      settings,
      context,
      places,
      claims,
      stage,
      purpose,
      isRoot,
      window,
      scratch,
    };
    for (const batch of this.batches) {
      if (purpose === "print" && !batch.toStdout) continue;
      const isDone = batch.names.every((name) => {
        const job = new Job(shop, batch, name);
        job.run();
        listener(job.input, job.output, job.outcome);
        return !host.signals.arrived();
      });
      if (!isDone) return;
    }
  }
}
