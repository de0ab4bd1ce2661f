/** Turns one input into one staged output. */
import { Input, spoolInput } from "../base/input.js";
import { enforce, TEMPLATE_LIMIT } from "../base/limits.js";
import type { Drain } from "../base/output.js";
import { joinPath, nameOf, parentOf } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import { SystemError } from "../host/errors.js";
import type { FileInfo, Host } from "../host/host.js";
import {
  hasTrueSize,
  peek,
  readChunks,
  readExactly,
  readStream,
  withDescriptor,
} from "../host/io.js";
import type { RenderContext } from "../template/context.js";
import { render } from "../template/render.js";
import { Template } from "../template/template.js";
import { actionFor, type Batch, outputNameOf } from "./batch.js";
import type { Claims } from "./claims.js";
import { includerFor } from "./includes.js";
import { PendingOutput, type Target } from "./pending-output.js";
import { permissionsForExisting, permissionsForNew } from "./permissions.js";
import type { Places } from "./places.js";
import { KEEP_MODE, type TreeSettings } from "./settings.js";
import { labelOf } from "./sources.js";
import type { Stage } from "./stage.js";

/** `checked` is an output of a run that writes nothing. */
export type Outcome = "written" | "unchanged" | "checked";

/** What the jobs of one run share. */
export interface Workshop {
  readonly host: Host;
  readonly settings: TreeSettings;
  readonly context: RenderContext;
  readonly places: Places;
  readonly claims: Claims;
  readonly stage: Stage;
  readonly writes: boolean;
  readonly isRoot: boolean;
  /** Scratch space for the template, and for the file that is already there. */
  readonly window: Buffer;
  readonly scratch: Buffer;
}

export class Job {
  readonly input: string;
  readonly output: string;
  outcome: Outcome = "checked";
  private readonly shop: Workshop;
  private readonly batch: Batch;
  private readonly name: string;
  private readonly outputName: string;

  constructor(shop: Workshop, batch: Batch, name: string) {
    this.shop = shop;
    this.batch = batch;
    this.name = name;
    this.outputName = outputNameOf(batch, name, shop.settings);
    this.input = labelOf(batch.inputDirectory, name);
    this.output = batch.toStdout ? "<stdout>" : joinPath(batch.outputDirectory, this.outputName);
  }

  run(): void {
    const { host, settings, context } = this.shop;
    const { files } = host;
    const action = actionFor(this.batch.source, this.name, settings);
    const content = this.batch.content;
    const path = action === "rewrite" ? this.keepOriginal() : this.input;
    context.report.attempt(path, "read the file", () => {
      if (content !== undefined) {
        this.produce(this.outputName, undefined, false, (drain) =>
          this.render(path, spoolInput(content), drain),
        );
        return;
      }
      withDescriptor(files, files.openToRead(path), (fd) => {
        const info = files.fstat(fd);
        this.produce(this.outputName, info, action === "rewrite", (drain) => {
          if (action === "copy") readChunks(files, fd, this.shop.window, drain);
          else this.render(path, this.openInput(fd, info), drain);
        });
      });
    });
  }

  /** Stages the `--backup` if there is none yet, and returns the file to render from. */
  private keepOriginal(): string {
    const { host, settings, context, window } = this.shop;
    const { files } = host;
    if (settings.backup === "") return this.input;
    if (peek(files, this.input + settings.backup) !== undefined)
      return this.input + settings.backup;
    context.report.attempt(this.input, "read the file", () =>
      withDescriptor(files, files.openToRead(this.input), (fd) => {
        this.produce(this.name + settings.backup, files.fstat(fd), true, (drain) =>
          readChunks(files, fd, window, drain),
        );
      }),
    );
    return this.input;
  }

  private openInput(fd: number, info: FileInfo): Input {
    const { files } = this.shop.host;
    enforce(TEMPLATE_LIMIT, info.size);
    if (!hasTrueSize(info)) return spoolInput(readStream(files, fd, TEMPLATE_LIMIT));
    return new Input(info.size, this.shop.window, (target, position) =>
      readExactly(files, fd, target, position),
    );
  }

  private render(path: string, input: Input, drain: Drain): void {
    const { host, settings, context } = this.shop;
    const template = new Template(path, input, context.report);
    const includer = includerFor(host.files, this.batch.root, template, context.report);
    render(context, template, includer, settings.autoEscape ? this.outputName : "", drain);
  }

  /** After any error nothing more is written, but `fill` still runs, to find the other errors. */
  private produce(
    name: string,
    from: FileInfo | undefined,
    sync: boolean,
    fill: (drain: Drain) => void,
  ): void {
    const { host, context, stage, writes, scratch } = this.shop;
    const { report } = context;
    const label =
      name === this.outputName ? this.output : joinPath(this.batch.outputDirectory, name);
    let pending: PendingOutput | undefined;
    if (!this.batch.toStdout) {
      report.attempt(label, "write the file", () => {
        const target = this.findTarget(name, from, sync);
        if (writes && !report.failed())
          pending = new PendingOutput(host.files, stage, target, scratch);
      });
    }
    const output = pending;
    try {
      fill((chunk) => {
        if (host.signals.arrived()) throw new SystemError("EINTR");
        if (!writes || report.failed()) return;
        if (output === undefined) stage.stdout.add(chunk);
        else report.attempt(label, "write the file", () => output.write(chunk));
      });
      if (!writes || report.failed()) return;
      this.outcome = "written";
      report.attempt(label, "write the file", () => {
        if (output !== undefined && !output.finish()) this.outcome = "unchanged";
      });
    } finally {
      if (output !== undefined) output.close();
    }
  }

  private findTarget(outputName: string, from: FileInfo | undefined, sync: boolean): Target {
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
    const mode = outputName === this.outputName ? settings.mode : KEEP_MODE;
    const permissions =
      existing === undefined
        ? permissionsForNew(from, mode, settings.owner, isRoot)
        : permissionsForExisting(existing, mode);
    return { directory, name, existing, permissions, sync };
  }
}
