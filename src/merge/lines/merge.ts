/** The merge of files with one setting on a line. What differs between such files is in shapes/. */
import { isLineEnd, isSpace } from "../../base/ascii.js";
import { lowerAscii } from "../../base/text.js";
import { endOfLine, pastLineEnd } from "../../formats/key-lines.js";
import type { MergeMode } from "../../template/tags/statement.js";
import { Edits } from "../edits.js";
import { NO_BREAK_SPACE, SET_AND_REMOVED, type TextFile } from "../text-file.js";
import type { Line } from "../shapes/line.js";
import { Setting, type Shape } from "../shapes/shape.js";
import type { LineFiles } from "./read.js";

/** A section of the rendering. The keys before the first header are a section with none. */
class Section {
  readonly header: Line | undefined;
  readonly settings = new Map<string, Setting>();
  readonly lines: Line[] = [];
  /** Where new keys go in the output, or -1 if that lacks the section. */
  end = -1;
  /** The output's line in it that is indented least. */
  model: Line | undefined = undefined;

  constructor(header: Line | undefined) {
    this.header = header;
  }

  settingFor(key: string): Setting {
    const setting = this.settings.get(key) ?? new Setting(key, this.header?.section ?? "");
    this.settings.set(key, setting);
    return setting;
  }
}

export function mergeLines(
  output: TextFile,
  update: TextFile,
  files: LineFiles,
  mode: MergeMode,
): Buffer {
  return new LineMerge(output, update, files, mode).run();
}

class LineMerge {
  private readonly output: TextFile;
  private readonly update: TextFile;
  private readonly files: LineFiles;
  private readonly shape: Shape;
  private readonly mode: MergeMode;
  private readonly edits = new Edits();
  private readonly top = new Section(undefined);
  private readonly sections = new Map<string, Section>();
  /** The sections that are named for the sake of a removal. */
  private readonly removedFrom = new Set<string>();
  /** What must come between the output's last byte and a new line. */
  private closing = "";

  constructor(output: TextFile, update: TextFile, files: LineFiles, mode: MergeMode) {
    this.output = output;
    this.update = update;
    this.files = files;
    this.shape = files.shape;
    this.mode = mode;
    this.sections.set("", this.top);
  }

  run(): Buffer {
    const { output, update, shape } = this;
    const { old, wanted } = this.files;
    shape.checkLines(output, old, update, wanted);
    this.readUpdate();
    this.readOutput();
    if (output.hasErrors || update.hasErrors) return output.bytes;
    const sections = [...this.sections.values()];
    const settings: Setting[] = [];
    for (const section of sections) {
      for (const setting of section.settings.values()) settings.push(setting);
    }
    this.checkAbsent(settings.filter((setting) => setting.found.length === 0));
    if (output.hasErrors) return output.bytes;
    for (const setting of settings) {
      if (setting.found.length === 0) continue;
      if (setting.wanted.length === 0) this.remove(setting);
      else if (this.mode === "merge") this.replace(setting);
    }
    // Where sections end at one place, the innermost gets its keys first.
    for (let i = sections.length - 1; i >= 0; i--) {
      if (sections[i]!.end >= 0) this.addKeys(sections[i]!, sections[i]!.end);
    }
    const end = shape.endOfSections(old);
    for (const section of sections) {
      if (section.end < 0) this.addSection(section, end < 0 ? output.bytes.length : end);
    }
    return this.edits.applyTo(output.bytes);
  }

  private readUpdate(): void {
    const { update } = this;
    const { wanted, removals } = this.files;
    for (const line of wanted) {
      const section = this.sections.get(line.section) ?? new Section(line);
      this.sections.set(line.section, section);
      if (line.kind === "section") continue;
      if (line.isOpen)
        update.error(line.textStart, "the text ends after this line's backslash, or in its quotes");
      else if (line.nameEnd === line.nameStart && this.mode !== "merge-lines")
        update.error(line.textStart, "this line has no key");
      const setting = section.settingFor(line.key);
      if (this.mode === "merge-lines" && setting.wanted.length > 0) continue;
      setting.wanted.push(line);
      section.lines.push(line);
    }
    let next = 0;
    for (const { key, offset } of removals) {
      while (next < wanted.length && wanted[next]!.textStart < offset) next++;
      const name = next === 0 ? "" : wanted[next - 1]!.section;
      const setting = (this.sections.get(name) ?? this.top).settingFor(key);
      this.removedFrom.add(name);
      if (setting.wanted.length > 0) update.error(setting.wanted[0]!.textStart, SET_AND_REMOVED);
    }
  }

