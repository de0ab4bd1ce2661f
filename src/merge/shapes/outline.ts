/** Files whose lines are indented under headers: HAProxy's, Unbound's, and YAML by another name. */
import { isOneOf } from "../../base/ascii.js";
import { NESTING_LIMIT } from "../../base/limits.js";
import { indexOfAny, lowerAscii } from "../../base/text.js";
import { type TextFile, WHOLE_TEMPLATE } from "../text-file.js";
import { endsInOneOf, isListed, type Line, singleSpaced, syntaxOf } from "./line.js";
import { type Setting, Shape } from "./shape.js";

/** Words that are known to start a header, and that may do so several times in a file. */
const NAMED_HEADERS =
  " global defaults frontend backend listen resolvers userlist peers cache ring mailers program iface Host Match ";
/** HAProxy's keys whose second word says what they set. */
const TWO_WORD_KEYS =
  " timeout option no server stats acl errorfile use_backend http-request http-response ";

/** A section's name is the path of its headers, joined by line ends. */
export class Outline extends Shape {
  /** Whether headers end in a colon. Only then can they nest. */
  private readonly hasColons: boolean;
  private readonly headers = new Set<string>();
  private readonly oldPaths = new Map<string, Line>();
  private readonly oldHeaderWords = new Set<string>();
  private readonly oldHeaders = new Set<string>();

  constructor(old: Line[], wanted: Line[]) {
    super();
    this.hasColons = findHeader(old).endsWith(":") || findHeader(wanted).endsWith(":");
    this.walk(old, this.oldHeaders);
    for (const line of old) {
      this.oldPaths.set(this.pathOf(line), line);
      if (this.oldHeaders.has(this.pathOf(line))) this.oldHeaderWords.add(firstWord(line.text));
    }
  }

  override readKey(line: Line, _isInSection: boolean): void {
    const value = line.value();
    if (this.hasColons || value === "" || !isListed(firstWord(line.text), TWO_WORD_KEYS)) return;
    line.nameEnd = line.textStart + line.text.length - value.length + firstWord(value).length;
  }

  override keyOf(bytes: Buffer, line: Line): string {
    return singleSpaced(super.keyOf(bytes, line));
  }

