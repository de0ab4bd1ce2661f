/** As much of the shell as it takes to see which programs `sh -c SCRIPT` would run. */
import { nameOf } from "../base/paths.js";
import { containsAny, indexOfAny, parseDigits } from "../base/text.js";

const SHELLS = " sh ash bash rbash dash hush ksh mksh yash zsh ";
/** Words that are no program, and after which one may still come. */
const KEYWORDS = " if then else elif fi while until do done esac { } ! ";
const DEEPEST = 50;

export function isShell(program: string): boolean {
  return SHELLS.includes(` ${nameOf(program)} `);
}

/** Which word is the script of the shell at `shell`, as in `bash -o pipefail -ec SCRIPT`, or -1. */
export function findScript(words: string[], shell: number): number {
  let hasScript = false;
  let index = shell + 1;
  for (; index < words.length; index++) {
    const word = words[index]!;
    // A script may itself start with a dash, if a value put it there.
    if ((!word.startsWith("-") && !word.startsWith("+")) || word.includes(" ")) break;
    if (word === "--rcfile" || word === "--init-file") index++;
    if (word.startsWith("--")) continue;
    if (word.includes("c")) hasScript = true;
    // Each `o` or `O` takes a word, as in `-O extglob`.
    index += word.toLowerCase().split("o").length - 1;
  }
  return hasScript && index < words.length ? index : -1;
}

/**
 * The words of each simple command, without quotes, redirections, keywords, or the assignments in
 * front. A command in `$(...)` counts too. Nothing is expanded.
 */
export function commandsOfScript(script: string): string[][] {
  const reader = new ScriptReader(script);
  reader.readList("", 0);
  return reader.commands;
}

class ScriptReader {
  readonly commands: string[][] = [];
  private readonly script: string;
  private at = 0;
  /** The words that end the here-documents which start on the next line. */
  private documentEnds: string[] = [];

  constructor(script: string) {
    this.script = script;
  }

  /** Reads up to and past `closer`, which is `)`, a backtick, or "" for the script's end. */
  readList(closer: string, depth: number): void {
    let words: string[] = [];
    while (this.at < this.script.length) {
      const character = this.peek(0);
      if (this.skip(" ") || this.skip("\t") || this.skip("\r") || this.skip("\\\n")) continue;
      if (character === "#") {
        this.at += indexOfAny(this.script.slice(this.at), "\n");
      } else if ("<>".includes(character) || (character === "&" && this.peek(1) === ">")) {
        this.readRedirection(closer, depth);
      } else if (character === closer || ";&|()\n".includes(character)) {
        this.at++;
        if (character === closer) break;
        if (words.length > 0) this.commands.push(words);
        words = [];
        if (character === "\n") this.skipDocuments();
        if (character === "(") this.readInner(")", depth);
      } else {
        const word = this.readWord(closer, depth);
        const isDescriptor = parseDigits(word, 10) >= 0 && containsAny(this.peek(0), "<>");
        const isPrefix = word.includes("=") || KEYWORDS.includes(` ${word} `);
        if (!isDescriptor && (words.length > 0 || !isPrefix)) words.push(word);
      }
    }
    if (words.length > 0) this.commands.push(words);
  }

  private readInner(closer: string, depth: number): void {
    if (depth < DEEPEST) this.readList(closer, depth + 1);
  }

  private readRedirection(closer: string, depth: number): void {
    const start = this.at;
    this.at++;
    while (containsAny(this.peek(0), "<>&|")) this.at++;
    const isDocument = this.script.slice(start, this.at) === "<<";
    if (isDocument) this.skip("-");
    if (this.skip("(")) {
      this.readInner(")", depth);
      return;
    }
    while (containsAny(this.peek(0), " \t")) this.at++;
    const target = this.readWord(closer, depth);
    if (isDocument) this.documentEnds.push(target);
  }

  private readWord(closer: string, depth: number): string {
    let word = "";
    let isQuoted = false;
    let braces = 0;
    while (this.at < this.script.length) {
      const character = this.peek(0);
      const isBare = !isQuoted && braces === 0;
      if (isBare && (character === closer || " \t\r\n;&|()<>".includes(character))) break;
      this.at++;
      if (character === "\\") {
        if (this.peek(0) !== "\n") word += this.peek(0);
        this.at++;
      } else if (character === '"') {
        isQuoted = !isQuoted;
      } else if (character === "'" && !isQuoted) {
        const rest = this.script.slice(this.at);
        const text = rest.slice(0, indexOfAny(rest, "'"));
        // The shell refuses a quote that is never closed, and runs nothing.
        word += text === rest ? `'${text}` : text;
        this.at += text.length + 1;
      } else if (character === "`" || (character === "$" && this.skip("("))) {
        this.readInner(character === "`" ? "`" : ")", depth);
        word += "$()";
      } else {
        if (character === "$" && this.peek(0) === "{") braces++;
        if (character === "}" && braces > 0) braces--;
        word += character;
      }
    }
    return word;
  }

  private skipDocuments(): void {
    for (const end of this.documentEnds) {
      for (const line of this.script.slice(this.at).split("\n")) {
        this.at += line.length + 1;
        if (line.split("\t").join("") === end) break;
      }
    }
    this.documentEnds = [];
  }

  /** "" past the end. */
  private peek(offset: number): string {
    return this.script.slice(this.at + offset, this.at + offset + 1);
  }

  private skip(text: string): boolean {
    const isThere = this.script.slice(this.at, this.at + text.length) === text;
    if (isThere) this.at += text.length;
    return isThere;
  }
}
