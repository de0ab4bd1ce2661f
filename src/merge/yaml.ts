/** The merge of YAML. The result is read again, and is used only if it holds the data that was meant. */
import { isBlank, isLineEnd } from "../base/ascii.js";
import { endOfLine, skipGap } from "../formats/key-lines.js";
import { Edits } from "./edits.js";
import type { TextFile } from "./text-file.js";
import { type YamlDocument, YamlNode } from "../formats/yaml.js";
import { endsInText, isSameYaml, readYamlBytes } from "./yaml-nodes.js";
import {
  columnOf,
  pastColon,
  spellAsBlock,
  spellFlowChild,
  type Spelling,
  spellInline,
  startOfComment,
} from "./yaml-spelling.js";

const ADVICE = "make the whole file a template";
const SHARED = `an alias shares this value, so a change to it would show in two places; ${ADVICE}`;
const DUPLICATE = "a key is defined twice in one mapping";

export async function mergeYaml(
  output: TextFile,
  update: TextFile,
  onlyMissing: boolean,
): Promise<Buffer> {
  const old = rootOf(output, await readYamlBytes(output.bytes));
  const wanted = rootOf(update, await readYamlBytes(update.bytes));
  checkUpdate(update, wanted);
  if (output.hasErrors || update.hasErrors) return output.bytes;
  // A block scalar can take in the comments or blank lines below it. Quoted text cannot.
  for (const usesBlocks of [true, false]) {
    const merge = new YamlMerge(output, update, onlyMissing, usesBlocks!);
    const meant = merge.mergeMap(old, wanted);
    if (output.hasErrors || merge.edits.count() === 0) return output.bytes;
    const merged = merge.finish();
    const { root, faults } = await readYamlBytes(merged);
    if (faults.length === 0 && isSameYaml(root, meant)) return merged;
  }
  output.error(old.start, `the keys cannot be set without changing other data; ${ADVICE}`);
  return output.bytes;
}

function rootOf(file: TextFile, { root, faults }: YamlDocument): YamlNode {
  for (const { offset, message } of faults) file.error(offset, message);
  if (root.kind !== "map" && !root.isEmpty())
    file.error(root.start, "only a mapping can be merged, as nothing else has keys");
  return root;
}

function checkUpdate(update: TextFile, node: YamlNode): void {
  if (node.kind === "alias" || node.anchor !== "") {
    update.error(node.start, "an anchor or alias cannot be merged; write the value out");
  }
  const names = new Set<string>();
  for (const child of node.children) {
    const key = child.key;
    if (key !== undefined) {
      if (key.kind !== "scalar" || key.isEmpty() || child.isMergeKey())
        update.error(key.start, "a key must be plain text");
      else if (names.has(key.text)) update.error(key.start, DUPLICATE);
      names.add(key.text);
    }
    checkUpdate(update, child!);
  }
}

class YamlMerge {
  readonly edits = new Edits();
  private readonly output: TextFile;
  private readonly update: TextFile;
  private readonly onlyMissing: boolean;
  private readonly usesBlocks: boolean;
  /** Whether the output's last line, which has no line end, was rewritten or has lines after it. */
  private isTailChanged = false;
  private addsFinalLineEnd = false;

  constructor(output: TextFile, update: TextFile, onlyMissing: boolean, usesBlocks: boolean) {
    this.output = output;
    this.update = update;
    this.onlyMissing = onlyMissing;
    this.usesBlocks = usesBlocks;
  }

  finish(): Buffer {
    const { bytes, lineEnd } = this.output;
    if (this.addsFinalLineEnd) this.edits.insert(bytes.length, lineEnd);
    return this.edits.applyTo(bytes);
  }

  /** Notes the edits, and returns the data that they are meant to give. */
  mergeMap(old: YamlNode, wanted: YamlNode): YamlNode {
    const editsBefore = this.edits.count();
    const meant = new YamlNode(old.start, old.end);
    meant.kind = "map";
    meant.tag = old.tag;
    meant.key = old.key;
    const places = new Map<string, number>();
    for (const member of old.children) {
      const key = member.key!;
      if (key.kind === "scalar" && places.has(key.text)) this.output.error(key.start, DUPLICATE);
      places.set(member.name(), meant.children.length);
      meant.children.push(member!);
    }
    const inherited = inheritedMembers(old);
    const added: YamlNode[] = [];
    for (const value of wanted.children) {
      const place = places.get(value.name()) ?? -1;
      if (place >= 0) {
        meant.children[place] = this.mergeMember(old, old.children[place]!, value!);
        continue;
      }
      const source = inherited.get(value.name());
      if (source === undefined || this.overrides(source, value!)) added.push(value!);
    }
    for (const member of added) meant.children.push(member!);
    if (added.length > 0 && old.style === "flow") this.addToFlow(old, added);
    else if (added.length > 0) this.addToBlock(old, added);
    if (old.isAliased && this.edits.count() > editsBefore) this.output.error(old.start, SHARED);
    return meant;
  }

  private mergeMember(map: YamlNode, member: YamlNode, value: YamlNode): YamlNode {
    if (member.kind === "map" && value.kind === "map") return this.mergeMap(member, value);
    if (!this.overrides(member, value)) return member;
    if (holdsAliased(member)) this.output.error(member.start, SHARED);
    else if (pastColon(this.output, member) < 0)
      this.output.error(member.start, `this key has no colon on its line; ${ADVICE}`);
    else this.replace(member, value, map.style === "flow");
    return value;
  }

