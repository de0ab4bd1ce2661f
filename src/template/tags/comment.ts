import { LEFT_BRACE, RIGHT_BRACE } from "../../base/ascii.js";
import type { Node } from "../syntax/nodes.js";
import { Malformed, type Parser, type TagSyntax } from "../syntax/parser.js";
import { Statement, statementSyntax } from "./statement.js";

export function commentSyntax(): TagSyntax {
  return statementSyntax(
    "#",
    "text on one line, with its braces balanced",
    (parser, start): Node => {
      const textStart = parser.offset;
      skipComment(parser, start);
      return new Comment(start, textStart, parser.offset);
    },
  );
}

/** It does nothing in a rendering. `--list-vars` takes its text as a description. */
export class Comment extends Statement {
  readonly textStart: number;
  readonly textEnd: number;

  constructor(start: number, textStart: number, textEnd: number) {
    super(start);
    this.textStart = textStart;
    this.textEnd = textEnd;
  }
}

/** A comment may hold placeholders, valid or not, and balanced braces. */
function skipComment(parser: Parser, start: number): void {
  const { opener, closer } = parser.syntax;
  const countsBraces = closer.startsWith("}");
  let open = 0;
  while (open > 0 || !parser.seesCloser()) {
    const noRoom = parser.checkRoom(start, closer);
    if (noRoom !== undefined) throw new Malformed(noRoom);
    if (!countsBraces && parser.skip(closer)) {
      open--;
    } else if (!countsBraces && parser.skip(opener)) {
      open++;
    } else {
      if (countsBraces && parser.peek() === LEFT_BRACE) open++;
      if (countsBraces && parser.peek() === RIGHT_BRACE && open > 0) open--;
      parser.offset++;
    }
  }
}
