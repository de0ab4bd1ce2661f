/** `@args`, which only the CMD of a `--main` has: the given arguments go there. */
import type { Node } from "../syntax/nodes.js";
import type { TagSyntax } from "../syntax/parser.js";
import { Statement, statementSyntax, type TagHost, TAKES_NOTHING } from "./statement.js";

type GapListener = (offset: number) => void;

export function argsSyntax(listener: GapListener): TagSyntax {
  return statementSyntax(
    "args",
    TAKES_NOTHING,
    (_parser, start): Node => new Args(start, listener),
  );
}

class Args extends Statement {
  private readonly listener: GapListener;

  constructor(start: number, listener: GapListener) {
    super(start);
    this.listener = listener;
  }

  override run(host: TagHost): void {
    if (host.blocks.isActive) this.listener(this.start);
  }
}
