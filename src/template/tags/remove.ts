import { Failure, type Node, type Word } from "../syntax/nodes.js";
import { readQuoted, textExpression } from "../syntax/operands.js";
import type { TagSyntax } from "../syntax/parser.js";
import { Statement, statementSyntax, type TagHost } from "./statement.js";

/** Outside a merge, it is text wherever an unknown tag is. */
export function removeSyntax(isMerging: boolean): TagSyntax {
  return statementSyntax("remove", "a key in quotes", (parser, start): Node => {
    if (!isMerging && parser.forgives(new Failure("tag", start, ""))) throw parser.malformed("");
    return new Removal(start, readQuoted(parser));
  });
}

class Removal extends Statement {
  private readonly key: Word;

  constructor(start: number, key: Word) {
    super(start);
    this.key = key;
    this.expressions.push(textExpression(key, start));
  }

  override run(host: TagHost): void {
    const key = host.blocks.isActive ? host.expander.expandWord(this.key, false) : undefined;
    if (key !== undefined) host.remove(this.start, key);
  }
}
