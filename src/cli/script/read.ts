/** Reads a script's lines into blocks, and reports all that is wrong whatever the variables are. */
import { EQUALS, HASH, isBlank, isSpace } from "../../base/ascii.js";
import { NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { byteAt, trimBlanks } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { plainParser } from "../../template/render/text.js";
import type { Expression } from "../../template/syntax/nodes.js";
import type { Parser } from "../../template/syntax/parser.js";
import { readTrigger } from "../../template/syntax/placeholder.js";
import { Comment } from "../../template/tags/comment.js";
import { For } from "../../template/tags/for.js";
import { Assignment } from "../../template/tags/set.js";
import { Statement } from "../../template/tags/statement.js";
import { Block, OptionLine, type ScriptNode } from "./nodes.js";
import { describeUnknown, optionNamedBy, readValue } from "./option-line.js";
import { scanLine } from "./scan.js";
import { checkDollars } from "./shell-habits.js";
import type { ScriptText } from "./text.js";

const KEYWORDS = ["if", "elif", "else", "for", "end", "set", "error"];

export function readNodes(script: ScriptText, report: Report): ScriptNode[] {
  const reader = new Reader(script, report);
  for (let offset = 0; offset < script.bytes.length && report.hasRoom();)
    offset = reader.readLine(offset);
  return reader.top;
}

function hasExists(expressions: Expression[]): boolean {
  return expressions.some(({ kind, operands }) => kind === "exists" || hasExists(operands));
}

class Reader {
  readonly top: ScriptNode[] = [];
  private readonly script: ScriptText;
  private readonly report: Report;
  private readonly parser: Parser;
  private readonly open: Block[] = [];
  private description = "";

  constructor(script: ScriptText, report: Report) {
    this.script = script;
    this.report = report;
    this.parser = plainParser(script.input);
  }

  /** Returns where the next line starts. */
  readLine(lineStart: number): number {
    const { script } = this;
    const start = this.skipBlanks(lineStart);
    const first = byteAt(script.bytes, start);
    if (first < 0 || first === HASH || isSpace(first)) {
      this.description = "";
      return first === HASH ? script.nextLineStart(start) : start + 1;
    }
    return script.input.matches(start, "${@") ? this.readTag(start) : this.readOption(start);
  }

  private readOption(start: number): number {
    const { script, report } = this;
    const { bytes } = script;
    const stop = script.input.matches(start, "--") ? EQUALS : -1;
    let end = start;
    while (end < bytes.length && !isSpace(bytes[end]!) && bytes[end]! !== stop) end++;
    const word = script.text.slice(start, end);
    const option = optionNamedBy(word);
    const valueStart = this.skipBlanks(byteAt(bytes, end) === EQUALS ? end + 1 : end);
    const scan = scanLine(script, this.parser, valueStart, option?.expands === "command");
    if (option === undefined) {
      script.error(start, describeUnknown(word), report);
      return scan.next;
    }
    const line = new OptionLine(start, option);
    if (!readValue(script, line, scan, report)) return scan.next;
    for (const block of this.open) block.options.add(option.name);
    this.add(line);
    return scan.next;
  }

  /** A wrong tag keeps its part in its block. The template parser reports it, from the outline. */
  private readTag(start: number): number {
    const { script, report } = this;
    const { input } = script;
    const scan = scanLine(script, this.parser, start, false);
    const node = readTrigger(this.parser, start, start);
    const keyword = input.text(start + 3, input.endOfName(start + 3));
    if (node instanceof Statement && node.end < scan.end) {
      const fix = "put the lines that it acts on below it";
      script.error(start, `a tag that starts a line must be alone on it; ${fix}`, report);
      return scan.next;
    }
    if (node instanceof Comment) {
      const text = trimBlanks(input.text(node.textStart, node.textEnd));
      this.description = trimBlanks(`${this.description} ${text}`);
      return scan.next;
    }
    if (!KEYWORDS.includes(keyword)) {
      const tags = `@${KEYWORDS.join(", @")} and @# with a space`;
      script.error(start, `the tags that can start a line are ${tags}`, report);
      return scan.next;
    }
    if (node instanceof Statement && keyword !== "error")
      checkDollars(script, scan.dollars, report, []);
    const block = this.blockFor(keyword, start);
    block.addTag(start, script.text.slice(start, scan.end));
    if (keyword !== "end") block.addBody();
    if (node instanceof Statement && hasExists(node.expressions)) block.asksDisk = true;
    if (node instanceof For) block.names = node.names;
    if (node instanceof Assignment) {
      block.names = [node.name];
      for (const outer of this.open.concat([block])) outer.setNames.push(node.name);
    }
    if (this.open.length <= NESTING_LIMIT) return scan.next;
    script.error(start, nestingMessage("blocks"), report);
    return script.bytes.length;
  }

  private blockFor(keyword: string, start: number): Block {
    const { open } = this;
    if (open.length > 0 && keyword === "end") return open.pop()!;
    if (open.length > 0 && (keyword === "elif" || keyword === "else"))
      return open[open.length - 1]!;
    const block = new Block(start, keyword);
    this.add(block);
    if (keyword === "if" || keyword === "for") open.push(block);
    return block;
  }

  private add(node: ScriptNode): void {
    const { open } = this;
    node.description = this.description;
    this.description = "";
    if (open.length === 0) {
      this.top.push(node);
    } else {
      const { bodies } = open[open.length - 1]!;
      bodies[bodies.length - 1]!.push(node);
    }
  }

  private skipBlanks(start: number): number {
    let offset = start;
    while (isBlank(byteAt(this.script.bytes, offset))) offset++;
    return offset;
  }
}