  /** Whether `value` must take the place of `member`, which may be an alias or come through `<<`. */
  private overrides(member: YamlNode, value: YamlNode): boolean {
    const old = member.target ?? member;
    if (old.kind !== "map" || value.kind !== "map") {
      const lacksKeys = old.isEmpty() && value.kind === "map";
      return (!this.onlyMissing || lacksKeys) && !isSameYaml(old, value);
    }
    const trial = new YamlMerge(this.output, this.update, this.onlyMissing, false);
    const wasAliased = old.isAliased;
    old.isAliased = false;
    trial.mergeMap(old, value);
    old.isAliased = wasAliased;
    if (trial.edits.count() > 0)
      this.output.error(member.start, `a key to set is reached through an alias; ${ADVICE}`);
    return false;
  }

  /** The comment on the key's line stays. */
  private replace(member: YamlNode, value: YamlNode, inFlow: boolean): void {
    const { output } = this;
    const colon = pastColon(output, member);
    const isOnKeyLine = member.style !== "block" && output.isOneLine(colon, member.start);
    if (inFlow) {
      const start = isOnKeyLine ? Math.min(skipGap(output.bytes, colon), member.end) : member.start;
      const gap = start === colon ? " " : "";
      this.edits.replace(start, member.end, gap + spellInline(this.update, value, true));
      return;
    }
    const { head, body } = this.spell(value, columnOf(output, member));
    const headEnd = isOnKeyLine ? member.end : startOfComment(output, colon);
    const keepsGap = head !== "" && isBlank(output.at(colon)) && headEnd > colon;
    if (keepsGap) this.edits.replace(skipGap(output.bytes, colon), headEnd, head.slice(1));
    else this.edits.replace(colon, headEnd, head);
    const end = endOfLine(output.bytes, member.end);
    this.edits.replace(endOfLine(output.bytes, headEnd), end, body);
    if (end < output.bytes.length) return;
    this.isTailChanged = true;
    if (body !== "") this.addsFinalLineEnd = true;
  }

  private addToBlock(map: YamlNode, added: YamlNode[]): void {
    const { output } = this;
    const size = output.bytes.length;
    const column = map.isEmpty() ? 0 : columnOf(output, map.children[0]!);
    const lines = added.map((member) => {
      const { head, body } = this.spell(member!, column);
      return `${" ".repeat(column)}${spellInline(this.update, member.key!, false)}:${head}${body}`;
    });
    const index = map.isEmpty() ? size : endOfLine(output.bytes, map.end);
    const startsLine = map.isEmpty() && (size === 0 || isLineEnd(output.at(size - 1)));
    this.edits.insert(index, (startsLine ? "" : output.lineEnd) + lines.join(output.lineEnd));
    if (index < size) return;
    if (!this.isTailChanged && endsInText(output.bytes)) this.stripLastBlockScalar(map);
    this.isTailChanged = true;
    this.addsFinalLineEnd = true;
  }

  /** A block scalar that ends the file with no line end must not gain the one that is added. */
  private stripLastBlockScalar(map: YamlNode): void {
    let last = map;
    while (last.style === "block" && last.children.length > 0)
      last = last.children[last.children.length - 1]!;
    if (last.style !== "block") return;
    const end = startOfComment(this.output, last.start);
    const header = this.output.text(last.start, end);
    if (!header.includes("-"))
      this.edits.replace(last.start, end, `${header.split("+").join("")}-`);
  }

  private addToFlow(map: YamlNode, added: YamlNode[]): void {
    const { output } = this;
    const members = added.map((member) => spellFlowChild(this.update, member!));
    if (map.children.length === 0) {
      this.edits.insert(map.start + 1, members.join(", "));
      return;
    }
    const last = map.children[map.children.length - 1]!;
    const indentation = output.indentationAt(last.key!.start);
    const comma = indentation === undefined ? ", " : `,${output.lineEnd}${indentation}`;
    this.edits.insert(last.end, (last.isEmpty() ? " " : "") + comma + members.join(comma));
  }

  /** Its head is "", or starts with one blank. */
  private spell(member: YamlNode, column: number): Spelling {
    const { update } = this;
    if (this.usesBlocks && member.style === "block" && pastColon(update, member) >= 0) {
      return spellAsBlock(update, member, column, this.output.lineEnd);
    }
    const text = spellInline(update, member, false);
    return { head: text === "" ? "" : ` ${text}`, body: "" };
  }
}

/** What a mapping gets through `<<`, where the first source that has a key wins. */
function inheritedMembers(map: YamlNode): Map<string, YamlNode> {
  const members = new Map<string, YamlNode>();
  const seen = new Set<string>();
  const sources = map.children.filter((member) => member.isMergeKey());
  while (sources.length > 0) {
    const next = sources.pop()!;
    const source = next.target ?? next;
    const identity = `${source.kind}${source.start}`;
    if (seen.has(identity)) continue;
    seen.add(identity);
    for (let i = source.children.length - 1; i >= 0; i--) {
      const child = source.children[i]!;
      if (source.kind === "list" || child.isMergeKey()) sources.push(child);
      else if (!members.has(child.name())) members.set(child.name(), child);
    }
  }
  return members;
}

function holdsAliased(node: YamlNode): boolean {
  return (
    node.isAliased ||
    node.children.some(
      (child) => holdsAliased(child!) || (child.key !== undefined && child.key.isAliased),
    )
  );
}
