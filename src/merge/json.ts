/** The merge of JSON, with or without comments. */
import { isOneOf, isSpace, LEFT_BRACE } from "../base/ascii.js";
import { byteAt, trimBlanks } from "../base/text.js";
import { findCharacter } from "../base/utf8.js";
import { type JsonNode, JsonRefusal, nextJsonToken, parseJson } from "../formats/json.js";
import { endOfLine, pastLineEnd, skipGap } from "../formats/key-lines.js";
import { isStrictJson } from "../template/escape/scalars.js";
import { Edits } from "./edits.js";
import { checkKeys, type KeyPaths, NO_KEYS } from "./key-paths.js";
import type { TextFile } from "./text-file.js";

export function mergeJson(
  output: TextFile,
  update: TextFile,
  removed: KeyPaths,
  onlyMissing: boolean,
): Buffer {
  const old = readRoot(output);
  const wanted = readRoot(update);
  checkKeys(output, old ?? NO_KEYS, update, wanted ?? NO_KEYS, removed);
  if (output.hasErrors || update.hasErrors) return output.bytes;
  const edits = new Edits();
  if (old === undefined) {
    if (wanted === undefined) return output.bytes;
    dropLastCommas(edits, wanted);
    return edits.applyTo(update.bytes);
  }
  const merge = new JsonMerge(output, update, old, onlyMissing);
  merge.mergeObject(old, wanted ?? NO_KEYS, output.indentationAt(old.start));
  const merged = merge.edits.applyTo(output.bytes);
  if (removed.below.size === 0) return merged;
  const file = output.withText(merged);
  removeKeys(file, edits, parseJson(file.bytes, "jsonc"), removed);
  return edits.applyTo(file.bytes);
}

/** How a text starts, after any comments. The blocks of other formats have no quoted key there. */
export function jsonStartOf(bytes: Buffer): "object" | "blank" | "other" {
  const start = nextJsonToken(bytes, 0);
  if (start === bytes.length) return "blank";
  const isObject =
    bytes[start]! === LEFT_BRACE && isOneOf(byteAt(bytes, nextJsonToken(bytes, start + 1)), '"}');
  return isObject ? "object" : "other";
}

/** A branch that is not taken can leave a comma after the last member. */
function dropLastCommas(edits: Edits, { children }: JsonNode): void {
  for (const child of children) dropLastCommas(edits, child);
  const comma = children.length > 0 ? children[children.length - 1]!.comma : -1;
  if (comma >= 0) edits.replace(comma, comma + 1, "");
}

/** A member that has lines of its own takes them with it, and the comment at their end. */
function removeKeys(
  file: TextFile,
  edits: Edits,
  { kind, children }: JsonNode,
  removed: KeyPaths,
): void {
  let isLast = true;
  for (let i = children.length - 1; i >= 0; i--) {
    const child = children[i]!;
    const { keyStart, comma } = child;
    const paths = removed.at(kind === "array" ? `${i}` : child.key);
    if (paths === undefined || !paths.isRemoved) {
      if (paths !== undefined) removeKeys(file, edits, child, paths);
      if (isLast && comma >= 0 && children[children.length - 1]!.comma < 0)
        edits.replace(comma, comma + 1, "");
      isLast = false;
      continue;
    }
    const end = comma < 0 ? child.end : comma + 1;
    if (file.indentationAt(keyStart) !== undefined && isOnlyComment(file.lineFrom(end)))
      edits.replace(
        file.blanksBefore(keyStart),
        pastLineEnd(file.bytes, endOfLine(file.bytes, end)),
        "",
      );
    else if (isLast) edits.replace(file.blanksBefore(keyStart), end, "");
    else edits.replace(keyStart, skipGap(file.bytes, end), "");
  }
}

function isOnlyComment(text: string): boolean {
  const rest = trimBlanks(text);
  return (
    rest === "" ||
    rest.startsWith("//") ||
    (rest.startsWith("/*") && rest.indexOf("*/", 2) === rest.length - 2)
  );
}

/** Undefined for a blank file, and after an error. */
function readRoot(file: TextFile): JsonNode | undefined {
  if (findCharacter(file.bytes, (point) => !isSpace(point)) < 0) return undefined;
  try {
    const root = parseJson(file.bytes, "jsonc");
    if (root.kind === "object") return root;
    file.error(root.start, "only an object can be merged, as nothing else has keys");
  } catch (error) {
    if (!(error instanceof JsonRefusal)) throw error;
    file.syntaxError(error.offset, error.message);
  }
  return undefined;
}

