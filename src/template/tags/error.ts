import type { Node, Word } from "../syntax/nodes.js";
import { readQuoted } from "../syntax/operands.js";
import type { TagSyntax } from "../syntax/parser.js";
import { Statement, statementSyntax, type TagHost } from "./statement.js";

export function errorSyntax(): TagSyntax {
  return statementSyntax(
    "error",
    "a message in quotes",
    (parser, start): Node => new ErrorStatement(start, readQuoted(parser)),
  );
}

export class ErrorStatement extends Statement {
  private readonly text: Word;

  constructor(start: number, text: Word) {
    super(start);
    this.text = text;
  }

  override run(host: TagHost): void {
    if (!host.blocks.isActive) return;
    const message = host.expander.asWritten(this.text);
    host.expander.listener.error(this.start, "template-error", message === "" ? "@error" : message);
  }
}
