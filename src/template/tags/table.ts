import type { TagSyntax } from "../syntax/parser.js";
import { calcSyntax } from "./calc.js";
import { commentSyntax } from "./comment.js";
import { mergeSyntax, onceSyntax, skipSyntax } from "./disposition.js";
import { endSyntax } from "./end.js";
import { errorSyntax } from "./error.js";
import { forSyntax } from "./for.js";
import { branchSyntax } from "./if.js";
import { includeSyntax } from "./include.js";
import { removeSyntax } from "./remove.js";
import { setSyntax } from "./set.js";

/** Made on first use, as most runs need none. */
let table: TagSyntax[] = [];

export function allTags(): TagSyntax[] {
  if (table.length > 0) return table;
  table = [
    branchSyntax("if"),
    branchSyntax("elif"),
    branchSyntax("else"),
    endSyntax(),
    forSyntax(),
    includeSyntax(),
    calcSyntax(),
    setSyntax(),
    errorSyntax(),
    skipSyntax(),
    onceSyntax(),
    mergeSyntax(),
    removeSyntax(false),
    commentSyntax(),
  ];
  return table;
}

export function tagsOfMerge(): TagSyntax[] {
  return allTags().map((tag) => (tag.keyword === "remove" ? removeSyntax(true) : tag!));
}
