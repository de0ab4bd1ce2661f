import { ExpressionReader } from "../syntax/expression.js";
import { NO_NODE, Placeholder, type Node } from "../syntax/nodes.js";
import type { TagSyntax } from "../syntax/parser.js";

export function calcSyntax(): TagSyntax {
  return {
    keyword: "calc",
    usage: "whole numbers, names and placeholders, with + - * / % ( ), min and max",
    givesValue: true,
    read: (parser, start): Node => {
      const placeholder = new Placeholder(start, start);
      placeholder.formula = new ExpressionReader(parser, start).readValue();
      return placeholder;
    },
    standIn: (_start): Node => NO_NODE,
  };
}
