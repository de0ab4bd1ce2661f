import type { Node } from "../syntax/nodes.js";
import { readQuoted } from "../syntax/operands.js";
import type { TagSyntax } from "../syntax/parser.js";
import { Statement, type TagHost } from "./statement.js";

export function includeSyntax(): TagSyntax {
  return {
    keyword: "include",
    usage: "a fixed path in double quotes",
    givesValue: false,
    read: (parser, start): Node => {
      const path = readQuoted(parser);
      if (path.placeholders.length > 0 || path.texts[0]! === "") throw parser.malformed("");
      return new Include(start, path.texts[0]!);
    },
    standIn: (start): Node => new Statement(start),
  };
}

class Include extends Statement {
  private readonly path: string;

  constructor(start: number, path: string) {
    super(start);
    this.path = path;
  }

  override run(host: TagHost): void {
    host.include(this.path);
  }
}
