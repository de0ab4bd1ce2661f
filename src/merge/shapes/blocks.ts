/** Files with `{ }` or `<Tag>` blocks, or whose statements end in `;`: nginx, Apache, Dovecot, HCL. */
import { trimBlanks } from "../../base/text.js";
import { type TextFile, WHOLE_TEMPLATE } from "../text-file.js";
import { Ini, joinEnclosed } from "./ini.js";
import { balance, count, endsInOneOf, type Line, syntaxOf } from "./line.js";
import type { Setting } from "./shape.js";

const NO_BLOCKS = `blocks cannot be merged; ${WHOLE_TEMPLATE}, or a file that it includes`;

export class Blocks extends Ini {
  hasSemicolons = false;
  /** Whether the result is the rendering's lines and no others, so that no block has to be matched. */
  private isWhole = false;
  private readonly sectionsWithBlocks = new Set<string>();

  override arrange(bytes: Buffer, lines: Line[], isRendering: boolean): Line[] {
    return super.arrange(
      bytes,
      lines.filter((line) => !isComment(line.text)),
      isRendering,
    );
  }

  /** The key of a block on one line is all before its brace. */
  override readKey(line: Line, isInSection: boolean): void {
    const header = headerOfShortBlock(line.text);
    if (header === "") super.readKey(line, isInSection);
    else line.nameEnd = Math.max(line.nameStart, line.textStart + header.length);
  }

  override join(lines: Line[], index: number, _isInSection: boolean, isRendering: boolean): number {
    const head = lines[index]!;
    let last = head.separator() === "=" ? joinEnclosed(lines, index, isRendering) : index;
    while (this.hasSemicolons && last + 1 < lines.length && !endsStatement(lines[last]!.text)) {
      const next = lines[last + 1]!;
      if (next.column <= head.column && !next.text.startsWith("{")) break;
      head.extendTo(next);
      head.isContinued = true;
      last++;
    }
    // A statement that opens its block on a later line must count as opening it.
    if (last > index && opens(lines[last]!.text)) head.text += " {";
    return last;
  }

  override divide(lines: Line[], isRendering: boolean): void {
    super.divide(lines, isRendering);
    const open: number[] = [];
    for (const line of lines) {
      if (closes(line.text) && open.length > 0) open.pop();
      if (open.length > 0) line.part = -1 - open[open.length - 1]!;
      if (opens(line.text)) open.push(line.start);
      if (!isRendering && (open.length > 0 || headerOfShortBlock(line.text) !== ""))
        this.sectionsWithBlocks.add(line.section);
    }
  }

  override punctuation(text: string): string {
    if (!this.hasSemicolons) return "";
    const syntax = text
      .split("\n")
      .map((line) => syntaxOf(line!))
      .join("");
    return `${count(syntax, ";")} ${balance(syntax, "{", "}")}`;
  }

  override checkLines(output: TextFile, old: Line[], update: TextFile, wanted: Line[]): void {
    super.checkLines(output, old, update, wanted);
    const textOf = (lines: Line[]): string => lines.map((line) => line!.text).join("\n");
    this.isWhole = old.length === 0 || textOf(old) === textOf(wanted);
    const edge = wanted.find((line) => isEdge(line!));
    if (edge !== undefined && !this.isWhole)
      update.error(edge.textStart, `this line opens or closes a block, and ${NO_BLOCKS}`);
  }

  override allowsChange(output: TextFile, setting: Setting): boolean {
    const { wanted, found } = setting;
    const first = found[0]!;
    const most = Math.max(1, wanted.length === 0 ? 0 : count(syntaxOf(wanted[0]!.text), ";"));
    for (let i = 0; i < found.length; i++) {
      const line = found[i]!;
      const isExtra = this.sectionsWithBlocks.size > 0 && wanted.length > 0 && i >= wanted.length;
      let problem = "";
      if (isEdge(line)) problem = "this line opens or closes a block";
      else if (line.part !== first.part || isExtra)
        problem = "the file has this key more than once";
      else if (this.hasSemicolons && count(syntaxOf(line.text), ";") > most)
        problem = "this line has several statements";
      if (problem === "") continue;
      output.error(line.textStart, `${problem}, and ${NO_BLOCKS}`);
      return false;
    }
    return super.allowsChange(output, setting);
  }

  override checkNew(update: TextFile, line: Line, isAsked: boolean): void {
    if (!isAsked && !this.isWhole && headerOfShortBlock(line.text) !== "")
      return update.error(line.textStart, `this line is a block, and ${NO_BLOCKS}`);
    if (isAsked || line.kind === "section" || !this.sectionsWithBlocks.has(line.section)) return;
    const problem = "this key is added at the top level, outside the file's blocks";
    update.warn(
      line.textStart,
      `${problem}; if that is meant, use @merge lines, and else ${WHOLE_TEMPLATE}`,
    );
  }

  protected override mayContinue(_line: Line, _next: Line): boolean {
    return false;
  }
}

/** Braces that are indented under `key = {` are that key's value, as an ini file may hold JSON. */
export function hasBlocks(lines: Line[]): boolean {
  let opener: Line | undefined = undefined;
  for (const line of lines) {
    const { text } = line;
    if (isComment(text)) continue;
    if (
      opener !== undefined &&
      closes(text) &&
      (opener.separator() !== "=" || line.column <= opener.column)
    )
      return true;
    if (opens(text) && !text.startsWith('"')) opener = line;
  }
  return false;
}

export function hasSemicolons(lines: Line[]): boolean {
  let lead = 0;
  let semicolons = 0;
  for (const { text } of lines) {
    if (isComment(text)) continue;
    lead += endsStatement(text) ? 1 : -1;
    if (text.includes(";")) semicolons++;
  }
  return lead > 0 && semicolons > 0;
}

function isComment(text: string): boolean {
  return text.startsWith("// ") || text === "//" || text.startsWith("/*");
}

function endsStatement(text: string): boolean {
  return endsInOneOf(syntaxOf(text), ";{}");
}

/** For `events { … }` on one line, the text before the brace. For `key = { … }` or any other line, "". */
function headerOfShortBlock(text: string): string {
  if (!text.includes(" {")) return "";
  const syntax = syntaxOf(text);
  const header = trimBlanks(syntax.slice(0, Math.max(0, syntax.indexOf(" {"))));
  return syntax.endsWith("}") && !endsInOneOf(header, "=:") ? header : "";
}

function isEdge({ text }: Line): boolean {
  return opens(text) || closes(text);
}

/** A brace that is part of a word, as in a password, opens nothing. */
function opens(text: string): boolean {
  if (text.startsWith("<")) return !text.startsWith("</");
  if (!text.includes("{")) return false;
  const syntax = syntaxOf(text);
  return syntax.endsWith("{") || (syntax.includes("{ ") && balance(syntax, "{", "}") > 0);
}

function closes(text: string): boolean {
  if (text.startsWith("</") || text.startsWith("}")) return true;
  if (!text.includes("}")) return false;
  const syntax = syntaxOf(text);
  return (syntax.includes(" }") || syntax.includes(";}")) && balance(syntax, "{", "}") < 0;
}
