/** Finds every template, and decides where its output goes. */
import { type Input, spoolInput } from "../../base/input.js";
import { TEMPLATE_LIMIT } from "../../base/limits.js";
import { joinPath, nameOf, orDot } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../diagnostics/report.js";
import { failureOf } from "../../host/errors.js";
import { CLOSED, type FileSystem } from "../../host/file-system.js";
import { peek, readStdin, readStream, withDescriptor } from "../../host/io.js";
import type { LinkResolver } from "../disk/links.js";
import type { PathLabels } from "../labels.js";
import { STDIO, type TreeSettings } from "../settings.js";
import { actionFor, type Batch, inputPath, outputDirectoryOf, usualSuffixOf } from "./batch.js";
import { matchFiles } from "./glob.js";
import { addLabels, readSource, type Source, splitArgument } from "./sources.js";
import { checkOutputName, checkRewrite, checkSingle, isMachineCode } from "./usage.js";
import { Walker } from "./walk.js";

const NOT_REGULAR = "it is a dangling link, a FIFO or a device, not a regular file";

export interface PlanContext {
  readonly files: FileSystem;
  readonly links: LinkResolver;
  readonly labels: PathLabels;
  readonly settings: TreeSettings;
  readonly report: Report;
  /** False when variables are only listed, so that a template needs no destination. */
  readonly needsOutputs: boolean;
  /** What stdin and pipes held when an earlier tree read them, by path. */
  readonly streams: Map<string, Input>;
}

export class Planner {
  readonly batches: Batch[] = [];
  private readonly context: PlanContext;
  private readonly streamsRead: string[] = [];
  /** For the source that is being walked: how many files have each other usual suffix. */
  private readonly otherSuffixes = new Map<string, number>();
  private hasWarnedOfDot = false;

  constructor(context: PlanContext) {
    this.context = context;
  }

  readSources(outputs: FileSystem): Source[] {
    const { files, settings, labels, report } = this.context;
    const sources: Source[] = [];
    labels.add(settings.out, settings.outLabel);
    for (let i = 0; i < settings.sources.length; i++) {
      const argument = settings.sources[i]!;
      report.attempt(argument, "read the source", () => {
        const given = settings.expandedSources.get(i) ?? splitArgument(files, argument);
        const source = readSource(files, outputs, given, settings);
        addLabels(labels, source, given, settings);
        sources.push(source);
      });
    }
    if (settings.rewrite) this.warnOfIdleRewrite(sources);
    return sources;
  }

  needsPatterns(source: Source): boolean {
    const { excludes } = this.context.settings;
    return source.kind === "glob" || (source.kind === "directory" && excludes.length > 0);
  }

  /** `isProgram` tells whether a missing source may be a command that lacks its `--`. */
  add(source: Source, avoided: string[], isProgram: (name: string) => boolean): void {
    const { files, labels, report } = this.context;
    if (source.kind === "missing") {
      this.reportMissing(source, isProgram(source.path));
    } else if (source.kind === "directory") {
      const walker = new Walker(files, source.root, avoided, labels, report);
      const checkpoint = report.checkpoint();
      walker.walk((directory, names) => this.addFound(source, walker, directory, names));
      if (!report.failedSince(checkpoint)) this.checkHasTemplate(source);
    } else {
      const shown = labels.show(inputPath("", source.path));
      report.attempt(shown, "read the template", () => this.addFile(source));
    }
  }

  async addByPatterns(source: Source, avoided: string[]): Promise<void> {
    const { files, labels, settings, report } = this.context;
    const walker = new Walker(files, source.root, avoided, labels, report);
    const checkpoint = report.checkpoint();
    if (peek(files, orDot(source.root))?.kind === "directory") {
      const pattern = source.kind === "glob" ? source.pattern : "**";
      await matchFiles(walker, pattern, settings.excludes, (directory, names) =>
        this.addFound(source, walker, directory, names),
      );
    }
    if (!report.failedSince(checkpoint)) this.checkHasTemplate(source);
  }

  private warnOfIdleRewrite(sources: Source[]): void {
    const { settings, report } = this.context;
    if (sources.some((source) => source.kind === "file" || source.kind === "glob")) return;
    const directory = sources.find((source) => source.kind === "directory");
    if (directory === undefined) return;
    const glob = joinPath(directory.label, "**/*.js");
    const advice = `name the files to replace with a glob, such as '${glob}'`;
    const effect = `in a directory only *${settings.suffix} files are rendered`;
    report.warn(directory.label, "usage", `--rewrite does nothing here: ${effect}; ${advice}`);
  }

  private reportMissing(source: Source, isProgram: boolean): void {
    const { settings, report } = this.context;
    if (!isProgram && settings.allowEmpty) return;
    const problem = isProgram
      ? "no such source; to run it as the command, put -- before it"
      : "no such file or directory; if it is optional, add --allow-empty";
    report.error(source.label, "source", problem);
  }

  private checkHasTemplate(source: Source): void {
    const { settings, report } = this.context;
    const advice = this.adviseOnSuffix();
    this.otherSuffixes.clear();
    if (source.hasTemplate || settings.allowEmpty) return;
    const problem =
      source.kind === "glob" ? "no template matches" : `no *${settings.suffix} file is below it`;
    report.error(source.label, "source", problem + advice);
  }

