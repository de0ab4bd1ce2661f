/** What each `SOURCE[:DEST]` means. */
import type { Input } from "../../base/input.js";
import { joinPath, nameOf, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { failureOf } from "../../host/errors.js";
import { CLOSED, type FileSystem, STDOUT } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { descriptorNamedBy } from "../../trust/writing.js";
import type { PathLabels } from "../labels.js";
import { type ExpandedSource, type PathPart, STDIO, type TreeSettings } from "../settings.js";

export const EMPTY_SIDE = "a source is written as SOURCE or SOURCE:DEST, and neither can be empty";
const GLOB_CHARACTERS = "*?[{(";
const PATTERN_CHARACTERS = "*?[]{}()!+@|,\\";

/** A `stream` is stdin, a pipe or a device: it can be read only once. */
export type SourceKind = "directory" | "glob" | "file" | "stream" | "missing";

export interface Source {
  readonly kind: SourceKind;
  /** As the user wrote it, less the destination. */
  readonly label: string;
  readonly path: string;
  /** The directory that its files are found in, and that includes must stay in. */
  readonly root: string;
  /** For a glob, what follows the root. */
  readonly pattern: string;
  /** Its own `:DEST`, or else `--out`. "" is in place. */
  readonly destination: string;
  /** Whether the destination names the one output, rather than a directory for it. */
  readonly namesOutput: boolean;
  /** The descriptor that the destination stands for, or `CLOSED`. */
  readonly descriptor: number;
  /** What a stream held. */
  content: Input | undefined;
  hasTemplate: boolean;
}

/** Splits an argument that has no placeholders. */
export function splitArgument(files: FileSystem, argument: string): ExpandedSource {
  const colon = findSeparator(files, argument);
  const label = colon < 0 ? argument : argument.slice(0, colon);
  const destination = colon < 0 ? "" : argument.slice(colon + 1);
  if (label === "" || (colon >= 0 && destination === "")) throw new Refusal("usage", EMPTY_SIDE);
  const parts = [{ text: label, isValue: false }];
  return { parts, destination, label, destinationLabel: destination };
}

export function readSource(
  files: FileSystem,
  outputs: FileSystem,
  given: ExpandedSource,
  settings: TreeSettings,
): Source {
  let path = "";
  let globStart = -1;
  for (const { text, isValue } of given.parts) {
    if (globStart < 0 && !isValue) {
      const index = indexOfGlob(text);
      if (index >= 0) globStart = path.length + index;
    }
    path += text;
  }
  if (path === "" || (given.destination === "" && given.destinationLabel !== ""))
    throw new Refusal("usage", EMPTY_SIDE);
  const kind = kindOfSource(files, path, globStart >= 0, settings.suffix);
  const own = given.destination;
  const destination = own === "" ? settings.out : own;
  // Stdin has no name to be given in a directory, so --out does not move it.
  const isStdout = destination === STDIO || (path === STDIO && own === "");
  const descriptor = isStdout ? STDOUT : descriptorNamedBy(destination);
  const isSingle = kind === "file" || kind === "stream";
  const slash = kind === "glob" ? path.slice(0, globStart).lastIndexOf("/") : path.length;
  return {
    kind,
    label: given.label,
    path,
    root: isSingle ? parentOf(path) : slash === 0 ? "/" : path.slice(0, Math.max(0, slash)),
    pattern: kind === "glob" ? patternFrom(given.parts, slash + 1) : "",
    destination: isStdout ? STDIO : destination,
    namesOutput:
      isSingle &&
      own !== "" &&
      descriptor === CLOSED &&
      !own.endsWith("/") &&
      peek(outputs, own)?.kind !== "directory",
    descriptor,
    content: undefined,
    hasTemplate: false,
  };
}

/** Teaches `labels` the paths that will be made from a source whose text had placeholders. */
export function addLabels(
  labels: PathLabels,
  source: Source,
  given: ExpandedSource,
  { suffix }: TreeSettings,
): void {
  const { path, root, label, destination } = source;
  if (given.destination !== given.destinationLabel) {
    labels.add(given.destination, given.destinationLabel);
    if (source.namesOutput) addParentLabel(labels, given.destination, given.destinationLabel);
  }
  if (label === path) return;
  if (source.kind === "glob") {
    const names = label.split("/");
    const fixed = Math.max(1, names.length - source.pattern.split("/").length);
    labels.add(root, names.slice(0, fixed).join("/"));
    return;
  }
  labels.add(path, label);
  if (source.kind === "directory") return;
  addParentLabel(labels, path, label);
  if (source.namesOutput) return;
  const strip = (text: string): string =>
    text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text;
  if (destination === "") labels.add(strip(path), strip(label));
  else
    labels.add(
      joinPath(destination, strip(nameOf(path))),
      joinPath(labels.show(destination), strip(nameOf(label))),
    );
}

function addParentLabel(labels: PathLabels, path: string, label: string): void {
  if (label.startsWith(`${parentOf(path)}/`)) return;
  labels.add(parentOf(path), nameOf(path) === nameOf(label) ? parentOf(label) : `${label}/..`);
}

function indexOfGlob(text: string): number {
  for (let i = 0; i < text.length; i++) {
    if (GLOB_CHARACTERS.includes(text.charAt(i))) return i;
  }
  return -1;
}

/** The path from `start` on, with what came from values escaped. */
function patternFrom(parts: PathPart[], start: number): string {
  let pattern = "";
  let offset = 0;
  for (const { text, isValue } of parts) {
    for (let i = Math.max(0, start - offset); i < text.length; i++) {
      if (isValue && PATTERN_CHARACTERS.includes(text.charAt(i))) pattern += "\\";
      pattern += text.charAt(i);
    }
    offset += text.length;
  }
  return pattern;
}

/** The last colon before which a path exists, or else the first outside a glob's brackets. */
function findSeparator(files: FileSystem, argument: string): number {
  if (!argument.includes(":") || exists(files, argument)) return -1;
  let first = -1;
  let last = -1;
  let brackets = 0;
  for (let i = 0; i < argument.length; i++) {
    const character = argument.charAt(i);
    if (character === "[") brackets++;
    if (character === "]" && brackets > 0) brackets--;
    if (character !== ":") continue;
    if (first < 0 && brackets === 0) first = i;
    if (exists(files, argument.slice(0, i))) last = i;
  }
  return last >= 0 ? last : first;
}

function exists(files: FileSystem, path: string): boolean {
  let isThere = false;
  failureOf(() => {
    isThere = files.lstat(path) !== undefined;
  });
  return isThere;
}

function kindOfSource(
  files: FileSystem,
  path: string,
  hasGlob: boolean,
  suffix: string,
): SourceKind {
  if (path === STDIO) return "stream";
  const kind = files.stat(path)?.kind;
  if (kind === undefined) return hasGlob ? "glob" : "missing";
  if (kind === "directory") return "directory";
  // A FIFO that is named like a template is a mistake, and reading it would hang.
  return kind === "special" && !path.endsWith(suffix) ? "stream" : "file";
}
