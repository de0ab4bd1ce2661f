import type { Input } from "../../base/input.js";
import type { Names } from "../names.js";
import type { TreeSettings } from "../settings.js";
import type { Source } from "./sources.js";

/** Inputs from one directory whose outputs share one directory. Each file costs only its name. */
export interface Batch {
  readonly source: Source;
  /** The directory that includes must stay in. */
  readonly root: string;
  readonly inputDirectory: string;
  names: Names;
  readonly toStdout: boolean;
  /** As the user would write it, and with its links resolved. */
  readonly outputDirectory: string;
  readonly resolvedDirectory: string;
  /** The output's name if the user gave it, or "". */
  readonly outputName: string;
  /** What a stream held. */
  readonly content: Input | undefined;
}

export type Action = "render" | "rewrite" | "copy" | "backup";

export function actionFor(source: Source, name: string, settings: TreeSettings): Action {
  if (settings.rewrite && (source.kind === "file" || source.kind === "glob")) return "rewrite";
  const isFound = source.kind === "directory" || (source.kind === "glob" && settings.copy);
  return isFound && !name.endsWith(settings.suffix) ? "copy" : "render";
}

export function outputNameOf(batch: Batch, name: string, settings: TreeSettings): string {
  if (batch.outputName !== "") return batch.outputName;
  const strips =
    name.endsWith(settings.suffix) && actionFor(batch.source, name, settings) === "render";
  return strips ? name.slice(0, name.length - settings.suffix.length) : name;
}
