/** `@if`, `@elif` and `@else`. */
import { Refusal } from "../../base/refusal.js";
import { CONNECTIVE_IS_TEXT } from "../syntax/comparand.js";
import { ExpressionReader } from "../syntax/expression.js";
import { Expression, type Node } from "../syntax/nodes.js";
import { expectWord, unquotedText } from "../syntax/operands.js";
import { Malformed, type Parser, type TagSyntax } from "../syntax/parser.js";
import type { Block } from "./blocks.js";
import { Statement, type TagHost, TAKES_NOTHING } from "./statement.js";

const USAGE =
  'a condition, such as NAME, not NAME, NAME == word, N > 1, exists "path" or A and (B or C)';

export function branchSyntax(keyword: string): TagSyntax {
  return {
    keyword,
    usage: keyword === "else" ? TAKES_NOTHING : USAGE,
    givesValue: false,
    read: (parser, start): Node => {
      const branch = new Branch(start, keyword, true);
      if (keyword !== "else") branch.expressions.push(readCondition(parser, start));
      return branch;
    },
    standIn: (start): Node => new Branch(start, keyword, false),
  };
}

export class Branch extends Statement {
  private readonly keyword: string;
  private readonly isValid: boolean;

  constructor(start: number, keyword: string, isValid: boolean) {
    super(start);
    this.keyword = keyword;
    this.isValid = isValid;
  }

  /** A condition that fails with an error takes no branch, so that it causes no further errors. */
  override run(host: TagHost): void {
    const { blocks } = host;
    const block =
      this.keyword === "if"
        ? blocks.enter("if", this.isValid ? this.start : -1)
        : this.follow(host);
    blocks.isActive = false;
    if (!block.isUndecided) return;
    block.isUndecided = false;
    if (!this.isValid) return;
    const truth = this.keyword === "else" ? "true" : host.judge().decide(this.expressions[0]!);
    blocks.isActive = truth === "true";
    block.isUndecided = truth === "false";
    if (truth !== "failed")
      host.expander.listener.decided(this.start, this.keyword, blocks.isActive);
  }

  private follow(host: TagHost): Block {
    const { keyword } = this;
    const block = host.blocks.innermost(keyword);
    if (block.keyword === "for")
      throw new Refusal("invalid-block", `@${keyword} cannot be part of a @for`);
    if (block.hasElse) throw new Refusal("invalid-block", `@${keyword} cannot come after @else`);
    block.hasElse = keyword === "else";
    return block;
  }
}

/** What is no valid expression may still be one comparison with all the rest as its text. */
function readCondition(parser: Parser, start: number): Expression {
  const { offset, expressionDepth } = parser;
  const isInOperand = parser.syntax.undefinedMode === "ignore";
  parser.isInOperand = isInOperand;
  try {
    const condition = new ExpressionReader(parser, start).readCondition();
    parser.skipBlanks();
    if (!parser.seesCloser()) throw parser.malformed("");
    return condition;
  } catch (error) {
    if (!(error instanceof Malformed) || error.failure.fault === "limit") throw error;
    parser.offset = offset;
    parser.expressionDepth = expressionDepth;
    parser.isInOperand = isInOperand;
    const comparison = readWholeComparison(parser, start);
    if (comparison === undefined) throw error;
    return comparison;
  }
}

function readWholeComparison(parser: Parser, start: number): Expression | undefined {
  const variable = new Expression("name", start, []);
  variable.name = parser.readIdentifier();
  parser.skipBlanks();
  const symbol = parser.skip("==") ? "==" : parser.skip("!=") ? "!=" : "";
  parser.skipBlanks();
  if (variable.name === "" || symbol === "" || parser.seesCloser() || parser.sees('"'))
    return undefined;
  const word = expectWord(parser, "rest");
  const text = unquotedText(word, word.start);
  const written = word.texts.join(" ");
  if ([" and", " or", "&&", "||"].some((connective) => written.includes(connective)))
    text.warning = CONNECTIVE_IS_TEXT;
  const comparison = new Expression("comparison", start, [variable, text]);
  comparison.symbols.push(symbol);
  return comparison;
}
