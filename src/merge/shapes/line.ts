/** A setting or a header as a merge sees it, and the questions about its text that shapes share. */
import { BACKSLASH, isBlank, isNamePart, isOneOf, TAB } from "../../base/ascii.js";
import { byteAt, codeAt, containsAny, trimBlanks, wordsOf } from "../../base/text.js";
import { type LineDialect, skipGap, Statement } from "../../formats/key-lines.js";

const TAB_WIDTH = 8;

export class Line extends Statement {
  /** Without the blanks around it, and without the lines that a shape joins to it. */
  text = "";
  column = 0;
  /** The same for every spelling of a key. */
  key = "";
  /** The section that it is in, or starts. "" is the top level. */
  section = "";
  /** Tells apart the blocks of a file, and the places where one section is opened again. */
  part = 0;
  /** Whether the lines joined to it must move when its indentation changes. */
  isContinued = false;
  /** Whether a variable gives its last characters, which then say nothing about the file's syntax. */
  endsInValue = false;
  /** Where the next line starts if some readers take it as the rest of this one, or -1. */
  doubtfulNext = -1;

  /** The lines with `=` that were joined to it inside brackets. A template may set each alone. */
  inner: Line[] | undefined = undefined;

  private readonly bytes: Buffer;

  constructor(bytes: Buffer, start: number, dialect: LineDialect) {
    super(bytes, start, dialect);
    this.bytes = bytes;
  }

  /** Takes in all lines up to `last`. */
  extendTo(last: Line): void {
    this.end = last.end;
    this.next = last.next;
    this.isOpen = last.isOpen;
  }

  /** All after the key and its separator. */
  value(): string {
    const { bytes } = this;
    let start = skipGap(bytes, this.nameEnd);
    if (isOneOf(byteAt(bytes, start), "=:")) start = skipGap(bytes, start + 1);
    return this.text.slice(start - this.textStart);
  }

  /** Whether the line itself shows that its value is not complete. */
  goesOn(): boolean {
    return !this.endsInValue && (this.value() === "" || this.text.endsWith(","));
  }

  /** Whether it is YAML's `key: |` or `key: >-`, whose value is the lines under it. */
  startsText(): boolean {
    return this.separator() === ":" && isListed(syntaxOf(this.value()), " | |- |+ > >- >+ ");
  }

  /** Whether it is a shell's line that does more than set its key: `A=1; export A`, `export A=1 B=2`. */
  doesMore(): boolean {
    const rest = wordsOf(syntaxOf(this.value())).slice(1).join(" ");
    if (this.nameStart > this.textStart) return beforeEquals(rest) !== "";
    return rest.startsWith("export ") && this.text.includes(";");
  }

  /** The first character after the key that is no blank, or "". */
  separator(): string {
    return this.text.charAt(skipGap(this.bytes, this.nameEnd) - this.textStart);
  }
}

/** All but blank lines and comments. `valueEnds` has the offsets at which variables' values end. @hot */
export function readLines(bytes: Buffer, dialect: LineDialect, valueEnds: Set<number>): Line[] {
  const lines: Line[] = [];
  for (let start = 0; start < bytes.length;) {
    const line = new Line(bytes, start, dialect);
    start = line.next;
    if (line.kind === "blank" || line.kind === "comment") continue;
    let end = line.end;
    while (isBlank(bytes[end - 1]!)) end--;
    line.text = bytes.toString("latin1", line.textStart, end);
    line.endsInValue = valueEnds.has(line.end);
    for (let i = line.start; i < line.textStart; i++)
      line.column += bytes[i]! === TAB ? TAB_WIDTH - (line.column % TAB_WIDTH) : 1;
    lines.push(line);
  }
  return lines;
}

/** The text before `=` and the blanks there, if the text looks like `key = …`. Else "". */
export function beforeEquals(text: string): string {
  const equals = text.indexOf("=");
  if (equals <= 0 || text.startsWith("==", equals)) return "";
  const words = text.slice(0, equals);
  const isName = isNamePart(words.charCodeAt(0)) || words.charCodeAt(0) >= 0x80;
  if (!isName || containsAny(words, "\"',(?<>#;{\n\r")) return "";
  return words.includes("://") || words.includes(" -") || balance(words, "[", "]") !== 0
    ? ""
    : words;
}

/** The text with blanks in the place of what its quotes hold. A quote that is not closed is text. */
export function outsideQuotes(text: string): string {
  if (!text.includes('"') && !text.includes("'")) return text;
  let result = "";
  let copied = 0;
  for (let i = 0; i < text.length; i++) {
    const quote = text.charCodeAt(i);
    if (quote === BACKSLASH) i++;
    if (!isOneOf(quote, "\"'")) continue;
    let end = i + 1;
    while (end < text.length && text.charCodeAt(end) !== quote)
      end += text.charCodeAt(end) === BACKSLASH ? 2 : 1;
    if (end >= text.length) continue;
    result += text.slice(copied, i + 1) + " ".repeat(end - i - 1);
    copied = end;
    i = end;
  }
  return result + text.slice(copied);
}

/** What is left of a line without its quoted text and its comment. */
export function syntaxOf(text: string): string {
  if (!text.includes("#") && !text.includes("/")) return outsideQuotes(text);
  let syntax = ` ${outsideQuotes(text)}`;
  for (const mark of [" #", "\t#", ";#", " //", "\t//", " /*"]) {
    const start = syntax.indexOf(mark);
    if (start >= 0) syntax = syntax.slice(0, start + 1);
  }
  return trimBlanks(syntax);
}

export function count(text: string, characters: string): number {
  let found = 0;
  for (let i = 0; i < text.length; i++) {
    if (isOneOf(text.charCodeAt(i), characters)) found++;
  }
  return found;
}

export function balance(text: string, openers: string, closers: string): number {
  return count(text, openers) - count(text, closers);
}

export function endsInOneOf(text: string, characters: string): boolean {
  return isOneOf(codeAt(text, text.length - 1), characters);
}

export function singleSpaced(text: string): string {
  return wordsOf(text).join(" ");
}

/** `list` has a blank before and after each word. */
export function isListed(word: string, list: string): boolean {
  return list.includes(` ${word} `);
}
