import { joinPath, nameOf, orDot, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { Report } from "../../diagnostics/report.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import type { LinkResolver } from "../disk/links.js";
import type { PathLabels } from "../labels.js";
import type { TreeSettings } from "../settings.js";
import {
  type Action,
  actionFor,
  type Batch,
  inputDirectoryOf,
  inputPath,
  namesIn,
  outputDirectoryOf,
  outputNameOf,
} from "./batch.js";

const OVERWRITES =
  "it is a template, and would be overwritten; to replace a file with its rendering, use --rewrite";

/** The names in one directory, which are gathered only once a link has led there. */
interface DirectoryIndex {
  readonly inputsByOutput: Map<string, string>;
  readonly templates: Set<string>;
}

/** Makes sure that no output is written twice, and that none replaces a template. */
export class OutputConflicts {
  private readonly files: FileSystem;
  private readonly links: LinkResolver;
  private readonly labels: PathLabels;
  private readonly settings: TreeSettings;
  private batches: Batch[] = [];
  private isGrouped = false;
  /** The batches that read from, and that write to, each real directory. */
  private readonly readers = new Map<string, Batch[]>();
  private readonly writers = new Map<string, Batch[]>();
  private readonly indexes = new Map<string, DirectoryIndex>();

  constructor(files: FileSystem, links: LinkResolver, labels: PathLabels, settings: TreeSettings) {
    this.files = files;
    this.links = links;
    this.labels = labels;
    this.settings = settings;
  }

  /** Reports the conflicts. An input that only repeats another is taken out of its batch. */
  check(batches: Batch[], report: Report): void {
    this.batches = batches;
    let isChecked = false;
    failureOf(() => {
      isChecked = this.checkPlainly(report);
    });
    if (isChecked) return;
    this.group(report);
    for (const [directory, writers] of this.writers)
      this.checkDirectory(directory, writers, report);
  }

  /** Reserves the file that an output links to, or refuses. */
  reserveLinkTarget(resolved: string, input: string): void {
    const path = this.links.absolute(resolved);
    const { inputsByOutput, templates } = this.index(parentOf(path));
    const rival = inputsByOutput.get(nameOf(path));
    const shown = this.labels.showOr(resolved, "behind it");
    if (rival !== undefined) {
      const target = this.labels.showOr(resolved, "a file");
      throw new Refusal("output", `it links to ${target}, which also comes from ${rival}`);
    }
    if (templates.has(nameOf(path)) && !this.settings.rewrite)
      throw new Refusal("output", `it links to the template ${shown}`);
    inputsByOutput.set(nameOf(path), input);
  }

  isOutput(path: string): boolean {
    let absolute = "";
    new Report().attempt(path, "find it", () => {
      absolute = this.links.absolute(this.links.resolve(path));
    });
    return this.index(parentOf(absolute)).inputsByOutput.has(nameOf(absolute));
  }

  /**
   * Nearly always each directory's files go to a directory of their own, and no output is named
   * like a template. Then only a file that `--copy` takes can be in the way, of one beside it.
   */
  private checkPlainly(report: Report): boolean {
    const { suffix, copy } = this.settings;
    const batches = this.batches.filter((batch) => batch.toFiles);
    const twice = suffix + suffix;
    if (
      batches.some(
        (batch) => batch.source.kind !== "directory" || batch.packedNames.includes(twice),
      )
    )
      return false;
    const firstWriters = new Map<string, Batch>();
    const crowded = new Map<string, Batch[]>();
    for (const batch of batches) {
      const directory = batches.length === 1 ? "" : this.links.absolute(batch.resolvedDirectory);
      const first = firstWriters.get(directory) ?? batch;
      firstWriters.set(directory, first);
      if (first.source !== batch.source || first.directory !== batch.directory) return false;
      if (!copy || (first === batch && !batch.packedNames.includes("/"))) continue;
      if (first !== batch && !crowded.has(directory)) addTo(crowded, directory, first);
      addTo(crowded, directory, batch);
    }
    for (const [directory, writers] of crowded) this.checkDirectory(directory, writers, report);
    return true;
  }

  private group(report: Report): void {
    this.isGrouped = true;
    for (const batch of this.batches) {
      if (!batch.toFiles) continue;
      const shown = this.labels.show(orDot(outputDirectoryOf(batch.source, batch.directory)));
      report.attempt(shown, "reach the directory", () => {
        addTo(this.writers, this.links.absolute(batch.resolvedDirectory), batch);
        if (batch.source.kind === "stream") return;
        addTo(this.readers, this.files.realPath(orDot(inputDirectoryOf(batch))), batch);
      });
    }
  }

  private checkDirectory(directory: string, writers: Batch[], report: Report): void {
    const { settings, labels } = this;
    const templates = this.templateNames(directory);
    const inputsByOutput = new Map<string, string>();
    const isKept = (batch: Batch, name: string, action: Action): boolean => {
      const input = inputPath(inputDirectoryOf(batch), name);
      const outputName = outputNameOf(batch, name, settings);
      const rival = inputsByOutput.get(outputName);
      let problem = action !== "rewrite" && templates.has(outputName) ? OVERWRITES : "";
      if (rival === undefined) {
        inputsByOutput.set(outputName, input);
      } else {
        if (this.isSameFile(rival, input) || (action === "copy" && rival.endsWith(settings.suffix)))
          return false;
        problem = `it would come from both ${labels.show(rival)} and ${labels.show(input)}`;
      }
      if (problem === "") return true;
      const output = joinPath(outputDirectoryOf(batch.source, batch.directory), outputName);
      report.error(labels.show(output), "output", problem);
      return true;
    };
    // Templates go first: a file that --copy finds under an output's name is an old rendering.
    for (const isCopy of [false, true]) {
      for (const batch of writers) {
        const kept = namesIn(batch).filter((name) => {
          const action = actionFor(batch.source, name!, settings);
          return (action === "copy") !== isCopy || isKept(batch, name!, action);
        });
        batch.packedNames = kept.join("/");
      }
    }
  }

  private index(directory: string): DirectoryIndex {
    const known = this.indexes.get(directory);
    if (known !== undefined) return known;
    if (!this.isGrouped) this.group(new Report());
    const inputsByOutput = new Map<string, string>();
    for (const batch of this.writers.get(directory) ?? []) {
      for (const name of namesIn(batch)) {
        const input = this.labels.show(inputPath(inputDirectoryOf(batch), name));
        inputsByOutput.set(outputNameOf(batch, name, this.settings), input);
      }
    }
    const index = { inputsByOutput, templates: this.templateNames(directory) };
    this.indexes.set(directory, index);
    return index;
  }

  private templateNames(directory: string): Set<string> {
    const names = new Set<string>();
    for (const batch of this.readers.get(directory) ?? []) {
      for (const name of namesIn(batch)) {
        if (actionFor(batch.source, name, this.settings) !== "copy") names.add(name);
      }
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

function addTo(groups: Map<string, Batch[]>, key: string, batch: Batch): void {
  const group = groups.get(key);
  if (group === undefined) groups.set(key, [batch]);
  else group.push(batch);
}
