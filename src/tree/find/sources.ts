/** What each `SOURCE[:DEST]` means. */
import { joinPath } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { type ExpandedSource, type PathPart, STDIO, type TreeSettings } from "../settings.js";

const GLOB_CHARACTERS = "*?[{(";
const PATTERN_CHARACTERS = "*?[]{}()!+@|,\\";
const STDOUT_PATHS: string[] = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/** A `stream` is stdin, a pipe or a device: it can be read only once. */
export type SourceKind = "directory" | "glob" | "file" | "stream" | "missing";

export interface Source {
  readonly kind: SourceKind;
  /** As the user wrote it, less the destination. */
  readonly written: string;
  /** For a glob, its fixed prefix. */
  readonly path: string;
  /** For a glob, the rest. */
  readonly pattern: string;
  /** Its own `:DEST`, or else `--out`. "" is in place. */
  readonly destination: string;
  /** Whether the destination names the one output, rather than a directory for it. */
  readonly namesOutput: boolean;
}

/** Splits an argument that has no placeholders. */
export function splitArgument(files: FileSystem, argument: string): ExpandedSource {
  const colon = findSeparator(files, argument);
  const label = colon < 0 ? argument : argument.slice(0, colon);
  const destination = colon < 0 ? "" : argument.slice(colon + 1);
  if (label === "" || (colon >= 0 && destination === "")) {
    throw new Refusal(
      "usage",
      "a source is written as SOURCE or SOURCE:DEST, and neither can be empty",
    );
  }
  const parts = [{ text: label, isValue: false }];
  return { parts, destination, label, destinationLabel: destination };
}

export function readSource(
  files: FileSystem,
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
  const kind = kindOfSource(files, path, globStart >= 0, settings.suffix);
  const own = given.destination;
  const destination = own === "" ? settings.out : own;
  // Stdin has no name to be given in a directory, so --out does not move it.
  const isStdout = STDOUT_PATHS.includes(destination) || (path === STDIO && own === "");
  const isSingle = kind === "file" || kind === "stream";
  const slash = kind === "glob" ? path.slice(0, globStart).lastIndexOf("/") : path.length;
  return {
    kind,
    written: given.label,
    path: slash === 0 ? "/" : path.slice(0, Math.max(0, slash)),
    pattern: kind === "glob" ? patternFrom(given.parts, slash + 1) : "",
    destination: isStdout ? STDIO : destination,
    namesOutput:
      isSingle && own !== "" && !own.endsWith("/") && peek(files, own)?.kind !== "directory",
  };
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

/** The name of a source's file in messages. */
export function labelOf(directory: string, name: string): string {
  return directory === "" && name === STDIO ? "<stdin>" : joinPath(directory, name);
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
