import { joinPath, nameOf, orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { Report } from "../../diagnostics/report.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import { type Action, actionFor, type Batch, outputNameOf } from "./batch.js";
import type { Places } from "../places.js";
import type { TreeSettings } from "../settings.js";
import { labelOf } from "./sources.js";

const OVERWRITES =
  "it is a template, and would be overwritten; to replace a file with its rendering, use --rewrite";

/** The batches that read from, and write to, one real directory. */
interface Directory {
  readonly readers: Batch[];
  readonly writers: Batch[];
}

/** The names in one directory, which are gathered only once a link has led there. */
interface Index {
  /** Each output's input, by the output's name. */
  readonly claimants: Map<string, string>;
  readonly templates: Set<string>;
}

/** Makes sure that no output is written twice, and that none replaces a template. */
export class Claims {
  private readonly files: FileSystem;
  private readonly places: Places;
  private readonly settings: TreeSettings;
  private readonly directories = new Map<string, Directory>();
  private readonly indexes = new Map<string, Index>();

  constructor(files: FileSystem, places: Places, settings: TreeSettings) {
    this.files = files;
    this.places = places;
    this.settings = settings;
  }

  /** Reports the clashes. An input that only repeats another is taken out of its batch. */
  settle(batches: Batch[], report: Report): void {
    for (const batch of batches) {
      if (batch.toStdout) continue;
      report.attempt(orDot(batch.outputDirectory), "reach the directory", () => {
        this.directory(this.places.absolute(batch.resolvedDirectory)).writers.push(batch);
        if (batch.content !== undefined) return;
        this.directory(this.files.realPath(orDot(batch.inputDirectory))).readers.push(batch);
      });
    }
    for (const directory of this.directories.values()) {
      if (this.mayClash(directory)) this.settleDirectory(directory, report);
    }
  }

  /** Claims the file that an output links to, or refuses. */
  claimTarget(resolved: string, input: string): void {
    const path = this.places.absolute(resolved);
    const { claimants, templates } = this.index(parentOf(path));
    const rival = claimants.get(nameOf(path));
    if (rival !== undefined)
      throw new Refusal("output", `it links to ${resolved}, which also comes from ${rival}`);
    if (templates.has(nameOf(path)) && !this.settings.rewrite) {
      throw new Refusal("output", `it links to the template ${resolved}`);
    }
    claimants.set(nameOf(path), input);
  }

  isOutput(path: string): boolean {
    let absolute = "";
    new Report().attempt(path, "find it", () => {
      absolute = this.places.absolute(this.places.resolve(path));
    });
    return this.index(parentOf(absolute)).claimants.has(nameOf(absolute));
  }

  private directory(path: string): Directory {
    const directory = this.directories.get(path) ?? { readers: [], writers: [] };
    this.directories.set(path, directory);
    return directory;
  }

  /** Nearly always one directory's templates go to one directory, which needs no table of names. */
  private mayClash({ readers, writers }: Directory): boolean {
    if (writers.length === 0) return false;
    const { suffix, copy } = this.settings;
    const { source, inputDirectory } = writers[0]!;
    const isUsual = (batch: Batch): boolean =>
      batch.source === source && batch.inputDirectory === inputDirectory;
    if (
      copy ||
      suffix === "" ||
      source.kind !== "directory" ||
      !writers.every(isUsual) ||
      !readers.every(isUsual)
    )
      return true;
    const twice = suffix + suffix;
    return readers.some((batch) => batch.names.some((name) => name.endsWith(twice)));
  }

  private settleDirectory(directory: Directory, report: Report): void {
    const { settings } = this;
    const templates = this.templateNames(directory);
    const claimants = new Map<string, string>();
    const claim = (batch: Batch, name: string, action: Action): boolean => {
      const input = labelOf(batch.inputDirectory, name);
      const outputName = outputNameOf(batch, name, settings);
      const output = joinPath(batch.outputDirectory, outputName);
      const rival = claimants.get(outputName);
      if (rival === undefined) {
        claimants.set(outputName, input);
        if (action !== "rewrite" && templates.has(outputName))
          report.error(output, "output", OVERWRITES);
        return true;
      }
      if (this.isSameFile(rival, input) || (action === "copy" && rival.endsWith(settings.suffix)))
        return false;
      report.error(output, "output", `it would come from both ${rival} and ${input}`);
      return true;
    };
    // Templates go first: a file that --copy finds under an output's name is an old rendering.
    for (const isCopy of [false, true]) {
      for (const batch of directory.writers) {
        batch.names = batch.names.filter((name) => {
          const action = actionFor(batch.source, name, settings);
          return (action === "copy") !== isCopy || claim(batch, name, action);
        });
      }
    }
  }

  private index(path: string): Index {
    const known = this.indexes.get(path);
    if (known !== undefined) return known;
    const directory = this.directory(path);
    const claimants = new Map<string, string>();
    for (const batch of directory.writers) {
      batch.names.forEach((name) => {
        claimants.set(
          outputNameOf(batch, name, this.settings),
          labelOf(batch.inputDirectory, name),
        );
      });
    }
    const index = { claimants, templates: this.templateNames(directory) };
    this.indexes.set(path, index);
    return index;
  }

  private templateNames(directory: Directory): Set<string> {
    const names = new Set<string>();
    for (const batch of directory.readers) {
      batch.names.forEach((name) => {
        if (actionFor(batch.source, name, this.settings) !== "copy") names.add(name);
      });
    }
    return names;
  }

  private isSameFile(a: string, b: string): boolean {
    let isSame = false;
    failureOf(() => {
      isSame = this.files.realPath(a) === this.files.realPath(b);
    });
    return isSame;
  }
}
