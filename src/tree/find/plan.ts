/** Finds every template, and decides where its output goes. */
import { type Input, spoolInput } from "../../base/input.js";
import { TEMPLATE_LIMIT } from "../../base/limits.js";
import { joinPath, nameOf, orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { peek, readStdin, readStream, withDescriptor } from "../../host/io.js";
import { actionFor, type Batch } from "./batch.js";
import { matchFiles } from "./glob.js";
import type { Places } from "../places.js";
import { STDIO, type TreeSettings } from "../settings.js";
import { labelOf, readSource, type Source, splitArgument } from "./sources.js";
import { emptyRun, type Run, Walker } from "./walk.js";

const NOT_REGULAR = "it is a dangling link, a FIFO or a device, not a regular file";

export class Planner {
  private readonly files: FileSystem;
  private readonly places: Places;
  private readonly settings: TreeSettings;
  private readonly report: Report;
  /** False when variables are only listed, so that a template needs no destination. */
  private readonly needsOutputs: boolean;
  private readonly batches: Batch[] = [];

  constructor(
    files: FileSystem,
    places: Places,
    settings: TreeSettings,
    needsOutputs: boolean,
    report: Report,
  ) {
    this.files = files;
    this.places = places;
    this.settings = settings;
    this.needsOutputs = needsOutputs;
    this.report = report;
  }

  /** `isProgram` tells whether a missing source may be a command that lacks its `--`. */
  async plan(isProgram: (name: string) => boolean): Promise<Batch[]> {
    const sources: Source[] = [];
    for (let i = 0; i < this.settings.sources.length; i++) {
      const argument = this.settings.sources[i]!;
      const expanded = this.settings.expandedSources.get(i);
      this.report.attempt(argument, "read the source", () => {
        const given = expanded ?? splitArgument(this.files, argument);
        sources.push(readSource(this.files, given, this.settings));
      });
    }
    const avoided = this.outputDirectories(sources);
    for (const source of sources) {
      if (source.kind === "directory" || source.kind === "glob")
        await this.planTree(source, avoided);
      else if (source.kind === "missing") this.reportMissing(source, isProgram(source.path));
      else
        this.report.attempt(labelOf("", source.path), "read the template", () =>
          this.planFile(source),
        );
    }
    return this.batches;
  }

  private outputDirectories(sources: Source[]): string[] {
    const directories: string[] = [];
    for (const { destination, namesOutput } of sources) {
      if (destination === "" || namesOutput || peek(this.files, destination)?.kind !== "directory")
        continue;
      const real = this.files.realPath(destination);
      if (!directories.includes(real)) directories.push(real);
    }
    return directories;
  }

  private reportMissing(source: Source, isProgram: boolean): void {
    if (isProgram) {
      this.report.error(
        source.path,
        "source",
        `no such source; to run it as the command, put -- before it`,
      );
    } else if (!this.settings.allowEmpty) {
      this.report.error(
        source.path,
        "source",
        "no such file or directory; if it is optional, add --allow-empty",
      );
    }
  }

  private planFile(source: Source): void {
    const { files } = this;
    if (source.kind === "file" && files.stat(source.path)?.kind !== "file")
      throw new Refusal("source", NOT_REGULAR);
    if (source.kind === "stream" && this.settings.rewrite)
      throw new Refusal("usage", "--rewrite needs a regular file");
    if (source.path === STDIO && source.destination !== STDIO && !source.namesOutput) {
      throw new Refusal("usage", "stdin has no name to take into a directory; write -:FILE");
    }
    this.checkName(source, source.path);
    // A stream is read now, while a signal can still end a read that blocks.
    let content: Input | undefined;
    if (source.path === STDIO) {
      content = readStdin(files, TEMPLATE_LIMIT);
    } else if (source.kind === "stream") {
      withDescriptor(files, files.openToRead(source.path), (fd) => {
        content = spoolInput(readStream(files, fd, TEMPLATE_LIMIT));
      });
    }
    const run = emptyRun("");
    run.names.add(nameOf(source.path));
    this.addBatch(source, parentOf(source.path), run, content);
  }

  private async planTree(source: Source, avoided: string[]): Promise<void> {
    const { settings, report } = this;
    const walker = new Walker(this.files, source.path, avoided, report);
    const errorsBefore = report.errorCount;
    let runs: Run[] = [];
    if (source.kind === "directory" && settings.excludes.length === 0) {
      runs = walker.walk();
    } else if (peek(this.files, orDot(source.path))?.kind === "directory") {
      runs = await matchFiles(
        walker,
        source.kind === "glob" ? source.pattern : "**",
        settings.excludes,
      );
    }
    let hasTemplate = false;
    for (const run of runs) {
      const names = run.names.filter((name) => this.admits(source, walker, run.directory, name));
      hasTemplate =
        hasTemplate || names.some((name) => actionFor(source, name, settings) !== "copy");
      if (names.count > 0)
        this.addBatch(source, source.path, { directory: run.directory, names }, undefined);
    }
    if (hasTemplate || settings.allowEmpty || report.errorCount > errorsBefore) return;
    const problem =
      source.kind === "glob" ? "no template matches" : `no *${settings.suffix} file is below it`;
    report.error(source.written, "source", `${problem}; if that is fine, add --allow-empty`);
  }

  private admits(source: Source, walker: Walker, directory: string, name: string): boolean {
    const { settings, report } = this;
    const action = actionFor(source, name, settings);
    const copies = settings.copy && source.destination !== "" && source.destination !== STDIO;
    if (action === "copy" && !copies) return false;
    if (action === "rewrite" && settings.backup !== "" && name.endsWith(settings.backup))
      return false;
    const isRegular =
      walker.irregular.size === 0 || !walker.irregular.has(joinPath(directory, name));
    if (isRegular && source.kind === "directory" && name !== settings.suffix) return true;
    const path = joinPath(joinPath(source.path, directory), name);
    if (isRegular) return this.canName(source, path);
    if (action === "copy") report.warn(path, "source", `not copied: ${NOT_REGULAR}`);
    else report.error(path, "source", NOT_REGULAR);
    return false;
  }

  /** Apart from `admits`, whose arguments a closure would box for every file. */
  private canName(source: Source, path: string): boolean {
    return this.report.attempt(path, "read the template", () => this.checkName(source, path));
  }

  /** Refuses a template for which no output can be named. */
  private checkName(source: Source, path: string): void {
    const { suffix } = this.settings;
    const action = actionFor(source, nameOf(path), this.settings);
    if (action === "rewrite" && source.destination !== "") {
      throw new Refusal("usage", "--rewrite replaces the file itself, so it takes no destination");
    }
    if (
      action !== "render" ||
      !this.needsOutputs ||
      source.namesOutput ||
      source.destination === STDIO
    )
      return;
    if (nameOf(path) === suffix)
      throw new Refusal("source", `without ${suffix} it has no name left for its output`);
    if (source.destination === "" && !path.endsWith(suffix)) {
      const ways = `write ${path}:- for stdout or ${path}:DEST for a file, or use --rewrite to replace it`;
      throw new Refusal(
        "usage",
        `it has no ${suffix} to strip, so its output has no name; ${ways}`,
      );
    }
  }

  private addBatch(source: Source, root: string, run: Run, content: Input | undefined): void {
    const { destination } = source;
    const inputDirectory = joinPath(root, run.directory);
    const toStdout = destination === STDIO || !this.needsOutputs;
    let outputDirectory =
      destination === "" ? inputDirectory : joinPath(destination, run.directory);
    if (source.namesOutput) outputDirectory = parentOf(destination);
    let resolvedDirectory = "";
    const isPlaced = this.report.attempt(orDot(outputDirectory), "reach the directory", () => {
      if (!toStdout) resolvedDirectory = this.places.resolve(outputDirectory);
    });
    // Where the output cannot go, the template is still read, for its own errors.
    this.batches.push({
      source,
      root,
      inputDirectory,
      names: run.names,
      toStdout: toStdout || !isPlaced,
      outputDirectory,
      resolvedDirectory,
      outputName: source.namesOutput && !toStdout ? nameOf(destination) : "",
      content,
    });
  }
}