  private readOutput(): void {
    const { output, top } = this;
    const { old } = this.files;
    const size = output.bytes.length;
    let endOfText = size;
    while (isSpace(output.at(endOfText - 1))) endOfText--;
    if (endOfText > 0) endOfText = pastLineEnd(output.bytes, endOfLine(output.bytes, endOfText));
    if (size > 0 && !isLineEnd(output.at(size - 1))) this.closing = output.lineEnd;
    for (const line of old) {
      endOfText = Math.max(endOfText, line.next);
      if (line.isOpen && line.quoteEnd === size)
        output.error(line.textStart, "the quotes on this line are never closed");
      else if (line.isOpen) this.closing += output.lineEnd;
      this.extendSections(line);
      const section = this.sections.get(line.section);
      if (section === undefined || line.kind !== "setting") continue;
      const { settings } = section;
      const setting = settings.get(line.key);
      if (setting !== undefined) setting.found.push(line);
      if (line.inner === undefined) continue;
      for (const inner of line.inner) {
        const own = settings.get(output.text(inner.nameStart, inner.nameEnd));
        if (own !== undefined) own.found.push(inner);
      }
    }
    const endOfTop = this.shape.endOfTop(old);
    if (endOfTop < 0 || top.end < 0) top.end = endOfTop < 0 ? endOfText : endOfTop;
  }

  /** A line belongs to its section, and to those that this is nested in. */
  private extendSections(line: Line): void {
    let isOwn = line.kind === "setting";
    for (let name = line.section; ; isOwn = true) {
      const section = this.sections.get(name);
      if (section !== undefined) {
        section.end = line.next;
        if (isOwn && line.column < (section.model?.column ?? Infinity)) section.model = line;
      }
      if (!name.includes("\n")) return;
      name = name.slice(0, name.lastIndexOf("\n"));
    }
  }

  /** Looks for the keys that were not found: in other sections, and in other spellings. */
  private checkAbsent(absent: Setting[]): void {
    if (absent.length === 0) return;
    const { output, shape, mode } = this;
    const others = new Map<string, Line[]>();
    const alike = new Map<string, Setting>();
    const fold = (section: string, key: string): string =>
      `${section}\0${shape.foldKey(key.split(NO_BREAK_SPACE)[0]!.split(" #")[0]!)}`;
    for (const setting of absent) {
      others.set(setting.key, []);
      if (mode !== "merge-lines" || setting.wanted.length === 0)
        alike.set(fold(setting.section, setting.key), setting);
    }
    for (const line of this.files.old) {
      if (this.sections.get(line.section)?.settings.has(line.key) ?? false) continue;
      const lines = others.get(line.key);
      if (lines !== undefined) lines.push(line);
      const setting = alike.get(fold(line.section, line.key));
      if (setting !== undefined) this.warnOfSpelling(line, setting);
    }
    for (const setting of absent) {
      const replaces = mode === "merge" && setting.wanted.length > 0;
      shape.checkAbsent(output, setting, others.get(setting.key) ?? [], replaces);
    }
  }

  private warnOfSpelling({ key, textStart }: Line, setting: Setting): void {
    const isCase = lowerAscii(key) === lowerAscii(setting.key);
    const hasSpace = key.includes(NO_BREAK_SPACE);
    // Where `-` and `_` are alike, the line that is added last wins.
    if (!isCase && !hasSpace && this.mode === "merge" && setting.wanted.length > 0) return;
    const other = `${key}${setting.key}`.includes(" #") ? "in a comment" : "in - and _";
    const difference = hasSpace ? "in a no-break space" : isCase ? "in case" : other;
    this.output.warnOfSpelling(textStart, difference, setting.wanted.length === 0);
  }

  private remove(setting: Setting): void {
    if (!this.shape.allowsChange(this.output, setting)) return;
    for (const { start, next } of setting.found) {
      this.edits.replace(start, next, "");
      if (next === this.output.bytes.length) this.closing = "";
    }
  }