  /** A header with nothing under it is known by the other file, or by its form. */
  override divide(lines: Line[], isRendering: boolean): void {
    if (isRendering) this.headers.clear();
    this.walk(lines, isRendering ? this.headers : this.oldHeaders);
    let flushHeader = "";
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i]!;
      const path = this.pathOf(line);
      const hasForm = this.hasColons
        ? isRendering && isBare(line) && (this.oldPaths.get(path)?.value() ?? "") === ""
        : line.section === "" && isListed(firstWord(line.text), NAMED_HEADERS);
      if (hasForm && isRendering) this.headers.add(path);
      if (hasForm || this.headers.has(path) || this.oldHeaders.has(path)) {
        line.kind = "section";
        line.section = path;
        // HAProxy does not ask for indentation, so it may be left out.
        const isFlush = i + 1 < lines.length && lines[i + 1]!.column <= line.column;
        flushHeader = hasForm && !this.hasColons && isFlush ? path : "";
      } else if (line.section === "") {
        line.section = flushHeader;
      }
    }
  }

  override endOfTop(_old: Line[]): number {
    return -1;
  }

  /** To YAML, a second `: ` starts another mapping, which only brackets allow. */
  override punctuation(text: string): string {
    const syntax = syntaxOf(text);
    return this.hasColons && syntax.split(": ").length > 2 && !endsInOneOf(syntax, "}]") ? ":" : "";
  }

  override checkLines(output: TextFile, old: Line[], update: TextFile, wanted: Line[]): void {
    const sections = new Set<string>();
    for (const line of wanted) {
      const isHeader = line.kind === "section";
      const oldLine = isHeader ? this.oldPaths.get(line.section) : undefined;
      const hasValue = isHeader && line.value() !== "" && !isBare(line);
      const replacesValue = oldLine !== undefined && oldLine.value() !== "" && !isBare(oldLine);
      const isItem = line.text.startsWith("- ");
      const isAgain = isHeader && sections.has(line.section);
      if (isHeader) sections.add(line.section);
      if (
        this.hasColons &&
        (hasValue || replacesValue || isAgain || (isItem && line.section === ""))
      ) {
        update.error(
          line.textStart,
          `only \`key: value\` lines under their headers can be merged here; ${WHOLE_TEMPLATE}`,
        );
        return;
      }
    }
    const seen = new Set<string>();
    for (const { kind, section, textStart } of old) {
      if (kind !== "section" || !sections.has(section)) continue;
      if (seen.has(section) && section !== "server")
        output.error(textStart, `the file has this header more than once; ${WHOLE_TEMPLATE}`);
      seen.add(section);
    }
  }

  /** A key with no header means the one line that has it. */
  override checkAbsent(
    output: TextFile,
    setting: Setting,
    others: Line[],
    _replaces: boolean,
  ): void {
    const { section, key, wanted } = setting;
    const path = section === "" ? key : `${section}\n${key}`;
    const header = others.find((line) => line.section === path && line.kind === "section");
    if (header !== undefined)
      return output.error(header.textStart, `a header cannot be removed; ${WHOLE_TEMPLATE}`);
    const nested = this.oldPaths.get(path.split(".").join("\n"));
    if (nested !== undefined && wanted.length === 0 && key.includes("."))
      output.warn(
        nested.textStart,
        `this key stays, as a dot makes no path here; write its header above the @remove, and only its own name in it`,
      );
    const lines = others.filter((line) => line.kind === "setting" || !this.hasColons);
    if (section !== "" || lines.length === 0) return;
    const first = lines[0]!;
    const advice = "write that header above it in the template";
    if (wanted.length === 0)
      output.warn(first.textStart, `this key stays, as it is under a header; ${advice}`);
    else if (lines.every((line) => line.section === first.section)) setting.found = lines;
    else output.error(first.textStart, `this key is under more than one header; ${advice}`);
  }

  override checkNew(update: TextFile, line: Line, isAsked: boolean): void {
    const word = firstWord(line.text);
    if (line.kind !== "section") {
      if (line.section === "" && !isAsked && (!this.hasColons || line.column > 0))
        update.warn(
          line.textStart,
          "this key is added at the end, under no header of its own; write a header above it, or use @merge lines",
        );
      return;
    }
    const parent = line.section.slice(0, Math.max(0, line.section.lastIndexOf("\n")));
    if (this.oldPaths.has(parent))
      update.error(line.textStart, `a header cannot be added inside another; ${WHOLE_TEMPLATE}`);
    else if (!this.hasColons && this.oldHeaderWords.has(word) && !isListed(word, NAMED_HEADERS))
      update.error(
        line.textStart,
        `this header starts as one of the file's does, and may be meant to replace it; ${WHOLE_TEMPLATE}`,
      );
  }

  /** Puts each line in the section of the header above it, and notes the paths that have lines under them. */
  private walk(lines: Line[], headers: Set<string>): void {
    const open: Line[] = [];
    for (const line of lines) {
      // YAML lets the items of a list stand in the column of their key.
      const isItem = this.hasColons && line.text.startsWith("- ");
      while (open.length > 0) {
        const { column, text } = open[open.length - 1]!;
        if (column < line.column || (isItem && column === line.column && !text.startsWith("- ")))
          break;
        open.pop();
      }
      line.section = open.length > 0 ? this.pathOf(open[open.length - 1]!) : "";
      if (open.length > 0) headers.add(line.section);
      if (open.length === 0 || (this.hasColons && open.length < NESTING_LIMIT)) open.push(line);
    }
  }

  private pathOf({ section, text }: Line): string {
    const label = this.hasColons ? text.split(":")[0]! : singleSpaced(text.split(" #")[0]!);
    return section === "" ? label : `${section}\n${label}`;
  }
}

export function isOutline(old: Line[], wanted: Line[]): boolean {
  const oldHeader = findHeader(old);
  const header = findHeader(wanted);
  if (oldHeader.endsWith(":") || header.endsWith(":")) return true;
  if (old.concat(wanted).some((line) => line.text === "global" || line.text === "defaults"))
    return true;
  if (header !== "") return oldHeader !== "" || old.length === 0;
  return oldHeader !== "" && old.filter((line) => line.column > 0).length * 2 >= old.length;
}

/** A line that may be a header and has another indented under it, or "". One that ends in a colon is preferred. */
function findHeader(lines: Line[]): string {
  let header = "";
  for (let i = 0; i + 1 < lines.length && !header.endsWith(":"); i++) {
    const { column, text } = lines[i]!;
    const next = lines[i + 1]!;
    const hasItems = text.endsWith(":") && next.text.startsWith("- ");
    if (column === 0 && (next.column > 0 || hasItems) && mayBeHeader(lines[i]!))
      header = syntaxOf(text);
  }
  return header;
}

/** A header's second word is a name. `port 80` is a setting, even if the next line is indented. */
function mayBeHeader(line: Line): boolean {
  const value = line.value();
  if (line.text.includes("=") || line.startsText()) return false;
  if (value === "" || isListed(firstWord(line.text), NAMED_HEADERS)) return true;
  const isSwitch = isListed(lowerAscii(value), " yes no on off true false ");
  return !line.endsInValue && !isSwitch && !isOneOf(value.charCodeAt(0), "0123456789/.:");
}

/** Whether it is `key:`, with no value. */
function isBare(line: Line): boolean {
  return !line.endsInValue && syntaxOf(line.text) === `${line.text.split(":")[0]!}:`;
}

function firstWord(text: string): string {
  return text.slice(0, indexOfAny(text, " \t"));
}
