/** Flat files and files with sections, of apps that are not known by name. */
import { trimBlanks } from "../../base/text.js";
import { type TextFile, WHOLE_TEMPLATE } from "../text-file.js";
import { balance, beforeEquals, endsInOneOf, type Line, singleSpaced, syntaxOf } from "./line.js";
import { type Setting, Shape } from "./shape.js";

const MAY_CONTINUE =
  "this line is indented further than the key before it, so it may be part of that value; " +
  "indent the two alike, or end the first with a backslash";
const OPEN_QUOTE =
  "the quote that starts this value is not closed, so the lines below may be part of it, and they stay; " +
  `close it on this line, or ${WHOLE_TEMPLATE}`;

export class Ini extends Shape {
  /** MySQL and OpenSSL give indentation no meaning. */
  joinsIndented = true;
  protected readonly hasSections: boolean;
  private readonly hasTopKeys: boolean;
  /** Whether a key is all that stands before `=`, as Samba's `log level` is. */
  private readonly keysRunToEquals: boolean;
  /** Whether any line shows that. With no such line, only a section or a blank before `=` suggests it. */
  private readonly showsEquals: boolean;
  /** The keys whose values have several lines in the rendering. */
  private readonly longKeys = new Set<string>();
  /** The sections that make a list, such as `[[table]]`, and how many of each the rendering has. */
  private readonly listed = new Map<string, number>();

  constructor(old: Line[], wanted: Line[]) {
    super();
    let hasSections = false;
    let withEquals = 0;
    let without = 0;
    for (const line of old.concat(wanted)) {
      if (line.kind === "section") hasSections = true;
      else if (line.separator() === "=" || endsInOneOf(beforeEquals(line.text), " \t"))
        withEquals++;
      else if (line.separator() !== "" && !line.text.includes("=")) without++;
    }
    this.hasSections = hasSections;
    this.hasTopKeys = old.length > 0 && old[0]!.kind === "setting";
    this.keysRunToEquals = withEquals > without || without === 0;
    this.showsEquals = withEquals > 0;
  }

  override readKey(line: Line, isInSection: boolean): void {
    if (line.separator() === "=") return;
    const text = line.text.slice(line.nameStart - line.textStart);
    const words = beforeEquals(text);
    const rest = text.slice(line.nameEnd - line.nameStart);
    if (text.startsWith("-XX:")) {
      // All of the JVM's own options start so, and each is a setting.
      line.nameEnd = line.nameStart + text.split("=")[0]!.split(" ")[0]!.length;
    } else if (words !== "" && this.keysRunToEquals && !isAfterColon(rest)) {
      if (endsInOneOf(words, " \t") || ((isInSection || this.showsEquals) && !words.includes(":")))
        line.nameEnd = line.nameStart + trimBlanks(words).length;
    }
  }

  override keyOf(bytes: Buffer, line: Line): string {
    const key = super.keyOf(bytes, line);
    if (key.startsWith("-XX:-")) return `-XX:+${key.slice(5)}`;
    return key.includes(" ") || key.includes("\t") ? singleSpaced(key) : key;
  }

  override join(lines: Line[], index: number, isInSection: boolean, isRendering: boolean): number {
    const head = lines[index]!;
    const separator = head.separator();
    if (separator !== "=" && !(separator === ":" && (isInSection || head.startsText())))
      return index;
    let last = joinEnclosed(lines, index, isRendering);
    // A line that looks like a key is one, unless both files say that the value goes on.
    const mayTakeKeys = isRendering || this.longKeys.has(head.key);
    while (this.joinsIndented && last + 1 < lines.length) {
      const next = lines[last + 1]!;
      if (next.kind === "section" || next.column <= head.column) break;
      const takesKeys = head.startsText() || (mayTakeKeys && (last > index || head.goesOn()));
      if (beforeEquals(next.text) !== "" && !takesKeys) break;
      head.isContinued = true;
      last++;
    }
    head.extendTo(lines[last]!);
    if (isRendering && last > index) this.longKeys.add(head.key);
    return last;
  }

