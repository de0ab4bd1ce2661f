import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { pathExists, whyNotFound } from "../../host/io.js";
import type { Written } from "../../template/render/written.js";

interface Answer {
  readonly written: Written;
  readonly path: string;
  readonly exists: boolean;
}

/** What `exists` has answered in options. They are expanded before the first step, which may change that. */
export class Questions {
  private readonly answers: Answer[] = [];

  /** An option that is expanded again gets its first answer again. */
  ask(files: FileSystem, written: Written, path: string): boolean {
    const known = this.answers.find((answer) => answer.written === written && answer.path === path);
    if (known !== undefined) return known.exists;
    const exists = pathExists(files, path);
    this.answers.push({ written, path, exists });
    return exists;
  }

  /** Call it when these values of `option` are about to be used. */
  warnOfChanges(files: FileSystem, option: string, values: Written[], report: Report): void {
    for (const { written, path, exists } of this.answers) {
      if (!values.includes(written)) continue;
      const failure = whyNotFound(files, path);
      if (exists ? failure !== "ENOENT" : failure !== "") continue;
      const message =
        `${option}: exists was asked before the first step, and that answer counts, though the path ` +
        `has ${exists ? "gone" : "appeared"} since; to choose when it is asked, use a block in a --script`;
      report.within(written.position(), () => report.warn("", "doubtful-condition", message));
    }
  }
}