  private adviseOnSuffix(): string {
    let suffix = "";
    let count = 0;
    for (const [other, found] of this.otherSuffixes) {
      if (found <= count) continue;
      suffix = other;
      count = found;
    }
    if (count === 0) return "; if that is fine, add --allow-empty";
    return `, but ${count} *${suffix} ${count === 1 ? "file is" : "files are"}; use --suffix ${suffix}`;
  }

  private countSuffix(name: string): void {
    const suffix = usualSuffixOf(name);
    if (suffix !== "") this.otherSuffixes.set(suffix, (this.otherSuffixes.get(suffix) ?? 0) + 1);
  }

  /** `--suffix template` makes `app.conf.` of `app.conf.template`. */
  private checkForFinalDot(source: Source, packedNames: string): void {
    const { settings, report } = this.context;
    const { suffix } = settings;
    if (suffix === "" || suffix.startsWith(".") || source.namesOutput || this.hasWarnedOfDot)
      return;
    const isStripped = actionFor(source, suffix, settings) === "render";
    if (!isStripped || !`${packedNames}/`.includes(`.${suffix}/`)) return;
    this.hasWarnedOfDot = true;
    const problem = `without ${suffix}, the name of an output ends in a dot`;
    report.warn(source.label, "doubtful-option", `${problem}; use --suffix .${suffix}`);
  }

  private addFile(source: Source): void {
    const { files, settings } = this.context;
    if (source.kind === "file" && files.stat(source.path)?.kind !== "file")
      throw new Refusal("source", NOT_REGULAR);
    checkSingle(source, settings);
    this.checkName(source, source.path);
    if (isMachineCode(files, source, settings)) {
      const fix = "to run it, put -- before it; to render it, give it a :DEST of its own";
      this.context.report.warn(source.label, "source", `this template is a program; ${fix}`);
    }
    // A stream is read now, while a signal can still end a read that blocks.
    if (source.kind === "stream") source.content = this.readOnce(source.path);
    this.addBatch(source, "", nameOf(source.path));
  }

  /** A stream that is named twice is read twice, and may well be empty the second time. */
  private readOnce(path: string): Input {
    const { files, streams } = this.context;
    const key = `${this.streamsRead.length} ${path}`;
    this.streamsRead.push(path);
    if (!streams.has(key) && path === STDIO) {
      streams.set(key, readStdin(files, TEMPLATE_LIMIT));
    } else if (!streams.has(key)) {
      withDescriptor(files, files.openToRead(path), (fd) => {
        streams.set(key, spoolInput(readStream(files, fd, TEMPLATE_LIMIT)));
      });
    }
    return streams.get(key)!;
  }

  private addFound(source: Source, walker: Walker, directory: string, found: string[]): void {
    const names = found.filter((name) => this.admits(source, walker, directory, name!));
    if (names.length > 0) this.addBatch(source, directory, names.join("/"));
  }

  private admits(source: Source, walker: Walker, directory: string, name: string): boolean {
    const { settings, labels, report } = this.context;
    const action = actionFor(source, name, settings);
    const copies = settings.copy && source.destination !== "" && source.descriptor === CLOSED;
    if (action === "copy" && !source.hasTemplate) this.countSuffix(name);
    if (action === "copy" && !copies) return false;
    if (action === "rewrite" && settings.backup !== "" && name.endsWith(settings.backup))
      return false;
    if (action !== "copy") source.hasTemplate = true;
    const isRegular =
      walker.irregular.size === 0 || !walker.irregular.has(joinPath(directory, name));
    if (isRegular && source.kind === "directory" && name !== settings.suffix) return true;
    const path = joinPath(joinPath(source.root, directory), name);
    if (isRegular) return this.canName(source, path);
    if (action === "copy") report.warn(labels.show(path), "source", `not copied: ${NOT_REGULAR}`);
    else report.error(labels.show(path), "source", NOT_REGULAR);
    return false;
  }

  /** Apart from `admits`, whose arguments a closure would box for every file. */
  private canName(source: Source, path: string): boolean {
    const { labels, report } = this.context;
    return report.attempt(labels.show(path), "read the template", () =>
      this.checkName(source, path),
    );
  }

  private checkName(source: Source, path: string): void {
    const { files, settings, labels, needsOutputs } = this.context;
    checkRewrite(source, settings);
    if (needsOutputs) checkOutputName(files, source, path, labels.show(path), settings);
  }

  private addBatch(source: Source, directory: string, packedNames: string): void {
    const { links, labels, needsOutputs, report } = this.context;
    const outputDirectory = outputDirectoryOf(source, directory);
    let resolvedDirectory = "";
    // Where the output cannot go, the template is still read, for its own errors.
    const toFiles =
      source.descriptor === CLOSED &&
      needsOutputs &&
      report.attempt(labels.show(orDot(outputDirectory)), "reach the directory", () => {
        resolvedDirectory = links.resolve(outputDirectory);
      });
    if (toFiles) this.checkForFinalDot(source, packedNames);
    this.batches.push({ source, directory, packedNames, resolvedDirectory, toFiles });
  }
}

/** The real paths of the directories that outputs go to, which a walk is to avoid. */
export function existingDestinations(files: FileSystem, sources: Source[]): string[] {
  const directories: string[] = [];
  for (const { destination, namesOutput, descriptor } of sources) {
    if (destination === "" || namesOutput || descriptor !== CLOSED) continue;
    if (peek(files, destination)?.kind !== "directory") continue;
    failureOf(() => {
      directories.push(files.realPath(destination));
    });
  }
  return directories;
}