  /** The sections of a list are matched in turn: the second of the rendering with the second of the output. */
  override divide(lines: Line[], isRendering: boolean): void {
    super.divide(lines, isRendering);
    if (isRendering) this.findLists(lines);
    const counts = new Map<string, number>();
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i]!;
      const { section } = line;
      if (i > 0 && this.mayContinue(lines[i - 1]!, line))
        lines[i - 1]!.doubtfulNext = line.textStart;
      if (!this.listed.has(section)) continue;
      const count = (counts.get(section) ?? 0) + (line.kind === "section" ? 1 : 0);
      counts.set(section, count);
      if (isRendering) this.listed.set(section, count);
      if (count > 1) line.section = `${section}\0${count}`;
    }
  }

  override hasInlineComments(): boolean {
    return this.hasSections;
  }

  override checkLines(output: TextFile, old: Line[], update: TextFile, wanted: Line[]): void {
    for (const line of wanted) {
      const next = line.doubtfulNext;
      if (next >= 0 && line.section !== "" && !update.lineFrom(next).includes("="))
        update.error(next, MAY_CONTINUE);
    }
    for (const [section, count] of this.listed) {
      const extra = old.find((line) => line.section === `${section}\0${count + 1}`);
      if (extra === undefined) continue;
      const problem = "the file has more sections of this name than the rendering";
      output.error(
        extra.textStart,
        `${problem}; put them all in the template, or ${WHOLE_TEMPLATE}`,
      );
    }
  }

  override allowsChange(output: TextFile, { section, wanted, found }: Setting): boolean {
    const names = new Set<string>(wanted.map((line) => wordsBeforeEquals(line!)));
    const comparesNames = section !== "" && found.length <= wanted.length && !names.has("");
    for (const line of found) {
      const name = wordsBeforeEquals(line);
      if (comparesNames && name !== "" && !names.has(name)) {
        const problem =
          "this line may be another setting, as only its first word is the rendering's";
        output.error(line.textStart, `${problem}; add it to the template`);
        return false;
      }
      if (
        !this.hasSections &&
        opensQuote(line, output.bytes) &&
        !wanted.some((other) => other.text === line.text)
      )
        output.warn(line.textStart, OPEN_QUOTE);
      if (line.doubtfulNext < 0) continue;
      if (section === "") output.warn(line.doubtfulNext, MAY_CONTINUE);
      else output.error(line.doubtfulNext, MAY_CONTINUE);
    }
    return true;
  }

  override checkAbsent(
    output: TextFile,
    setting: Setting,
    others: Line[],
    _replaces: boolean,
  ): void {
    if (setting.section === "" && !this.hasTopKeys && others.length > 0)
      output.warn(others[0]!.textStart, inOtherSection(others[0]!));
  }

  /** Python's configparser, among others, joins a line to the less indented value before it. */
  protected mayContinue(line: Line, next: Line): boolean {
    if (line.kind !== "setting" || next.kind !== "setting" || next.column <= line.column)
      return false;
    return (
      line.section !== "" ||
      (line.separator() === "=" && endsInOneOf(next.text, ",")) ||
      (line.separator() === ":" && next.separator() !== ":") ||
      line.text.endsWith(",")
    );
  }

  /** A section is one of a list if it is written `[[name]]`, or if two of its name have the same key. */
  private findLists(wanted: Line[]): void {
    const parts = new Map<string, number>();
    this.listed.clear();
    for (const { kind, section, key, part } of wanted) {
      const name = `${section}\0${key}`;
      const isAgain = kind === "setting" && (parts.get(name) ?? part) !== part;
      if (isAgain || section.startsWith("[[")) this.listed.set(section, 0);
      parts.set(name, part);
    }
  }
}

export function inOtherSection({ section }: Line): string {
  const header = section.split("\0")[0]!;
  return `this key is in the section ${header}, and the template has it elsewhere; write ${header} above it there`;
}

/** Extends a setting whose value opens brackets or quotes to the line that closes them, and returns that line's index. */
export function joinEnclosed(lines: Line[], index: number, isRendering: boolean): number {
  const head = lines[index]!;
  const value = head.value();
  const opener = value.slice(0, 1);
  if (opener === "" || !"[(\"'".includes(opener)) return index;
  const isQuote = !"[(".includes(opener);
  const isTriple = isQuote && value.startsWith(opener.repeat(3));
  const closer = isTriple ? opener.repeat(3) : opener;
  let depth = balance(syntaxOf(value), "[(", "])");
  if (isQuote && value.includes(closer, closer.length)) return index;
  if (isQuote && !isTriple && !head.text.includes(`${head.key}=`)) return index;
  if (!isQuote && (depth <= 0 || !endsInOneOf(syntaxOf(value), "[(,"))) return index;
  for (let i = index + 1; i < lines.length; i++) {
    const { text } = lines[i]!;
    if (!isTriple && beforeEquals(text) !== "") break;
    if (!isQuote) depth += balance(syntaxOf(text), "[(", "])");
    if (isQuote && !text.includes(closer)) continue;
    if (isQuote ? !isTriple && text.indexOf(closer) < text.length - 1 : depth < 0) break;
    if (!isQuote && depth > 0) continue;
    head.extendTo(lines[i]!);
    head.isContinued = !isQuote;
    if (!isQuote) head.inner = lines.slice(index + 1, i).filter((line) => line.separator() === "=");
    return i;
  }
  // In the output, the next such quotes would close it.
  if (isTriple && isRendering) head.isOpen = true;
  return index;
}

/** Whether it is a shell's `KEY="text`, which is closed further down, but has no lines joined to it. */
function opensQuote(line: Line, bytes: Buffer): boolean {
  const value = line.value();
  const quote = value.slice(0, 1);
  const isAlone = line.end <= line.textStart + line.text.length;
  const isQuoted = quote === '"' || quote === "'";
  if (!isQuoted || !isAlone || value.includes(quote, 1)) return false;
  return line.text.includes(`${line.key}=`) && bytes.indexOf(quote.charCodeAt(0), line.end) >= 0;
}

/** Whether the text after a key's first word is that of `key: value`. */
function isAfterColon(rest: string): boolean {
  const text = trimBlanks(rest);
  return text.startsWith(": ") || text.startsWith(":\t") || text.startsWith(":=");
}

/** The text before a line's `=`, or "" if it has none or a colon comes first. */
function wordsBeforeEquals(line: Line): string {
  const text = line.text.slice(line.nameStart - line.textStart);
  const words = singleSpaced(text.slice(0, Math.max(0, text.indexOf("="))));
  return words.includes(":") ? "" : words;
}
