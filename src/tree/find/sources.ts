/** What each `SOURCE[:DEST]` means. */
import { joinPath } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { containsAny } from "../../base/text.js";
import { failureOf } from "../../host/errors.js";
import type { FileSystem } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { STDIO, type TreeSettings } from "../settings.js";

const GLOB_CHARACTERS = "*?[{(";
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

export function parseSource(files: FileSystem, argument: string, settings: TreeSettings): Source {
  const colon = findSeparator(files, argument);
  const written = colon < 0 ? argument : argument.slice(0, colon);
  const own = colon < 0 ? "" : argument.slice(colon + 1);
  if (written === "" || (colon >= 0 && own === "")) {
    throw new Refusal(
      "usage",
      "a source is written as SOURCE or SOURCE:DEST, and neither can be empty",
    );
  }
  const kind = kindOfSource(files, written, settings.suffix);
  const given = own === "" ? settings.out : own;
  // Stdin has no name to be given in a directory, so --out does not move it.
  const isStdout = STDOUT_PATHS.includes(given) || (written === STDIO && own === "");
  const isSingle = kind === "file" || kind === "stream";
  const parts = written.split("/");
  const fixed =
    kind === "glob" ? parts.findIndex((part) => containsAny(part!, GLOB_CHARACTERS)) : parts.length;
  return {
    kind,
    written,
    path: fixed === 1 && parts[0]! === "" ? "/" : parts.slice(0, fixed).join("/"),
    pattern: parts.slice(fixed).join("/"),
    destination: isStdout ? STDIO : given,
    namesOutput:
      isSingle && own !== "" && !own.endsWith("/") && peek(files, own)?.kind !== "directory",
  };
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

function kindOfSource(files: FileSystem, path: string, suffix: string): SourceKind {
  if (path === STDIO) return "stream";
  const kind = files.stat(path)?.kind;
  if (kind === undefined) return containsAny(path, GLOB_CHARACTERS) ? "glob" : "missing";
  if (kind === "directory") return "directory";
  // A FIFO that is named like a template is a mistake, and reading it would hang.
  return kind === "special" && !path.endsWith(suffix) ? "stream" : "file";
}
