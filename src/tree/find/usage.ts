/** The rules that a source can break by how it is written. */
import { nameOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES, toText, wordsOf } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { SystemError } from "../../host/errors.js";
import { CLOSED, type FileSystem } from "../../host/file-system.js";
import { peek, readHead } from "../../host/io.js";
import { STDIO, type TreeSettings } from "../settings.js";
import { actionFor, inputPath } from "./batch.js";
import { readSource, type Source, splitArgument } from "./sources.js";

const ELF_MAGIC = "\x7fELF";

/** Reports the mistakes that show without a walk or a read. What is missing may yet be made. */
export function checkSources(files: FileSystem, settings: TreeSettings, report: Report): void {
  for (let i = 0; i < settings.sources.length; i++) {
    let shown = settings.sources[i]!;
    try {
      const given = settings.expandedSources.get(i) ?? splitArgument(files, shown);
      const source = readSource(files, files, given, settings);
      shown = inputPath("", source.label);
      if (source.kind === "glob") checkRewrite(source, settings);
      if (source.kind !== "file" && source.kind !== "stream") continue;
      checkSingle(source, settings);
      checkOutputName(files, source, source.path, shown, settings);
    } catch (error) {
      if (!(error instanceof SystemError)) report.blame(shown, "read the source", error as Error);
    }
  }
}

/** For a source that is one file or a stream. */
export function checkSingle(source: Source, settings: TreeSettings): void {
  if (source.kind === "stream" && settings.rewrite)
    throw new Refusal("usage", "--rewrite needs a regular file");
  if (source.path === STDIO && source.descriptor === CLOSED && !source.namesOutput)
    throw new Refusal("usage", "stdin has no name to take into a directory; write -:FILE");
  checkRewrite(source, settings);
}

export function checkRewrite(source: Source, settings: TreeSettings): void {
  if (settings.rewrite && source.kind !== "directory" && source.destination !== "")
    throw new Refusal("usage", "--rewrite replaces the file itself, so it takes no destination");
}

/** Refuses a template for which no output can be named. */
export function checkOutputName(
  files: FileSystem,
  source: Source,
  path: string,
  shown: string,
  settings: TreeSettings,
): void {
  const { suffix } = settings;
  if (source.namesOutput || source.descriptor !== CLOSED) return;
  if (actionFor(source, nameOf(path), settings) !== "render") return;
  if (nameOf(path) === suffix)
    throw new Refusal("source", `without ${suffix} it has no name left for its output`);
  if (source.destination === "" && !path.endsWith(suffix)) {
    if (source.kind === "file" && isExecutable(files, path)) {
      const fix = isOurScript(files, path)
        ? "to run it as a script, add --script at the end of its #! line"
        : `to run it as the command, put -- before it; to render it, write ${shown}:DEST`;
      throw new Refusal("usage", `it is executable, and has no ${suffix} to strip; ${fix}`);
    }
    const ways = `write ${shown}:- for stdout or ${shown}:DEST for a file, or use --rewrite to replace it`;
    throw new Refusal("usage", `it has no ${suffix} to strip, so its output has no name; ${ways}`);
  }
}

function isOurScript(files: FileSystem, path: string): boolean {
  const firstLine = toText(readHead(files, path, 256) ?? NO_BYTES).split("\n")[0]!;
  return firstLine.startsWith("#!") && wordsOf(firstLine).pop()!.endsWith("tmplexec");
}

/** A command that lacks its `--`, which `--out` or `--rewrite` would take for a template. */
export function isMachineCode(files: FileSystem, source: Source, settings: TreeSettings): boolean {
  const { kind, path, destination } = source;
  if (kind !== "file" || destination !== settings.out || nameOf(path).includes(".")) return false;
  if (!isExecutable(files, path)) return false;
  const head = readHead(files, path, ELF_MAGIC.length);
  return head !== undefined && toText(head) === ELF_MAGIC;
}

function isExecutable(files: FileSystem, path: string): boolean {
  return ((peek(files, path)?.mode ?? 0) & 0o111) !== 0;
}
