import { joinPath, nameOf, parentOf } from "../../base/paths.js";
import { STDIO, type TreeSettings } from "../settings.js";
import type { Source } from "./sources.js";

const USUAL_SUFFIXES =
  " .tmpl .template .templ .tpl .in .envsubst .gotmpl .j2 .jinja .jinja2 .erb ";

/** Inputs from one directory whose outputs share one directory. A tree may have very many. */
export interface Batch {
  readonly source: Source;
  /** Relative to the source's root. */
  readonly directory: string;
  /** Joined by `/`: an array of strings would take several times the memory. */
  packedNames: string;
  /** Where the outputs go, with links resolved. */
  readonly resolvedDirectory: string;
  /** False if the outputs go to a descriptor, or nowhere. */
  readonly toFiles: boolean;
}

export type Action = "render" | "rewrite" | "copy" | "backup";

export function namesIn(batch: Batch): string[] {
  return batch.packedNames === "" ? [] : batch.packedNames.split("/");
}

export function inputDirectoryOf(batch: Batch): string {
  return joinPath(batch.source.root, batch.directory);
}

/** The name that a source's file has in messages, before any label is put in. */
export function inputPath(directory: string, name: string): string {
  return directory === "" && name === STDIO ? "<stdin>" : joinPath(directory, name);
}

/** As the user would write it. */
export function outputDirectoryOf(source: Source, directory: string): string {
  if (source.namesOutput) return parentOf(source.destination);
  return joinPath(source.destination === "" ? source.root : source.destination, directory);
}

export function actionFor(source: Source, name: string, settings: TreeSettings): Action {
  if (settings.rewrite && (source.kind === "file" || source.kind === "glob")) return "rewrite";
  const isFound = source.kind === "directory" || (source.kind === "glob" && settings.copy);
  return isFound && !name.endsWith(settings.suffix) ? "copy" : "render";
}

export function outputNameOf(batch: Batch, name: string, settings: TreeSettings): string {
  const { source } = batch;
  if (source.namesOutput) return nameOf(source.destination);
  const strips = name.endsWith(settings.suffix) && actionFor(source, name, settings) === "render";
  return strips ? name.slice(0, name.length - settings.suffix.length) : name;
}

/** Whether it would be odd for this input to have no placeholder. Else it is one of many ordinary files. */
export function isMeantAsTemplate(source: Source, name: string, settings: TreeSettings): boolean {
  if (settings.suffix === "" || actionFor(source, name, settings) !== "render") return false;
  return source.kind !== "glob" || name.endsWith(settings.suffix) || usualSuffixOf(name) !== "";
}

/** The ending of the name, if people commonly give it to templates. Else "". */
export function usualSuffixOf(name: string): string {
  const ending = name.slice(Math.max(0, name.lastIndexOf(".")));
  return ending.startsWith(".") && USUAL_SUFFIXES.includes(` ${ending.toLowerCase()} `)
    ? ending
    : "";
}
