/** `@skip`, `@once` and `@merge`, which say how the output is written. */
import type { Node } from "../syntax/nodes.js";
import { skipKeyword } from "../syntax/operands.js";
import type { TagSyntax } from "../syntax/parser.js";
import {
  type Disposition,
  Statement,
  statementSyntax,
  type TagHost,
  TAKES_NOTHING,
} from "./statement.js";

export function skipSyntax(): TagSyntax {
  return statementSyntax("skip", TAKES_NOTHING, (_parser, start): Node => new Skip(start));
}

export function onceSyntax(): TagSyntax {
  return statementSyntax("once", TAKES_NOTHING, (_parser, start): Node => new Once(start));
}

export function mergeSyntax(): TagSyntax {
  return statementSyntax(
    "merge",
    "nothing, or one of the words missing and lines",
    (parser, start): Node => {
      if (skipKeyword(parser, "lines")) return new Merge(start, "merge-lines");
      return new Merge(start, skipKeyword(parser, "missing") ? "merge-missing" : "merge");
    },
  );
}

class Skip extends Statement {
  override run(host: TagHost): void {
    if (host.blocks.isActive) host.skip();
  }
}

class Once extends Statement {
  override run(host: TagHost): void {
    if (host.blocks.isActive) host.skipExisting();
  }
}

class Merge extends Statement {
  private readonly disposition: Disposition;

  constructor(start: number, disposition: Disposition) {
    super(start);
    this.disposition = disposition;
  }

  override run(host: TagHost): void {
    if (host.blocks.isActive) host.merge(this.disposition);
  }
}
