/** The text of `--diff`: a unified diff that `patch -p0` applies. */
import { isOneOf, LF } from "../../base/ascii.js";
import { DIFF_LINE_LIMIT } from "../../base/limits.js";
import { everyCode } from "../../base/text.js";
import type { Change } from "../../tree/render/preview.js";
import { loadSearch, matchLines, NO_PARTNER, type Search } from "./line-matcher.js";

const CONTEXT = 3;
const NO_FILE = "/dev/null";
const BOLD = "\x1b[1m";
const RED = "\x1b[31m";
const GREEN = "\x1b[32m";
const CYAN = "\x1b[36m";
const RESET = "\x1b[0m";

/** Old lines that give way to new ones. Either range may be empty. */
interface Edit {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

export async function unifiedDiff(changes: Change[], isColoured: boolean): Promise<string> {
  if (changes.length === 0) return "";
  const writer = new DiffWriter(await loadSearch(), isColoured);
  // After a header in git's form, patch would take the next plain header for a part of it.
  for (const change of changes) if (!isNewAndEmpty(change)) writer.addChange(change);
  for (const change of changes) if (isNewAndEmpty(change)) writer.addEmptyFile(change.path);
  return writer.parts.join("");
}

class DiffWriter {
  readonly parts: string[] = [];
  private readonly search: Search;
  private readonly isColoured: boolean;

  constructor(search: Search, isColoured: boolean) {
    this.search = search;
    this.isColoured = isColoured;
  }

  addChange({ path, isNew, kind, before, after }: Change): void {
    const newName = nameForPatch(path);
    const oldName = isNew ? NO_FILE : newName;
    if (kind !== "text" || hasTooManyLines(before) || hasTooManyLines(after)) {
      const subject = kind === "binary" ? "Binary files" : "Files";
      return this.addLine(BOLD, `${subject} ${oldName} and ${newName} differ`);
    }
    this.addLine(BOLD, `--- ${oldName}`);
    this.addLine(BOLD, `+++ ${newName}`);
    const oldLines = linesOf(before);
    const newLines = linesOf(after);
    const edits = editsOf(matchLines(this.search, oldLines, newLines), newLines.length);
    let first = 0;
    for (let i = 1; i <= edits.length; i++) {
      if (i < edits.length && edits[i]!.oldStart - edits[i - 1]!.oldEnd <= 2 * CONTEXT) continue;
      this.addHunk(edits.slice(first, i), oldLines, newLines);
      first = i;
    }
  }

  /** A plain diff cannot say this, since it would have no line. */
  addEmptyFile(path: string): void {
    this.addLine(BOLD, `diff --git ${nameForPatch(path)} ${nameForPatch(path)}`);
    this.addLine(BOLD, "new file mode 100644");
  }

  private addHunk(edits: Edit[], oldLines: string[], newLines: string[]): void {
    const first = edits[0]!;
    const last = edits[edits.length - 1]!;
    const above = Math.min(CONTEXT, first.oldStart);
    const below = Math.min(CONTEXT, oldLines.length - last.oldEnd);
    const oldRange = rangeText(first.oldStart - above, last.oldEnd + below);
    const newRange = rangeText(first.newStart - above, last.newEnd + below);
    this.addLine(CYAN, `@@ -${oldRange} +${newRange} @@`);
    let shown = first.oldStart - above;
    for (const { oldStart, oldEnd, newStart, newEnd } of edits) {
      this.addLines("", " ", oldLines, shown, oldStart);
      this.addLines(RED, "-", oldLines, oldStart, oldEnd);
      this.addLines(GREEN, "+", newLines, newStart, newEnd);
      shown = oldEnd;
    }
    this.addLines("", " ", oldLines, shown, shown + below);
  }

  private addLines(style: string, sign: string, lines: string[], start: number, end: number): void {
    for (let i = start; i < end; i++) {
      const line = lines[i]!;
      const hasEnd = line.endsWith("\n");
      this.addLine(style, sign + (hasEnd ? line.slice(0, -1) : line));
      if (!hasEnd) this.addLine("", "\\ No newline at end of file");
    }
  }

  private addLine(style: string, text: string): void {
    this.parts.push(this.isColoured && style !== "" ? `${style}${text}${RESET}\n` : `${text}\n`);
  }
}

function isNewAndEmpty({ isNew, kind, after }: Change): boolean {
  return isNew && kind === "text" && after.length === 0;
}

function hasTooManyLines(bytes: Buffer): boolean {
  let count = 0;
  for (let i = 0; i < bytes.length && bytes.length > DIFF_LINE_LIMIT; i++) {
    if (bytes[i]! === LF || i === bytes.length - 1) count++;
  }
  return count > DIFF_LINE_LIMIT;
}

/** Each with its line end, so that a last line without one differs from the same line with one. */
function linesOf(bytes: Buffer): string[] {
  const lines: string[] = [];
  let start = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! !== LF && i < bytes.length - 1) continue;
    lines.push(bytes.toString("latin1", start, i + 1));
    start = i + 1;
  }
  return lines;
}

function editsOf(partners: number[], newCount: number): Edit[] {
  const edits: Edit[] = [];
  let oldStart = 0;
  let newStart = 0;
  for (let oldEnd = 0; oldEnd <= partners.length; oldEnd++) {
    const newEnd = oldEnd < partners.length ? partners[oldEnd]! : newCount;
    if (newEnd === NO_PARTNER) continue;
    if (oldEnd > oldStart || newEnd > newStart) edits.push({ oldStart, oldEnd, newStart, newEnd });
    oldStart = oldEnd + 1;
    newStart = newEnd + 1;
  }
  return edits;
}

/** An empty range is named by the line before it. */
function rangeText(start: number, end: number): string {
  if (end - start === 1) return `${end}`;
  return `${end === start ? start : start + 1},${end - start}`;
}

/** Without a first `/`, and in C's quotes if patch would misread it or a terminal act on it. */
function nameForPatch(path: string): string {
  const name = path.startsWith("/") ? path.slice(1) : path;
  if (everyCode(name, (code) => code > 0x20 && code < 0x7f && !isOneOf(code, '"\\'))) return name;
  let quoted = "";
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    if (code < 0x20 || code >= 0x7f) quoted += `\\${code >> 6}${(code >> 3) & 7}${code & 7}`;
    else quoted += isOneOf(code, '"\\') ? `\\${name.charAt(i)}` : name.charAt(i);
  }
  return `"${quoted}"`;
}
