/** How a value of the rendering is written at its place in the output. */
import { COLON, HASH, isBlank, isLineEnd, SPACE } from "../base/ascii.js";
import { codeAt, containsAny, toBytes, toText, trimBlanks } from "../base/text.js";
import { INVALID_BYTE } from "../base/utf8.js";
import { endOfLine, skipGap } from "../formats/key-lines.js";
import { respell, spellInString } from "../template/values/quoting.js";
import type { TextFile } from "./text-file.js";
import type { YamlNode } from "../formats/yaml.js";

const STANDARD_TAG = "tag:yaml.org,2002:";

/** What follows a key's colon: the rest of its line, and the lines below, each after a line end. */
export interface Spelling {
  readonly head: string;
  readonly body: string;
}

/** A member's block value as it was typed, moved so that its key would stand in `column`. */
export function spellAsBlock(
  file: TextFile,
  member: YamlNode,
  column: number,
  lineEnd: string,
): Spelling {
  const start = pastColon(file, member);
  const end = endOfLine(file.bytes, start);
  const shift = column - columnOf(file, member);
  const lines = member.end > end ? file.lines(end, member.end).slice(1) : [];
  const head = trimBlanks(file.text(start, startOfComment(file, start)));
  return {
    head: head === "" ? "" : ` ${head}`,
    body: lines.map((line) => lineEnd + shifted(line!, shift)).join(""),
  };
}

/** On one line. `inFlow` tells whether it will stand inside braces or brackets. */
export function spellInline(file: TextFile, node: YamlNode, inFlow: boolean): string {
  const tag = spellTag(node.tag);
  if (node.isEmpty()) return tag !== "" ? `${tag}""` : inFlow ? "null" : "";
  if (node.style !== "block" && file.isOneLine(node.start, node.end)) {
    const text = file.text(node.start, node.end);
    const needsQuotes =
      inFlow && node.style === "plain" && (containsAny(text, ",[]{}?") || text.startsWith(":"));
    if (!needsQuotes) return tag + text;
  }
  if (node.kind === "scalar")
    return tag + toText(respell(toBytes(node.text), '"', spellByteOrCharacter));
  const children = node.children.map((child) => spellFlowChild(file, child!)).join(", ");
  return node.kind === "map" ? `${tag}{${children}}` : `${tag}[${children}]`;
}

export function spellFlowChild(file: TextFile, child: YamlNode): string {
  const value = spellInline(file, child, true);
  return child.key === undefined ? value : `${spellInline(file, child.key, true)}: ${value}`;
}

/** Past the colon that follows a member's key on its line, or -1. */
export function pastColon(file: TextFile, member: YamlNode): number {
  const colon = skipGap(file.bytes, member.key === undefined ? 0 : member.key.end);
  return file.at(colon) === COLON ? colon + 1 : -1;
}

/** The indentation of the line of a block member's key. */
export function columnOf(file: TextFile, member: YamlNode): number {
  let start = member.key === undefined ? 0 : member.key.start;
  while (start > 0 && !isLineEnd(file.at(start - 1))) start--;
  let column = 0;
  while (file.at(start + column) === SPACE) column++;
  return column;
}

/** Where the blanks before this line's comment or end start. No quoted text may come between. */
export function startOfComment(file: TextFile, from: number): number {
  const end = endOfLine(file.bytes, from);
  let index = from;
  while (index < end && !(file.at(index) === HASH && isBlank(file.at(index - 1)))) index++;
  return Math.max(from, file.blanksBefore(index));
}

function shifted(line: string, shift: number): string {
  if (shift >= 0) return line === "" ? "" : " ".repeat(shift) + line;
  let start = 0;
  while (start < -shift && codeAt(line, start) === SPACE) start++;
  return line.slice(start);
}

function spellTag(tag: string): string {
  if (tag === "") return "";
  if (tag.startsWith(STANDARD_TAG)) return `!!${tag.slice(STANDARD_TAG.length)} `;
  return tag.startsWith("!") ? `${tag} ` : `!<${tag}> `;
}

function spellByteOrCharacter(point: number): string {
  return point >= INVALID_BYTE ? "" : spellInString(point);
}
