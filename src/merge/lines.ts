/** The merge of files with one setting on a line. */
import { isLineEnd } from "../base/ascii.js";
import { lowerAscii } from "../base/text.js";
import { type LineDialect, readStatement, type Statement } from "../formats/key-lines.js";
import { Edits } from "./edits.js";
import { keyOf, wordsBeforeEquals } from "./line-keys.js";
import type { TextFile } from "./text-file.js";

const MAY_CONTINUE =
  "this line is indented further than the key before it, so it may be part of that value; " +
  "indent the two alike, or end the first with a backslash";
const OTHER_CASE =
  "this key differs from the rendering's only in case, so the file gets both; " +
  "if they are one setting, spell it in the template as it is here";

/** One key of the rendering, with its lines there and in the output. */
class Setting {
  readonly wanted: Statement[] = [];
  readonly found: Statement[] = [];
  /** An old line that follows one of `found` and may be part of its value, or -1. */
  deeperLine = -1;
  /** An old line whose key differs only in case, or -1. */
  lookalike = -1;
}

/** A section of the rendering. The keys before the first header are a section with none. */
class Section {
  readonly header: Statement | undefined;
  readonly settings = new Map<string, Setting>();
  readonly byLowerCase = new Map<string, Setting>();
  /** Its lines, and the setting that each belongs to. */
  readonly lines: Statement[] = [];
  readonly owners: Setting[] = [];
  /** Where new keys go in the output, or -1 if that lacks the section. */
  end = -1;
  /** The least that its keys have in the output. */
  indentation: string | undefined = undefined;

  constructor(header: Statement | undefined) {
    this.header = header;
  }
}

export function mergeLines(
  output: TextFile,
  update: TextFile,
  dialect: LineDialect,
  onlyMissing: boolean,
): Buffer {
  return new LineMerge(output, update, dialect).run(onlyMissing);
}

class LineMerge {
  private readonly output: TextFile;
  private readonly update: TextFile;
  private readonly dialect: LineDialect;
  private readonly edits = new Edits();
  private readonly top = new Section(undefined);
  private readonly sections = new Map<string, Section>();
  /** What must come between the output's last byte and a new line. */
  private closing = "";

  constructor(output: TextFile, update: TextFile, dialect: LineDialect) {
    this.output = output;
    this.update = update;
    this.dialect = dialect;
  }

  run(onlyMissing: boolean): Buffer {
    this.readUpdate();
    this.readOutput();
    const sections = [this.top].concat([...this.sections.values()]);
    for (const section of sections) {
      for (const setting of section.settings.values()) {
        const isSet = setting.found.length > 0 && this.isSameSetting(section, setting);
        if (isSet && !onlyMissing) this.replace(setting);
        if (setting.found.length === 0 && setting.lookalike >= 0)
          this.output.warn(setting.lookalike, OTHER_CASE);
      }
    }
    for (const section of sections) {
      if (section.end >= 0) this.addKeys(section, section.end);
    }
    for (const section of sections) {
      if (section.end < 0) this.addSection(section);
    }
    return this.edits.applyTo(this.output.bytes);
  }

  private readUpdate(): void {
    const { update, dialect } = this;
    let section = this.top;
    let depth = -1;
    for (let start = 0; start < update.bytes.length;) {
      const line = readStatement(update.bytes, start, dialect);
      start = line.next;
      if (line.kind === "section") {
        const name = keyOf(update, line, dialect);
        section = this.sections.get(name) ?? new Section(line);
        this.sections.set(name, section);
        depth = -1;
      }
      if (line.kind !== "setting") continue;
      if (line.isOpen)
        update.error(line.textStart, "the text ends after this line's backslash, or in its quotes");
      else if (line.nameEnd === line.nameStart)
        update.error(line.textStart, "this line has no key");
      else if (
        this.isDeeper(section, line, depth) &&
        !update.text(line.start, line.end).includes("=")
      )
        update.error(line.textStart, MAY_CONTINUE);
      depth = line.textStart - line.start;
      const key = keyOf(update, line, dialect);
      const setting = section.settings.get(key) ?? new Setting();
      section.settings.set(key, setting);
      if (dialect === "common") section.byLowerCase.set(lowerAscii(key), setting);
      setting.wanted.push(line);
      section.lines.push(line);
      section.owners.push(setting);
    }
  }

