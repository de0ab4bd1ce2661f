/** What all tags have in common: the keyword, the closer, and how a wrong one is worded. */
import { isBlank } from "../../base/ascii.js";
import { didYouMean } from "../../diagnostics/suggest.js";
import { Failure, type Node } from "./nodes.js";
import { Malformed, type Parser, type TagSyntax } from "./parser.js";

/** The cursor is past the `@`. */
export function readTag(parser: Parser, start: number): Node {
  const keyword = readKeyword(parser);
  const kind = findTag(parser.tags(), keyword);
  if (kind === undefined) return new Failure("placeholder", start, listTags(parser, keyword));
  if (parser.depth > 0 && !kind.givesValue) {
    return new Failure(
      "placeholder",
      start,
      `@${keyword} cannot stand inside a placeholder or tag`,
    );
  }
  const { depth, expressionDepth, isInOperand } = parser;
  const node = readBody(parser, kind, start);
  parser.depth = depth;
  parser.expressionDepth = expressionDepth;
  parser.isInOperand = isInOperand;
  if (node instanceof Failure) node.standIn = kind.standIn(start);
  return node;
}

/** A loop reads its tags again at every turn, and `find` would box each candidate. @hot */
function findTag(tags: TagSyntax[], keyword: string): TagSyntax | undefined {
  for (let i = 0; i < tags.length; i++) {
    if (tags[i]!.keyword === keyword) return tags[i]!;
  }
  return undefined;
}

/** A comment needs its blank, as bash has `${@#-}`. */
function readKeyword(parser: Parser): string {
  if (!parser.skipSymbol("#")) return parser.readIdentifier();
  return isBlank(parser.peek()) ? "#" : "";
}

function readBody(parser: Parser, kind: TagSyntax, start: number): Node {
  try {
    const tooDeep = parser.descend();
    if (tooDeep !== undefined) return tooDeep.asNode();
    parser.skipBlanks();
    const node = kind.read(parser, start);
    parser.skipBlanks();
    if (!parser.skip(parser.syntax.closer)) throw parser.malformed("");
    node.end = parser.offset;
    const tooLong = parser.checkLength();
    if (tooLong !== undefined) return tooLong.asNode();
    return node;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const { failure } = error;
    if (failure.fault === "limit" || failure.fault === "filter") return failure;
    const problem = failure.fault === "tag" && failure.message !== "" ? `${failure.message}; ` : "";
    return new Failure("tag", start, `${problem}@${kind.keyword} takes ${kind.usage}`);
  }
}

function listTags(parser: Parser, keyword: string): string {
  const tags = parser.tags().map((kind) => `@${kind.keyword}`);
  const guess = didYouMean(`@${keyword}`, tags);
  return guess === "" ? `a tag is one of ${tags.join(", ")} and a space` : `no such tag${guess}`;
}
