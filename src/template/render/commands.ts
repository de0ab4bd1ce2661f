/** A CMD: a template whose own text, and nothing else, is split into commands and arguments. */
import { isLineEnd, isOneOf, isSpace } from "../../base/ascii.js";
import type { Input } from "../../base/input.js";
import { containsAny, indexOfAny, toBytes } from "../../base/text.js";
import { findScript, isShell } from "../../formats/shell.js";
import { labelOf } from "../evaluate/expander.js";
import type { Placeholder } from "../syntax/nodes.js";
import type { TagSyntax } from "../syntax/parser.js";
import { argsSyntax } from "../tags/args.js";
import { allTags } from "../tags/table.js";
import type { RenderContext } from "./context.js";
import { Emitter } from "./emitter.js";
import type { Template } from "./template.js";
import { renderWith } from "./text.js";
import { endsInWords, splitWords, WordSplitter } from "./words.js";

const MISPLACED_WORDS = "a placeholder with the words filter must be a whole argument";
const MISPLACED_ARGS = "${@args} must be a word of its own, with no quotes, after the program";
const NO_SHELL =
  "there is no shell to read | > < ; or &; put it in quotes, or write sh -c '...' for a script";
const NOT_EXPANDED =
  "there is no shell to expand * ? [] {} ~ or $(), so the program gets this argument as it is; " +
  "write sh -c '...' for a script, or put the argument in quotes if that is meant";

export interface CommandLine {
  /** Never empty. */
  readonly args: string[];
  /** The first word as written, for messages. */
  readonly program: string;
  /** For each `${@args}`, how many of `args` stand before it. */
  readonly gaps: number[];
}

/** Errors go to the report. Those in the quoting and the shell's operators are usage errors. */
export function renderCommands(
  context: RenderContext,
  label: string,
  text: string,
  takesArgs: boolean,
): CommandLine[] {
  const splitter = new CommandSplitter();
  const emitter = new CommandEmitter(splitter, takesArgs);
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
  /** Where the arguments are that only a shell would expand. */
  readonly unexpanded: number[] = [];
  gaps: number[] = [];
  private values: UnquotedValue[] = [];
  private program = "";
  /** The current word's text outside quotes and placeholders, and where that starts. */
  private bare = "";
  private bareStart = 0;

  override space(byte: number): void {
    this.endWord();
    if (isLineEnd(byte)) this.endCommand();
  }

  override endWord(): void {
    // The first word of a `--main` may be a pattern.
    if (this.words.length > 0 && needsShell(this.bare)) this.unexpanded.push(this.bareStart);
    this.bare = "";
    super.endWord();
  }

  override addByte(byte: number): void {
    if (this.words.length === 0) this.program += String.fromCharCode(byte);
    super.addByte(byte);
  }

  /** The next bytes come from what is `written` so. */
  noteValue(written: string): void {
    if (this.words.length === 0) this.program += written;
  }

  noteUnquoted(offset: number, label: string): void {
    this.values.push({ argument: this.words.length, offset, label });
  }

  endCommand(): void {
    const { words, program, gaps } = this;
    if (words.length > 0) this.commands.push({ args: words, program, gaps });
    const shell = this.values.length === 0 ? -1 : words.findIndex((word) => isShell(word!));
    const script = shell < 0 ? -1 : findScript(words, shell);
    for (const value of this.values) {
      if (value.argument === script) this.inScripts.push(value);
    }
    this.words = [];
    this.gaps = [];
    this.values = [];
    this.program = "";
  }

  protected override checkBare(byte: number, offset: number): void {
    if (this.operatorOffset < 0 && isOneOf(byte, "|><;&")) this.operatorOffset = offset;
    if (!this.isActive) return;
    if (this.bare === "") this.bareStart = offset;
    // A `~` after a value or quotes does not start the word.
    if (this.bare === "" && this.isInWord) this.bare = "_";
    this.bare += String.fromCharCode(byte);
  }
}

class CommandEmitter extends Emitter {
  private readonly splitter: CommandSplitter;
  private readonly takesArgs: boolean;
  /** The `words` placeholder or `@args` that the next text must not join. */
  private lastSplit = -1;
  private joinedSplit = -1;

  constructor(splitter: CommandSplitter, takesArgs: boolean) {
    super();
    this.splitter = splitter;
    this.takesArgs = takesArgs;
  }

  override tags(): TagSyntax[] {
    if (!this.takesArgs) return allTags();
    return allTags().concat([argsSyntax((offset) => this.leaveGap(offset))]);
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
    if (template.document.input.matches(this.joinedSplit, "${@args"))
      template.error(this.joinedSplit, "usage", MISPLACED_ARGS);
    else if (this.joinedSplit >= 0)
      template.error(this.joinedSplit, "invalid-filter", MISPLACED_WORDS);
    for (const offset of splitter.unexpanded) template.warn(offset, "step", NOT_EXPANDED);
    for (const { offset, label } of splitter.inScripts) {
      const message =
        `${label} becomes part of a shell's script, which would run what its value holds; ` +
        "add the shell filter, or put the script in single quotes and let the shell expand it";
      template.warn(offset, "doubtful-placeholder", message);
    }
  }

  private leaveGap(offset: number): void {
    const { splitter } = this;
    this.follow(-1);
    if (splitter.isInWord || splitter.words.length === 0) this.joinedSplit = offset;
    splitter.gaps.push(splitter.words.length);
    this.lastSplit = offset;
  }

  /** Something that starts with this byte comes next. */
  private follow(byte: number): void {
    if (this.lastSplit >= 0 && !isSpace(byte)) this.joinedSplit = this.lastSplit;
    this.lastSplit = -1;
  }
}

/** An option, a setting or an address, such as `--hosts=*`, `*:80` or a URL, is no glob. */
function needsShell(bare: string): boolean {
  if (bare.includes("$(") || bare.includes("`") || bare === "~" || bare.startsWith("~/"))
    return true;
  if (bare.startsWith("-") || containsAny(bare, "=:")) return false;
  const hasList = bare.slice(indexOfAny(bare, "{"), bare.lastIndexOf("}") + 1).includes(",");
  const hasClass = bare.includes("[") && bare.indexOf("]") > bare.indexOf("[") + 1;
  // Without a dot or a slash, `ready?` and `[%s]` are more likely text than the names of files.
  return (
    bare.includes("*") || hasList || ((hasClass || bare.includes("?")) && containsAny(bare, "./"))
  );
}
