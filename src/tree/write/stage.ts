import { joinPath } from "../../base/paths.js";
import type { Report } from "../../diagnostics/report.js";
import { failureOf, SystemError } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import type { Process } from "../../host/process.js";
import type { Owner } from "../../trust/rights.js";
import type { PathLabels } from "../labels.js";
import { type CreatedFile, FileCreator } from "./file-creator.js";
import { Temporaries } from "./leftovers.js";
import { NewDirectories } from "./new-directories.js";
import { type Overwrite, overwrite, overwriteFrom } from "./overwrite.js";
import { PathList } from "./path-list.js";
import type { Permissions } from "./permissions.js";
import { PrintQueue } from "./print-queue.js";

/** How a staged file is put in place. `early` is a rename that the others should wait for. */
export type Placement = "rename" | "early" | "overwrite";

/** The changes of one run. Nothing is visible until `commit`, and `discard` takes all back. */
export class Stage {
  readonly files: FileSystem;
  /** Who is to own what is new. */
  readonly owner: Owner | undefined;
  readonly labels: PathLabels;
  readonly temporaries: Temporaries;
  readonly prints = new PrintQueue();
  private readonly forcedMode: number;
  private readonly directories: NewDirectories;
  /** The outputs that are staged beside their targets. Each temporary name holds its index here. */
  private readonly targets = new PathList();
  private readonly exceptions = new Map<number, Placement>();
  private readonly overwrites: Overwrite[] = [];
  /** The output directory that was last used, and what makes the files for it. */
  private directory = "";
  private creator: FileCreator | undefined = undefined;
  private isCommitted = false;

  constructor(
    files: FileSystem,
    process: Process,
    owner: Owner | undefined,
    forcedMode: number,
    labels: PathLabels,
  ) {
    this.files = files;
    this.owner = owner;
    this.forcedMode = forcedMode;
    this.labels = labels;
    this.temporaries = new Temporaries(files, process);
    this.directories = new NewDirectories(files, this.temporaries, labels);
  }

  /** Whether this run makes the directory, so that nothing in it needs looking at. */
  isNew(directory: string): boolean {
    return this.directories.includes(directory);
  }

  /** Opens the file that is to become `name` in `directory`. `keep` or `drop` comes before the next. */
  create(directory: string, name: string, permissions: Permissions): CreatedFile {
    let creator = this.creator;
    if (creator === undefined || directory !== this.directory) {
      creator = new FileCreator(this.files, this.directories.prepare(directory));
      this.creator = creator;
      this.directory = directory;
    }
    const path = joinPath(creator.directory, name);
    if (creator.directory !== directory) return creator.create(path, permissions);
    return creator.create(this.temporaries.pathFor(path, this.targets.count), permissions);
  }

  keep(name: string, placement: Placement): void {
    if (this.creator?.directory !== this.directory) return;
    if (placement !== "rename") this.exceptions.set(this.targets.count, placement);
    this.targets.add(joinPath(this.directory, name));
  }

  drop(file: CreatedFile): void {
    failureOf(() => this.files.unlink(file.path));
    this.directories.prune(this.directory);
    this.creator = undefined;
  }

  addOverwrite(change: Overwrite): void {
    this.overwrites.push(change);
  }

  /** The last of what can fail with nothing changed. */
  seal(report: Report): void {
    if (this.directories.isEmpty()) return;
    this.targets.every((path) => {
      if (this.directories.includes(path))
        report.error(
          this.labels.showResolved(path),
          "output",
          "it would also be a directory of outputs",
        );
      return true;
    });
    if (this.owner !== undefined) this.directories.giveTo(this.owner, report);
  }

  /** What is likeliest to fail goes first, so that a failure there leaves the rest untouched. */
  commit(report: Report): void {
    this.prints.flush(this.files, report);
    if (report.failed() || !this.placeAll("early", report)) return;
    for (const change of this.overwrites) {
      const shown = this.labels.showResolved(change.path);
      if (!report.attempt(shown, "write the file", () => overwrite(this.files, change))) return;
    }
    this.isCommitted =
      this.placeAll("overwrite", report) &&
      this.directories.commit(report) &&
      this.placeAll("rename", report);
  }

  /** Removes what is still staged. */
  discard(): void {
    if (!this.isCommitted) {
      this.targets.every((path, index) => {
        failureOf(() => this.files.unlink(this.temporaries.pathFor(path, index)));
        return true;
      });
      this.directories.discard();
    }
    this.prints.clear();
    this.temporaries.release();
  }

  private placeAll(placement: Placement, report: Report): boolean {
    if (placement !== "rename" && this.exceptions.size === 0) return true;
    return this.targets.every((path, index) => {
      if ((this.exceptions.get(index) ?? "rename") !== placement) return true;
      try {
        this.place(this.temporaries.pathFor(path, index), path, placement);
        return true;
      } catch (error) {
        report.blame(this.labels.showResolved(path), "replace the file", error as Error);
        return false;
      }
    });
  }

  private place(staged: string, path: string, placement: Placement): void {
    if (placement !== "overwrite") {
      try {
        this.files.rename(staged, path);
        return;
      } catch (error) {
        // A mount point cannot be renamed over, nor can another user's file in a sticky directory.
        const code = error instanceof SystemError ? error.code : "";
        if (code !== "EBUSY" && code !== "EPERM") throw error;
      }
    }
    overwriteFrom(this.files, staged, path, this.forcedMode);
  }
}
