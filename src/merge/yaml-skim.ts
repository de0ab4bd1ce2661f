/**
 * Spares the yaml package the entries that a merge leaves alone, which are nearly all of a large file.
 * An entry is passed over only if it is written in the plain style that is checked here. It is then
 * blanked out at its own length, so no position moves. The package reads all the rest.
 */
import {
  BACKSLASH,
  COLON,
  COMMA,
  DOUBLE_QUOTE,
  HASH,
  isBlank,
  isLineEnd,
  isOneOf,
  LEFT_BRACE,
  LEFT_BRACKET,
  MINUS,
  SINGLE_QUOTE,
  SPACE,
} from "../base/ascii.js";
import { byteAt } from "../base/text.js";
import { endOfLine, pastLineEnd } from "../formats/key-lines.js";
import { type YamlDocument, YamlNode } from "../formats/yaml.js";
import { firstStepOf } from "./key-paths.js";
import { findLoneCr, readYamlBytes } from "./yaml-nodes.js";

/** In the place of an offset: the text is in a style that only the package can judge. */
const UNSURE = -1;
const DEEPEST = 32;
const LONGEST_KEY = 1000;

/** An entry whose key is not in `names` comes back as a scalar that holds the entry's own text. */
export async function skimYaml(bytes: Buffer, names: Set<string>): Promise<YamlDocument> {
  if (findLoneCr(bytes) < 0) {
    const skimmer = new Skimmer(bytes);
    const document = await readYamlBytes(skimmer.shorten(names));
    if (document.faults.length === 0 && skimmer.restore(document.root)) return document;
  }
  return await readYamlBytes(bytes);
}