/** Where an indentation is undefined, the place does not start a line, and new text gets no line ends. */
class JsonMerge {
  readonly edits = new Edits();
  private readonly output: TextFile;
  private readonly update: TextFile;
  private readonly onlyMissing: boolean;
  /** One level of indentation, and what stands after a key and between members on one line. */
  private readonly step: string;
  private readonly colon: string;
  private readonly gap: string;

  constructor(output: TextFile, update: TextFile, root: JsonNode, onlyMissing: boolean) {
    const first = root.children.length > 0 ? root.children[0]! : undefined;
    const isTight = first !== undefined && first.start === first.keyEnd + 1;
    this.output = output;
    this.update = update;
    this.onlyMissing = onlyMissing;
    this.step = (first === undefined ? undefined : output.indentationAt(first.keyStart)) ?? "  ";
    this.colon = isTight ? ":" : ": ";
    this.gap = isTight ? "" : " ";
  }

  /** `indentation` is that of the line on which `old` starts. */
  mergeObject(old: JsonNode, wanted: JsonNode, indentation: string | undefined): void {
    const members = new Map<string, JsonNode>();
    for (const member of old.children) members.set(member.key, member!);
    const added: JsonNode[] = [];
    for (const value of wanted.children) {
      const member = members.get(value.key);
      if (member === undefined) {
        added.push(value!);
        continue;
      }
      const inner = this.output.indentationAt(member.keyStart);
      if (member.kind === "object" && value.kind === "object")
        this.mergeObject(member, value!, inner);
      else if (!this.onlyMissing && !isSame(member, value!))
        this.edits.replace(member.start, member.end, this.spell(value!, inner));
    }
    if (added.length === 0) return;
    if (old.children.length > 0) this.append(old, added);
    else this.fill(old, added, indentation);
  }

  /** A comment on the last member's line stays with it, and a trailing comma stays last. */
  private append(object: JsonNode, added: JsonNode[]): void {
    const { output } = this;
    const last = object.children[object.children.length - 1]!;
    const indentation = output.indentationAt(last.keyStart);
    const members = this.spellChildren(added, indentation);
    let index = last.comma < 0 ? last.end : last.comma + 1;
    if (last.comma < 0) this.edits.insert(index, ",");
    if (indentation === undefined) {
      this.edits.insert(index, this.gap);
    } else if (isOnlyComment(output.lineFrom(index))) {
      index = endOfLine(output.bytes, index);
    }
    this.edits.insert(index, last.comma < 0 ? members : `${members},`);
  }

  private fill(object: JsonNode, added: JsonNode[], indentation: string | undefined): void {
    const { output } = this;
    const inner = indentation === undefined ? undefined : indentation + this.step;
    const closing = output.isOneLine(object.start, object.end) ? this.lineStart(indentation) : "";
    this.edits.insert(object.start + 1, this.spellChildren(added, inner) + closing);
  }

  /** As the rendering has it if that is one line of strict JSON, and else laid out as the output is. */
  private spell(node: JsonNode, indentation: string | undefined): string {
    const { update } = this;
    const { start, end } = node;
    const isOneLine = update.isOneLine(start, end);
    if (node.isScalar() || (isOneLine && isStrictJson(update.bytes.subarray(start, end))))
      return update.text(start, end);
    const outer = isOneLine || node.children.length === 0 ? undefined : indentation;
    const children = this.spellChildren(
      node.children,
      outer === undefined ? undefined : outer + this.step,
    );
    return (
      update.text(start, start + 1) + children + this.lineStart(outer) + update.text(end - 1, end)
    );
  }

  private spellChildren(children: JsonNode[], indentation: string | undefined): string {
    const texts = children.map((child) => {
      const key =
        child.keyStart < 0 ? "" : this.update.text(child.keyStart, child.keyEnd) + this.colon;
      return this.lineStart(indentation) + key + this.spell(child!, indentation);
    });
    return texts.join(indentation === undefined ? `,${this.gap}` : ",");
  }

  private lineStart(indentation: string | undefined): string {
    return indentation === undefined ? "" : this.output.lineEnd + indentation;
  }
}

function isSame(a: JsonNode, b: JsonNode): boolean {
  if (a.kind !== b.kind || a.text !== b.text || a.children.length !== b.children.length)
    return false;
  for (let i = 0; i < a.children.length; i++) {
    const child = a.children[i]!;
    if (child.key !== b.children[i]!.key || !isSame(child, b.children[i]!)) return false;
  }
  return true;
}