  /** Only the lines whose keys the rendering has are kept. */
  private readOutput(): void {
    const { output, dialect, top } = this;
    const size = output.bytes.length;
    let section: Section | undefined = top;
    let previous: Setting | undefined = undefined;
    let depth = -1;
    let endOfText = 0;
    let hasSections = false;
    if (size > 0 && !isLineEnd(output.at(size - 1))) this.closing = output.lineEnd;
    for (let start = 0; start < size;) {
      const line = readStatement(output.bytes, start, dialect);
      start = line.next;
      if (line.kind !== "blank") endOfText = line.next;
      if (line.isOpen && line.quoteEnd === size)
        output.error(line.textStart, "the quotes on this line are never closed");
      else if (line.isOpen) this.closing += output.lineEnd;
      if (line.kind === "section") {
        if (top.end < 0) top.end = line.start;
        hasSections = true;
        section = this.sections.get(keyOf(output, line, dialect));
        if (section !== undefined) section.end = line.next;
        previous = undefined;
      }
      if (line.kind !== "setting" || section === undefined) continue;
      if (previous !== undefined && this.isDeeper(section, line, depth))
        previous.deeperLine = line.textStart;
      depth = line.textStart - line.start;
      section.end = line.next;
      const indentation = section.indentation;
      if (indentation === undefined || depth < indentation.length)
        section.indentation = output.text(line.start, line.textStart);
      const key = keyOf(output, line, dialect);
      previous = section.settings.get(key);
      if (previous !== undefined) previous.found.push(line);
      const alike = previous === undefined ? section.byLowerCase.get(lowerAscii(key)) : undefined;
      if (alike !== undefined) alike.lookalike = line.textStart;
    }
    if (!hasSections) top.end = endOfText;
  }

  /** Python's configparser, among others, joins such a line to the value before it. */
  private isDeeper(section: Section, line: Statement, depth: number): boolean {
    const isIni = section.header !== undefined && this.dialect === "common";
    return isIni && depth >= 0 && line.textStart - line.start > depth;
  }

  /** To some readers of ini files, `server role = a` and `server string = b` are two settings. */
  private isSameSetting(section: Section, { wanted, found }: Setting): boolean {
    if (section.header === undefined || this.dialect !== "common") return true;
    const names = new Set<string>(wanted.map((line) => wordsBeforeEquals(this.update, line!)));
    if (names.has("") || found.length > wanted.length) return true;
    for (const line of found) {
      const name = wordsBeforeEquals(this.output, line!);
      if (name === "" || names.has(name)) continue;
      this.output.error(
        line.textStart,
        "this line may be another setting, as only its first word is the rendering's; add it to the template",
      );
      return false;
    }
    return true;
  }

  private replace({ wanted, found, deeperLine }: Setting): void {
    const { output } = this;
    if (found.length > wanted.length) {
      output.error(
        found[wanted.length]!.textStart,
        `this key has ${found.length} lines and the rendering has ${wanted.length}, ` +
          "so one may be another setting; put them all in the template",
      );
      return;
    }
    const last = found[found.length - 1]!;
    const countBefore = this.edits.count();
    for (let i = 0; i < found.length; i++) {
      const old = found[i]!;
      let text = this.textOf(wanted[i]!);
      // An empty line that a backslash continues on is not there until it has a line end.
      if (old.end === output.bytes.length && text.endsWith(output.lineEnd)) {
        text += output.lineEnd;
        this.closing = "";
      }
      if (text !== output.lines(old.textStart, old.end).join(output.lineEnd))
        this.edits.replace(old.textStart, old.end, text);
    }
    if (last.isOpen) this.closing = this.closing.slice(output.lineEnd.length);
    const indentation = output.text(last.start, last.textStart);
    for (let i = found.length; i < wanted.length; i++)
      this.addLine(last.next, indentation, wanted[i]!);
    if (deeperLine >= 0 && this.edits.count() > countBefore) output.error(deeperLine, MAY_CONTINUE);
  }

  private addKeys(section: Section, index: number): void {
    const { lines, owners } = section;
    if (lines.length === 0) return;
    const first = lines[0]!;
    const indentation = section.indentation ?? this.update.text(first.start, first.textStart);
    for (let i = 0; i < lines.length; i++) {
      if (owners[i]!.found.length === 0) this.addLine(index, indentation, lines[i]!);
    }
  }

  private addSection(section: Section): void {
    const end = this.output.bytes.length;
    if (section.header !== undefined) this.addLine(end, "", section.header);
    this.addKeys(section, end);
  }

  private addLine(index: number, indentation: string, line: Statement): void {
    if (index === this.output.bytes.length && this.closing !== "") {
      this.edits.insert(index, this.closing);
      this.closing = "";
    }
    this.edits.insert(index, indentation + this.textOf(line) + this.output.lineEnd);
  }

  private textOf(line: Statement): string {
    return this.update.lines(line.textStart, line.end).join(this.output.lineEnd);
  }
}