/** @hot */
class Skimmer {
  private readonly bytes: Buffer;
  private readonly shortened: Buffer;
  /** The runs of entries that were passed over, by the offset of the one key that is left of each. */
  private readonly runs = new Map<number, YamlNode[]>();
  /** The indentation of the line that `nextLine` found, or -1 at the end. */
  private column = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.shortened = Buffer.concat([bytes]);
  }

  shorten(names: Set<string>): Buffer {
    const { bytes } = this;
    let run: YamlNode[] = [];
    let runColumn = -1;
    let blankFrom = 0;
    let start = this.firstText(0);
    while (start < bytes.length) {
      const { column } = this;
      const colon = this.pastKey(start);
      let end = colon === UNSURE ? UNSURE : this.skipValue(colon, column, false, 0);
      if (end !== UNSURE && this.nextLine(end) >= 0 && this.column > column) end = UNSURE;
      const name =
        end === UNSURE || isOneOf(bytes[start]!, "\"'<") ? "" : this.text(start, colon - 1);
      const isPassed = name !== "" && !names.has(firstStepOf(name));
      if (!isPassed || column !== runColumn) {
        this.blankOut(blankFrom, start - column);
        run = [];
        runColumn = isPassed ? column : -1;
        blankFrom = colon;
        if (isPassed) this.runs.set(start, run);
      }
      if (isPassed) {
        const entry = new YamlNode(colon, end);
        entry.style = "quoted";
        entry.text = this.text(colon, end);
        entry.key = new YamlNode(start, colon - 1);
        entry.key.text = name;
        run.push(entry);
        start = this.nextLine(end);
        continue;
      }
      if (this.startsMapping(start, colon, column)) end = endOfLine(bytes, start);
      const next = end === UNSURE ? this.skipIndented(start, column) : this.nextLine(end);
      blankFrom = end === UNSURE ? next : pastLineEnd(bytes, end);
      start = next;
    }
    this.blankOut(blankFrom, bytes.length);
    return this.shortened;
  }

  /** Puts the entries back. Returns false unless the package has seen each run as a key of a mapping. */
  restore(node: YamlNode): boolean {
    if (node.kind === "map" && node.style === "block") {
      const members = node.children.splice(0, node.children.length);
      for (const member of members) {
        const { start } = member.key!;
        const run = member.isEmpty() ? this.runs.get(start) : undefined;
        if (run === undefined) {
          this.restore(member!);
          node.children.push(member!);
        } else {
          this.runs.delete(start);
          for (const entry of run) node.children.push(entry!);
        }
      }
      node.end = node.children[node.children.length - 1]!.end;
    }
    return this.runs.size === 0;
  }

  /** Makes one comment of the text, which ends at a line's start or at the end of the file. */
  private blankOut(from: number, to: number): void {
    const { shortened } = this;
    let end = to;
    while (end > from && isLineEnd(shortened[end - 1]!)) end--;
    const hash = from === 0 || isLineEnd(this.at(from - 1)) ? from : from + 1;
    for (let i = from; i < end; i++) shortened[i] = i === hash ? HASH : SPACE;
  }

  /** Whether the keys of a block mapping follow this line, which is `key:` or `---`. */
  private startsMapping(start: number, colon: number, column: number): boolean {
    const isMarker = column === 0 && this.text(start, start + 3) === "---";
    const after = isMarker ? start + 3 : colon;
    if (after === UNSURE || !this.isLineOver(after)) return false;
    const next = this.nextLine(after);
    return (isMarker || this.column > column) && this.pastKey(next) !== UNSURE;
  }

  /** The next line that does not belong to the entry at `start`, going by indentation alone. */
  private skipIndented(start: number, column: number): number {
    let next = this.nextLine(start);
    while (this.column > column || (this.column === column && this.isDash(next)))
      next = this.nextLine(next);
    return next;
  }

  /** The end of the last line of the value after a colon or dash, whose line is indented by `column`. */
  private skipValue(after: number, column: number, inList: boolean, depth: number): number {
    if (this.isLineOver(after)) {
      const next = this.nextLine(after);
      const isBelow =
        this.column > column || (this.column === column && !inList && this.isDash(next));
      return isBelow ? this.skipCollection(next, this.column, depth) : endOfLine(this.bytes, after);
    }
    const start = this.skipSpaces(after);
    if (inList && (this.isDash(start) || this.pastKey(start) !== UNSURE))
      return this.skipCollection(start, column + 1 + start - after, depth);
    if (isOneOf(this.at(start), "|>")) return this.skipBlockScalar(start, column);
    const end = this.skipInline(start, false, depth);
    return end !== UNSURE && this.isLineOver(end) ? endOfLine(this.bytes, end) : UNSURE;
  }

  private skipCollection(first: number, column: number, depth: number): number {
    const isList = this.isDash(first);
    for (let start = first; depth < DEEPEST;) {
      const after = isList ? start + 1 : this.pastKey(start);
      const end = after === UNSURE ? UNSURE : this.skipValue(after, column, isList, depth + 1);
      if (end === UNSURE) break;
      start = this.nextLine(end);
      if (this.column > column) break;
      if (this.column < column || (isList && !this.isDash(start))) return end;
    }
    return UNSURE;
  }

  private skipBlockScalar(start: number, column: number): number {
    const { bytes } = this;
    if (!this.isLineOver(start + (this.at(start + 1) === MINUS ? 2 : 1))) return UNSURE;
    let indentation = -1;
    let last = UNSURE;
    for (let end = endOfLine(bytes, start); end < bytes.length;) {
      const lineStart = pastLineEnd(bytes, end);
      const text = this.skipSpaces(lineStart);
      end = endOfLine(bytes, text);
      if (end === lineStart) continue;
      if (end === text || isBlank(this.at(text))) return UNSURE;
      if (text - lineStart <= column) break;
      if (indentation < 0) indentation = text - lineStart;
      if (text - lineStart < indentation) return UNSURE;
      last = end;
    }
    // At the end of the file, its text depends on whether a line end is added.
    return last === bytes.length ? UNSURE : last;
  }

  /** Past the colon of a key. */
  private pastKey(start: number): number {
    const end = this.skipScalar(start, false);
    const isKey = end !== UNSURE && end - start < LONGEST_KEY && this.at(end) === COLON;
    return isKey && this.at(end + 1) <= SPACE ? end + 1 : UNSURE;
  }

  /** A scalar, list or mapping that ends on its line. */
  private skipInline(start: number, inFlow: boolean, depth: number): number {
    const opener = this.at(start);
    if (opener !== LEFT_BRACKET && opener !== LEFT_BRACE) return this.skipScalar(start, inFlow);
    const closer = opener + 2;
    let index = this.skipSpaces(start + 1);
    while (this.at(index) !== closer) {
      if (opener === LEFT_BRACE) {
        index = this.skipScalar(index, true);
        if (this.at(index) !== COLON || this.at(index + 1) !== SPACE) return UNSURE;
        index = this.skipSpaces(index + 1);
      }
      index = depth < DEEPEST ? this.skipInline(index, true, depth + 1) : UNSURE;
      if (index === UNSURE) return UNSURE;
      index = this.skipSpaces(index);
      if (this.at(index) === COMMA) index = this.skipSpaces(index + 1);
      else if (this.at(index) !== closer) return UNSURE;
    }
    return index + 1;
  }

  private skipScalar(start: number, inFlow: boolean): number {
    const first = this.at(start);
    if (first === DOUBLE_QUOTE || first === SINGLE_QUOTE) return this.skipQuoted(start, first);
    const second = this.at(start + 1);
    const isSigned =
      first === MINUS &&
      second > SPACE &&
      !isOneOf(second, ",[]{}") &&
      this.text(start, start + 3) !== "---";
    if (!isSigned && isOneOf(first, "-?:,[]{}#&*!|>%@`\xef")) return UNSURE;
    if (this.text(start, start + 3) === "...") return UNSURE;
    let end = UNSURE;
    for (let i = start; this.at(i) >= SPACE; i++) {
      const byte = this.at(i);
      if (byte === HASH && this.at(i - 1) === SPACE) break;
      if (
        byte === COLON &&
        (this.at(i + 1) <= SPACE || (inFlow && isOneOf(this.at(i + 1), ",[]{}")))
      )
        break;
      if (inFlow && isOneOf(byte, ",[]{}")) break;
      if (byte !== SPACE) end = i + 1;
    }
    return end;
  }

  private skipQuoted(start: number, quote: number): number {
    for (let i = start + 1; this.at(i) >= SPACE; i++) {
      const byte = this.at(i);
      if (byte === BACKSLASH && quote === DOUBLE_QUOTE) {
        i++;
        if (!isOneOf(this.at(i), '"\\/nrt')) break;
      } else if (byte === quote) {
        if (quote === DOUBLE_QUOTE || this.at(i + 1) !== quote) return i + 1;
        i++;
      }
    }
    return UNSURE;
  }

  /** Where the text of the next line starts that is neither blank nor a comment. */
  private nextLine(index: number): number {
    return this.firstText(pastLineEnd(this.bytes, endOfLine(this.bytes, index)));
  }

  private firstText(from: number): number {
    const { bytes } = this;
    for (let start = from; start < bytes.length;) {
      const text = this.skipSpaces(start);
      this.column = text - start;
      if (text < bytes.length && bytes[text]! !== HASH && !isLineEnd(bytes[text]!)) return text;
      start = pastLineEnd(bytes, endOfLine(bytes, text));
    }
    this.column = -1;
    return bytes.length;
  }

  private isLineOver(index: number): boolean {
    const next = this.skipSpaces(index);
    return (
      this.at(next) < 0 || isLineEnd(this.at(next)) || (this.at(next) === HASH && next > index)
    );
  }

  private isDash(index: number): boolean {
    return this.at(index) === MINUS && this.at(index + 1) <= SPACE;
  }

  private skipSpaces(start: number): number {
    let index = start;
    while (this.at(index) === SPACE) index++;
    return index;
  }

  private at(index: number): number {
    return byteAt(this.bytes, index);
  }

  private text(start: number, end: number): string {
    return this.bytes.toString("latin1", start, Math.min(end, this.bytes.length));
  }
}
