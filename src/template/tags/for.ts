/** `@for` over a list, a range, the variables with a prefix, or JSON. */
import { isDigit } from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES, toBytes } from "../../base/text.js";
import { parseJson } from "../../formats/json.js";
import { calculate, describeOperand, valueOf } from "../evaluate/arithmetic.js";
import { JsonLoop, ListLoop, type Loop, PrefixLoop, RangeLoop } from "../evaluate/loop.js";
import { ExpressionReader, isArithmetic } from "../syntax/expression.js";
import { Expression, type Node } from "../syntax/nodes.js";
import { readQuoted, skipKeyword, textExpression } from "../syntax/operands.js";
import type { Parser, TagSyntax } from "../syntax/parser.js";
import { Statement, type TagHost } from "./statement.js";

const USAGE =
  "ITEM in LIST, POSITION, ITEM in LIST, I in FIRST..LAST or KEY, VALUE in PREFIX_*, " +
  'then perhaps json or split "text", and join "text"';

/** `wrong` stands in for a tag that was reported. */
type Source = "wrong" | "list" | "json" | "range" | "prefix";

export function forSyntax(): TagSyntax {
  return {
    keyword: "for",
    usage: USAGE,
    givesValue: false,
    read: (parser, start): Node => readFor(parser, start),
    standIn: (start): Node => new For(start),
  };
}

/** Its expressions start with what it goes through: one, or the two ends of a range. */
export class For extends Statement {
  source: Source = "wrong";
  readonly names: string[] = [];
  split: Expression | undefined = undefined;
  join: Expression | undefined = undefined;

  override run(host: TagHost): void {
    const { expander } = host;
    const { split, join } = this;
    const block = host.blocks.enter("for", this.source === "wrong" ? -1 : this.start);
    for (const name of this.names) expander.scope.loopNames.push(name);
    block.nameCount = this.names.length;
    if (!block.isOuterActive || this.source === "wrong") return;
    const divider = split === undefined ? toBytes(",") : valueOf(expander, split);
    const separator = join === undefined ? NO_BYTES : valueOf(expander, join);
    const loop = divider === undefined ? undefined : this.createLoop(host, divider);
    if (loop === undefined || separator === undefined || !loop.advance()) return;
    block.loop = loop;
    block.separator = separator;
    block.separatorHoldsValue = join !== undefined && join.word!.placeholders.length > 0;
    host.blocks.isActive = true;
    host.takeTurn(block);
  }

  private createLoop(host: TagHost, divider: Buffer): Loop | undefined {
    const { scope } = host.expander;
    const operand = this.expressions[0]!;
    if (this.source === "prefix") return new PrefixLoop(scope, this.names, operand.name);
    if (this.source === "range") return this.createRange(host);
    if (divider.length === 0)
      throw new Refusal("invalid-block", "split needs some text to split at");
    const value = valueOf(host.expander, operand);
    if (value === undefined) return undefined;
    if (this.source === "json") return this.createJsonLoop(host, value);
    return new ListLoop(scope, this.names, value, divider);
  }

  private createRange(host: TagHost): Loop | undefined {
    const first = calculate(host.expander, this.expressions[0]!);
    const count = calculate(host.expander, this.expressions[1]!) - first + 1;
    if (Number.isNaN(count)) return undefined;
    host.expectTurns(count);
    return new RangeLoop(host.expander.scope, this.names, first, count);
  }

  private createJsonLoop(host: TagHost, value: Buffer): Loop | undefined {
    const { scope, listener } = host.expander;
    const subject = describeOperand(this.expressions[0]!);
    try {
      const root = parseJson(value, "json");
      if (root.kind === "array" || (root.kind === "object" && this.names.length === 2))
        return new JsonLoop(scope, this.names, value, root);
      const problem = root.isScalar()
        ? "it is no JSON array or object"
        : "it is a JSON object, which takes KEY, VALUE before the in";
      listener.error(this.start, "invalid-value", `${subject}: ${problem}`);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      listener.error(this.start, error.kind, `${subject}: ${error.message}`);
    }
    return undefined;
  }
}

function readFor(parser: Parser, start: number): For {
  const tag = new For(start);
  parser.isInOperand = parser.syntax.undefinedMode === "ignore";
  do {
    parser.skipBlanks();
    tag.names.push(parser.readIdentifier());
    parser.skipBlanks();
  } while (tag.names.length < 2 && parser.skipSymbol(","));
  if (tag.names.includes("") || !skipKeyword(parser, "in")) throw parser.malformed("");
  if (tag.names.length < 2 || !readPrefix(parser, tag)) readSource(parser, tag);
  for (;;) {
    const takesFormat = tag.source === "list" && tag.split === undefined;
    if (takesFormat && skipKeyword(parser, "json")) tag.source = "json";
    else if (takesFormat && skipKeyword(parser, "split")) tag.split = readOption(parser, tag);
    else if (tag.join === undefined && skipKeyword(parser, "join"))
      tag.join = readOption(parser, tag);
    else return tag;
  }
}

/** The star of `I, X in N*2..9` is no prefix's, which only the closer or `join` can follow. */
function readPrefix(parser: Parser, tag: For): boolean {
  const start = parser.offset;
  const prefix = new Expression("prefix", tag.start, []);
  prefix.name = parser.readIdentifier();
  const hasStar = parser.skip("*");
  parser.skipBlanks();
  if (!hasStar || !(parser.seesCloser() || parser.sees("join"))) {
    parser.offset = start;
    return false;
  }
  tag.source = "prefix";
  tag.expressions.push(prefix);
  return true;
}

function readSource(parser: Parser, tag: For): void {
  const reader = new ExpressionReader(parser, tag.start);
  const isNumber = isDigit(parser.peek());
  const first = reader.readValue();
  tag.expressions.push(first);
  parser.skipBlanks();
  tag.source = parser.skipSymbol("..") ? "range" : "list";
  if (tag.source === "range") tag.expressions.push(reader.readValue());
  else if (isNumber || isArithmetic(first)) throw parser.malformed("");
}

function readOption(parser: Parser, tag: For): Expression {
  const text = textExpression(readQuoted(parser), tag.start);
  tag.expressions.push(text);
  return text;
}
