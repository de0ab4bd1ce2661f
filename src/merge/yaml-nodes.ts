/** YAML as nodes that know where they stand in the bytes, and whose texts are byte strings. */
import { CR, isBlank, isLineEnd, LF, SPACE, TAB } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { nestingMessage, OUTPUT_LIMIT } from "../base/limits.js";
import { byteAt, toText } from "../base/text.js";
import { characterLength, codePointAt } from "../base/utf8.js";
import { endOfLine, pastLineEnd } from "../formats/key-lines.js";
import {
  NO_ANCHOR,
  readYaml,
  SEVERAL_DOCUMENTS,
  TOO_DEEP,
  type YamlDocument,
  type YamlFault,
  YamlNode,
} from "../formats/yaml.js";
import { couldBeTyped } from "../template/escape/yaml-scalars.js";

/**
 * The package counts UTF-16 units. Each byte past ASCII is shown to it as one private-use character,
 * so that its ranges are in bytes, and a legacy code page is no obstacle.
 */
const PRIVATE_USE = 0xf700;
const INDENTING_TAB = "not valid YAML: a tab indents this line; use spaces";
const LONE_CR = "readers of YAML differ on a CR with no LF; save the file with LF or CRLF";

/** A node ends before the comments and the line end that follow it. */
export async function readYamlBytes(bytes: Buffer): Promise<YamlDocument> {
  const cr = findLoneCr(bytes);
  if (cr >= 0) return { root: new YamlNode(0, 0), faults: [{ offset: cr, message: LONE_CR }] };
  const read = await readYaml(sourceOf(bytes));
  const faults: YamlFault[] = [];
  for (const { offset, message } of read.faults)
    faults.push({ offset: Math.min(offset, bytes.length), message: describeFault(message) });
  // One tab gives several faults, most of which do not name it.
  const tab = faults.length > 0 ? findIndentingTab(bytes, faults[0]!.offset) : -1;
  if (tab >= 0) return { root: read.root, faults: [{ offset: tab, message: INDENTING_TAB }] };
  fitToBytes(read.root, bytes);
  return { root: read.root, faults };
}

/** @hot */
export function findLoneCr(bytes: Buffer): number {
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! === CR && byteAt(bytes, i + 1) !== LF) return i;
  }
  return -1;
}

/** @hot */
function sourceOf(bytes: Buffer): string {
  const source = new Builder(OUTPUT_LIMIT);
  let copied = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! < 0x80) continue;
    source.addRange(bytes, copied, i);
    source.addCodePoint(PRIVATE_USE + bytes[i]!);
    copied = i + 1;
  }
  source.addRange(bytes, copied, bytes.length);
  return source.view().toString("utf8");
}

/** A tab in the indentation of the line of `offset`, or of the next line. Else -1. */
function findIndentingTab(bytes: Buffer, offset: number): number {
  let start = offset;
  while (start > 0 && !isLineEnd(bytes[start - 1]!)) start--;
  for (let line = 0; line < 2; line++) {
    while (byteAt(bytes, start) === SPACE) start++;
    if (byteAt(bytes, start) === TAB) return start;
    start = pastLineEnd(bytes, endOfLine(bytes, start));
  }
  return -1;
}

function describeFault(message: string): string {
  if (message === SEVERAL_DOCUMENTS) return "a file of several documents cannot be merged";
  if (message === TOO_DEEP) return nestingMessage("keys");
  return message === NO_ANCHOR ? message : `not valid YAML: ${message}`;
}

/** Whether they are the same data, however they are written. */
export function isSameYaml(a: YamlNode, b: YamlNode): boolean {
  if (a.kind !== b.kind || a.tag !== b.tag || a.children.length !== b.children.length) return false;
  if (a.children.length === 0) return contentOf(a) === contentOf(b);
  for (let i = 0; i < a.children.length; i++) {
    const child = a.children[i]!;
    if (child.name() !== b.children[i]!.name() || !isSameYaml(child, b.children[i]!)) return false;
  }
  return true;
}

/** Marked, so that `1` and `"1"` differ. */
function contentOf({ kind, style, text }: YamlNode): string {
  if (kind !== "scalar" || style !== "plain" || !couldBeTyped(text)) return `"${text}`;
  return text === "" || text === "~" ? "null" : text;
}

function fitToBytes(node: YamlNode, bytes: Buffer): void {
  node.tag = toByteString(node.tag);
  if (node.kind === "scalar" && !node.isAbsent) fitScalar(node, bytes);
  for (const child of node.children) {
    const { key } = child;
    if (key !== undefined) fitToBytes(key, bytes);
    if (key !== undefined && child.isAbsent) {
      child.start = key.end;
      child.end = key.end;
    }
    fitToBytes(child, bytes);
    if (node.style === "block") node.end = child.end;
  }
}

function fitScalar(node: YamlNode, bytes: Buffer): void {
  node.text = toByteString(node.text);
  if (node.isEmpty()) {
    while (isBlank(byteAt(bytes, node.end - 1))) node.end--;
    node.start = node.end;
  } else if (node.style === "block" && byteAt(bytes, node.end - 1) === LF) {
    node.end -= byteAt(bytes, node.end - 2) === CR ? 2 : 1;
  } else if (node.style === "block" && node.text.endsWith("\n") && endsInText(bytes)) {
    // The package adds the line end that the file lacks. The standard and other readers do not.
    node.text = node.text.slice(0, -1);
  }
}

/** Whether the last line has no line end, and holds more than blanks. */
export function endsInText(bytes: Buffer): boolean {
  let index = bytes.length - 1;
  while (isBlank(byteAt(bytes, index))) index--;
  return index >= 0 && !isLineEnd(bytes[index]!);
}

/** Any other character past ASCII came from an escape, and is UTF-8. */
function toByteString(unicode: string): string {
  const utf8 = Buffer.from(unicode, "utf8");
  if (utf8.length === unicode.length) return unicode;
  const text = new Builder(OUTPUT_LIMIT);
  for (let i = 0; i < utf8.length; i += characterLength(utf8, i)) {
    const point = codePointAt(utf8, i);
    if (point >= PRIVATE_USE + 0x80 && point <= PRIVATE_USE + 0xff)
      text.addByte(point - PRIVATE_USE);
    else text.addCodePoint(point);
  }
  return toText(text.view());
}
