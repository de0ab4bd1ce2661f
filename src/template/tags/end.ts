import type { Node } from "../syntax/nodes.js";
import type { TagSyntax } from "../syntax/parser.js";
import { Statement, type TagHost, TAKES_NOTHING } from "./statement.js";

export function endSyntax(): TagSyntax {
  return {
    keyword: "end",
    usage: TAKES_NOTHING,
    givesValue: false,
    read: (_parser, start): Node => new End(start),
    standIn: (start): Node => new End(start),
  };
}

class End extends Statement {
  override run(host: TagHost): void {
    const block = host.blocks.innermost("end");
    const { loop } = block;
    if (loop !== undefined && loop.advance()) {
      host.takeTurn(block);
      return;
    }
    for (let i = 0; i < block.nameCount; i++) host.expander.scope.loopNames.pop();
    host.blocks.leave(block);
  }
}
