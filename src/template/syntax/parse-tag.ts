/** The grammar of `@if`, `@for`, `@include` and their kin. */
import { DOUBLE_QUOTE, isNameStart } from "../../base/ascii.js";
import { toText } from "../../base/text.js";
import { type Keyword, Tag, type Word } from "./nodes.js";
import { KEYWORDS, readWord } from "./parse.js";
import type { Reading } from "./reading.js";

/** The cursor is on the keyword. If the tag is not valid, `reading.failure` says why. */
export function readTag(reading: Reading, start: number): Tag {
  const word = reading.readName();
  const tag = new Tag(start, KEYWORDS.find((keyword) => keyword === word) ?? "end");
  reading.fail("malformed", start, usage(tag.keyword));
  const usual = reading.failure;
  reading.depth++;
  reading.skipBlanks();
  tag.valid = readBody(reading, tag);
  reading.depth--;
  reading.skipBlanks();
  tag.valid = tag.valid && reading.skip(reading.syntax.closer) && reading.isWithinLimit();
  if (reading.failure.fault !== "limit" && reading.failure.fault !== "filter")
    reading.failure = usual;
  return tag;
}

function usage(keyword: Keyword): string {
  if (keyword === "if" || keyword === "elif") {
    return `@${keyword} takes NAME, not NAME, NAME == word or NAME != word`;
  }
  if (keyword === "for") {
    return '@for takes ITEM in LIST or KEY, VALUE in PREFIX_*, then perhaps split "text" and join "text"';
  }
  if (keyword === "include") return "@include takes a fixed path in double quotes";
  return `@${keyword} takes nothing but the closer`;
}

function readBody(reading: Reading, tag: Tag): boolean {
  if (tag.keyword === "if" || tag.keyword === "elif") return readCondition(reading, tag);
  if (tag.keyword === "for") return readLoop(reading, tag);
  if (tag.keyword !== "include") return true;
  const path = readQuoted(reading, tag);
  if (path === undefined || path.placeholders.length > 0) return false;
  tag.path = toText(path.texts[0]!);
  return tag.path !== "";
}

function readCondition(reading: Reading, tag: Tag): boolean {
  tag.name = readToken(reading);
  if (tag.name === "not" && isNameStart(reading.peek())) {
    tag.negated = true;
    tag.name = readToken(reading);
    return true;
  }
  if (tag.name === "") return false;
  tag.negated = reading.skip("!=");
  if (!tag.negated && !reading.skip("==")) return true;
  reading.skipBlanks();
  if (reading.sees(reading.syntax.closer)) return false;
  tag.comparand =
    reading.peek() === DOUBLE_QUOTE
      ? readQuoted(reading, tag)
      : readWord(reading, tag.start, "comparand", "");
  return tag.comparand !== undefined;
}

function readLoop(reading: Reading, tag: Tag): boolean {
  tag.loopNames.push(readToken(reading));
  if (reading.skip(",")) tag.loopNames.push(readToken(reading));
  if (tag.loopNames.includes("") || readToken(reading) !== "in") return false;
  tag.name = reading.readName();
  const isPrefix = reading.skip("*");
  if (isPrefix !== (tag.loopNames.length === 2) || (tag.name === "" && !isPrefix)) return false;
  for (let option = readToken(reading); option !== ""; option = readToken(reading)) {
    const word = readQuoted(reading, tag);
    if (word === undefined) return false;
    if (option === "join" && tag.join === undefined) tag.join = word;
    else if (option === "split" && tag.split === undefined && !isPrefix) tag.split = word;
    else return false;
  }
  return true;
}

/** A name, and the blanks around it. */
function readToken(reading: Reading): string {
  reading.skipBlanks();
  const name = reading.readName();
  reading.skipBlanks();
  return name;
}

function readQuoted(reading: Reading, tag: Tag): Word | undefined {
  if (!reading.skip('"')) return undefined;
  const word = readWord(reading, tag.start, "quoted", "");
  if (word !== undefined) reading.offset++;
  return word;
}
