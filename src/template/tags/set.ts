import { NO_BYTES } from "../../base/text.js";
import { valueOf } from "../evaluate/arithmetic.js";
import { warnOfText } from "../evaluate/condition.js";
import type { Node } from "../syntax/nodes.js";
import { expectWord, readQuoted, seesQuote, textExpression } from "../syntax/operands.js";
import type { TagSyntax } from "../syntax/parser.js";
import { Statement, statementSyntax, type TagHost } from "./statement.js";

export function setSyntax(): TagSyntax {
  return statementSyntax("set", 'NAME = word or NAME = "text"', (parser, start): Node => {
    const name = parser.readVariable();
    parser.skipBlanks();
    if (name === "" || !parser.skipSymbol("=")) throw parser.malformed("");
    parser.skipBlanks();
    parser.isInOperand = true;
    const isQuoted = seesQuote(parser);
    const text = textExpression(isQuoted ? readQuoted(parser) : expectWord(parser, "rest"), start);
    text.isUnquoted = !isQuoted;
    const assignment = new Assignment(start, name);
    assignment.expressions.push(text);
    return assignment;
  });
}

export class Assignment extends Statement {
  readonly name: string;

  constructor(start: number, name: string) {
    super(start);
    this.name = name;
  }

  /** The name is defined even if its value fails, or each use of it would be one more error. */
  override run(host: TagHost): void {
    if (!host.blocks.isActive) return;
    const { expander } = host;
    const text = this.expressions[0]!;
    warnOfText(expander, text);
    expander.scope.set(this.name, valueOf(expander, text) ?? NO_BYTES);
    expander.scope.setNames.add(this.name);
  }
}