  /** The lines of the rendering replace the old ones in turn. */
  private replace(setting: Setting): void {
    const { output, shape } = this;
    const { wanted, found } = setting;
    const texts: string[] = [];
    let changes = found.length < wanted.length;
    for (let i = 0; i < found.length; i++) {
      const old = found[i]!;
      const line = wanted[Math.min(i, wanted.length - 1)]!;
      const keepsExport = line.nameStart === line.textStart;
      let text = keepsExport ? output.text(old.textStart, old.nameStart) : "";
      text += this.textOf(line, output.text(old.start, old.textStart));
      // An empty line that a backslash continues on is not there until it has a line end.
      if (old.end === output.bytes.length && text.endsWith(output.lineEnd)) {
        text += output.lineEnd;
        this.closing = "";
      }
      const isSame = text === output.lines(old.textStart, old.end).join(output.lineEnd);
      texts.push(isSame ? "" : text);
      if (!isSame) changes = true;
    }
    if (!changes || !shape.allowsChange(output, setting)) return;
    if (
      found.length > wanted.length &&
      !(wanted.length === 1 && shape.isOneSetting(output.bytes, found))
    ) {
      output.error(
        found[wanted.length]!.textStart,
        `this key has ${found.length} lines and the rendering has ${wanted.length}, ` +
          "so one may be another setting; put them all in the template, or use @merge lines",
      );
      return;
    }
    const subjects = new Set<string>(wanted.map((line) => shape.subjectOf(line!)));
    for (let i = 0; i < found.length; i++) {
      const old = found[i]!;
      if (texts[i]! === "") continue;
      this.edits.replace(old.textStart, old.end, texts[i]!);
      if (old.isOpen) this.closing = this.closing.slice(output.lineEnd.length);
      if (old.doesMore() && !wanted[0]!.doesMore())
        output.warn(
          old.textStart,
          "this line does more than set its key, and all of it is replaced; write the whole line in the template",
        );
      const subject = shape.subjectOf(old);
      if (subject !== "" && !subjects.has(subject))
        output.warn(
          old.textStart,
          "this line is replaced, though its key may have several lines; to add one, use @merge lines, where @remove drops one",
        );
    }
  }

  /** New keys go last. One more line for an old key follows that key, unless the template's order forbids it. */
  private addKeys(section: Section, end: number): void {
    const { output, update } = this;
    const { lines, model } = section;
    if (lines.length === 0) return;
    const indentation =
      model === undefined
        ? update.text(lines[0]!.start, lines[0]!.textStart)
        : output.text(model.start, model.textStart);
    const turns = new Map<string, number>();
    let previous: Line | undefined = undefined;
    let isAtEnd = false;
    for (const line of lines) {
      const { found } = section.settingFor(line.key);
      const turn = turns.get(line.key) ?? 0;
      turns.set(line.key, turn + 1);
      let after = found.length === 0 ? undefined : found[Math.min(turn, found.length - 1)]!;
      const staysInBlock =
        after !== undefined && (after.part < 0 || after.section !== line.section);
      if (after !== undefined && !staysInBlock) {
        if (previous !== undefined && previous.next > after.next) after = previous;
        previous = after;
      }
      if (turn < found.length || (after !== undefined && this.mode !== "merge")) continue;
      if (after === undefined) {
        this.checkNew(line);
        isAtEnd = true;
      }
      if (after === undefined || (isAtEnd && !staysInBlock)) this.addLine(end, indentation, line);
      else this.addLine(after.next, output.text(after.start, after.textStart), line);
    }
  }

  private addSection(section: Section, index: number): void {
    const header = section.header!;
    if (section.lines.length === 0 && this.removedFrom.has(header.section)) return;
    const isNested = header.section.includes("\n");
    this.checkNew(header);
    this.addLine(index, isNested ? this.update.text(header.start, header.textStart) : "", header);
    this.addKeys(section, index);
  }

  private checkNew(line: Line): void {
    const { update } = this;
    const space =
      line.kind === "setting"
        ? update.text(line.nameStart, line.nameEnd).indexOf(NO_BREAK_SPACE)
        : -1;
    if (space >= 0) update.refuseNoBreakSpace(line.nameStart + space);
    else this.shape.checkNew(update, line, this.mode === "merge-lines");
  }

  private addLine(index: number, indentation: string, line: Line): void {
    if (index === this.output.bytes.length && this.closing !== "") {
      this.edits.insert(index, this.closing);
      this.closing = "";
    }
    this.edits.insert(index, indentation + this.textOf(line, indentation) + this.output.lineEnd);
  }

  /** The lines that continue a value by their indentation move with its first line. */
  private textOf(line: Line, indentation: string): string {
    const { update } = this;
    const rows = update.lines(line.textStart, line.end);
    const own = update.text(line.start, line.textStart);
    for (let i = 1; line.isContinued && i < rows.length; i++) {
      const row = rows[i]!;
      if (row !== "") rows[i] = indentation + (row.startsWith(own) ? row.slice(own.length) : row);
    }
    return rows.join(this.output.lineEnd);
  }
}
