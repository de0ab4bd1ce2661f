/** A CMD: a template whose own text, and nothing else, is split into commands and arguments. */
import { isLineEnd, isOneOf, isSpace } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { nameOf } from "../../base/paths.js";
import { toBytes } from "../../base/text.js";
import { labelOf } from "../evaluate/expander.js";
import type { Placeholder } from "../syntax/nodes.js";
import type { RenderContext } from "./context.js";
import { Emitter } from "./emitter.js";
import type { Template } from "./template.js";
import { renderWith } from "./text.js";
import { endsInWords, splitWords, WordSplitter } from "./words.js";

const SHELLS = " sh ash bash dash ksh mksh zsh ";
const MISPLACED_WORDS = "a placeholder with the words filter must be a whole argument";
const NO_SHELL =
  "there is no shell to read | > < ; or &; put it in quotes, or write sh -c '...' for a script";

export interface CommandLine {
  /** Never empty. */
  readonly args: string[];
  /** The first word as written, for messages. */
  readonly program: string;
  /** Whether a placeholder had a part in the first word. */
  readonly isProgramComputed: boolean;
}

/** Errors go to the report. Those in the quoting and the shell's operators are usage errors. */
export function renderCommands(context: RenderContext, label: string, text: string): CommandLine[] {
  const splitter = new CommandSplitter();
  const emitter = new CommandEmitter(splitter);
  return renderWith(emitter, context, label, text) ? splitter.commands : [];
}

/** A value that a shell would read as code, were its argument a script. */
interface UnquotedValue {
  readonly argument: number;
  readonly offset: number;
  readonly label: string;
}

class CommandSplitter extends WordSplitter {
  readonly commands: CommandLine[] = [];
  /** The values that went into a shell's script. */
  readonly inScripts: UnquotedValue[] = [];
  /** Where the first of a shell's operators is, or -1. */
  operatorOffset = -1;
  private values: UnquotedValue[] = [];
  private program = "";
  private isProgramComputed = false;

  override space(byte: number): void {
    this.endWord();
    if (isLineEnd(byte)) this.endCommand();
  }

  override addByte(byte: number): void {
    if (this.words.length === 0) this.program += String.fromCharCode(byte);
    super.addByte(byte);
  }

  /** The next bytes come from what is `written` so. */
  noteValue(written: string): void {
    if (this.words.length > 0) return;
    this.program += written;
    this.isProgramComputed = true;
  }

  noteUnquoted(offset: number, label: string): void {
    this.values.push({ argument: this.words.length, offset, label });
  }

  endCommand(): void {
    const { words, program, isProgramComputed } = this;
    if (words.length > 0) this.commands.push({ args: words, program, isProgramComputed });
    const script = this.values.length === 0 ? -1 : findScript(words);
    for (const value of this.values) {
      if (value.argument === script) this.inScripts.push(value);
    }
    this.words = [];
    this.values = [];
    this.program = "";
    this.isProgramComputed = false;
  }

  protected override checkBare(byte: number, offset: number): void {
    if (this.operatorOffset < 0 && isOneOf(byte, "|><;&")) this.operatorOffset = offset;
  }
}

class CommandEmitter extends Emitter {
  private readonly splitter: CommandSplitter;
  /** The `words` placeholder that the next text must not join. */
  private lastSplit = -1;
  private joinedSplit = -1;

  constructor(splitter: CommandSplitter) {
    super();
    this.splitter = splitter;
  }

  text(input: Input, start: number, end: number, isActive: boolean): number {
    if (isActive) this.follow(input.at(start));
    this.splitter.isActive = isActive;
    return this.splitter.read(input, start, end);
  }

  value(template: Template, placeholder: Placeholder, bytes: Buffer): void {
    const { splitter } = this;
    const { start, filters } = placeholder;
    const written = template.document.input.text(start, placeholder.end);
    this.follow(-1);
    if (bytes.includes(0)) {
      const message = `${labelOf(placeholder)}: it holds a NUL, which no argument can`;
      template.error(start, "invalid-value", message);
    }
    if (this.splits(placeholder)) {
      for (const word of splitWords(template, placeholder, bytes)) {
        splitter.noteValue(written);
        splitter.noteUnquoted(start, labelOf(placeholder));
        splitter.add(toBytes(word));
        splitter.endWord();
      }
      this.lastSplit = start;
      return;
    }
    const isQuoted = filters.length > 0 && filters[filters.length - 1]!.filter.name === "shell";
    if (!isQuoted && placeholder.formula === undefined)
      splitter.noteUnquoted(start, labelOf(placeholder));
    splitter.noteValue(written);
    splitter.add(bytes);
  }

  /** It stands in a tag, so of its characters only white space has a meaning. */
  literal(bytes: Buffer): void {
    const { splitter } = this;
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i]!;
      this.follow(byte);
      if (isSpace(byte) && !splitter.isInQuotes()) splitter.space(byte);
      else splitter.addByte(byte);
    }
  }

  separator(_template: Template, offset: number, bytes: Buffer): void {
    this.follow(-1);
    this.splitter.noteValue("...");
    this.splitter.noteUnquoted(offset, "the text of join");
    this.splitter.add(bytes);
  }

  override splits(placeholder: Placeholder): boolean {
    return endsInWords(placeholder) && !this.splitter.isInWord && !this.splitter.isInQuotes();
  }

  override expectsBareNames(): boolean {
    return this.splitter.isInQuotes();
  }

  override finish(template: Template): void {
    const { splitter } = this;
    splitter.endWord();
    splitter.endCommand();
    if (splitter.operatorOffset >= 0) template.error(splitter.operatorOffset, "usage", NO_SHELL);
    if (splitter.isInQuotes())
      template.error(splitter.quoteStart, "usage", "this quote is not closed");
    if (this.joinedSplit >= 0) template.error(this.joinedSplit, "invalid-filter", MISPLACED_WORDS);
    for (const { offset, label } of splitter.inScripts) {
      const message =
        `${label} becomes part of a shell's script, which would run what its value holds; ` +
        "add the shell filter, or put the script in single quotes and let the shell expand it";
      template.warn(offset, "doubtful-placeholder", message);
    }
  }

  /** Something that starts with this byte comes next. */
  private follow(byte: number): void {
    if (this.lastSplit >= 0 && !isSpace(byte)) this.joinedSplit = this.lastSplit;
    this.lastSplit = -1;
  }
}

/** Which argument is the script of `sh -c`, as in `env A=1 /bin/bash -o pipefail -ec SCRIPT`, or -1. */
function findScript(args: string[]): number {
  let index = args.findIndex((word) => SHELLS.includes(` ${nameOf(word!)} `)) + 1;
  let hasScript = false;
  for (; index > 0 && index < args.length; index++) {
    const word = args[index]!;
    if (!word.startsWith("-") && !word.startsWith("+")) return hasScript ? index : -1;
    if (word.startsWith("--")) continue;
    // What follows -c may itself start with a dash, if a value put it there.
    if (word.includes(" ")) return hasScript ? index : -1;
    if (word.includes("c")) hasScript = true;
    if (word.endsWith("o") || word.endsWith("O")) index++;
  }
  return -1;
}
