/** The merge of YAML. The result is read again, and is used only if it holds the data that was meant. */
import { isBlank, isLineEnd } from "../base/ascii.js";
import { JsonNode } from "../formats/json.js";
import { endOfLine, skipGap } from "../formats/key-lines.js";
import { type YamlDocument, YamlNode } from "../formats/yaml.js";
import { Edits } from "./edits.js";
import { checkKeys, type KeyPaths, stepsOf } from "./key-paths.js";
import { type TextFile, WHOLE_TEMPLATE } from "./text-file.js";
import { holdsAliased, inheritedMembers, SHARED, THROUGH_ALIAS } from "./yaml-aliases.js";
import { endsInText, isSameYaml, readYamlBytes } from "./yaml-nodes.js";
import { removeYaml } from "./yaml-remove.js";
import { skimYaml } from "./yaml-skim.js";
import {
  columnOf,
  pastColon,
  spellAsBlock,
  spellFlowChild,
  type Spelling,
  spellInline,
  startOfComment,
} from "./yaml-spelling.js";

const DUPLICATE = "a key is defined twice in one mapping";

/** Notes its edits, and returns the data that they are meant to give. */
type Plan = (old: YamlNode, edits: Edits, attempt: number) => YamlNode;

export async function mergeYaml(
  output: TextFile,
  update: TextFile,
  removed: KeyPaths,
  onlyMissing: boolean,
): Promise<Buffer> {
  const wanted = rootOf(update, await readYamlBytes(update.bytes));
  checkUpdate(update, wanted);
  const keys = keysOf(wanted);
  const names = stepsOf(keys, removed);
  const merged = await editChecked(output, names, (old, edits, attempt) => {
    if (attempt === 0) checkKeys(output, keysOf(old), update, keys, removed);
    if (output.hasErrors || update.hasErrors) return old;
    // A block scalar can take in the comments or blank lines below it. Quoted text cannot.
    const merge = new YamlMerge(output, update, edits, onlyMissing, attempt < 2);
    const meant = merge.mergeMap(old, wanted);
    merge.finish();
    return meant;
  });
  if (output.hasErrors || update.hasErrors || removed.below.size === 0) return merged;
  const file = output.withText(merged);
  const result = await editChecked(file, names, (old, edits, _attempt) =>
    removeYaml(file, edits, old, removed, true),
  );
  file.document.locateMarks();
  return result;
}

/** The first attempt reads only the entries that have one of `names`. The later two read all. */
async function editChecked(file: TextFile, names: Set<string>, plan: Plan): Promise<Buffer> {
  let old = rootOf(file, await skimYaml(file.bytes, names));
  for (let attempt = 0; attempt < 3; attempt++) {
    if (attempt === 1) old = rootOf(file, await readYamlBytes(file.bytes));
    const edits = new Edits();
    const meant = plan(old, edits, attempt);
    if (file.hasErrors || edits.count() === 0) return file.bytes;
    const edited = edits.applyTo(file.bytes);
    const { root, faults } =
      attempt === 0 ? await skimYaml(edited, names) : await readYamlBytes(edited);
    if (faults.length === 0 && isSameYaml(root, meant)) return edited;
  }
  file.error(old.start, `the keys cannot be set without changing other data; ${WHOLE_TEMPLATE}`);
  return file.bytes;
}

function rootOf(file: TextFile, { root, faults }: YamlDocument): YamlNode {
  for (const { offset, message } of faults) file.syntaxError(offset, message);
  if (faults.length === 0 && root.kind !== "map" && !root.isEmpty())
    file.syntaxError(root.start, "only a mapping can be merged, as nothing else has keys");
  return root;
}

function keysOf(node: YamlNode): JsonNode {
  const kind = node.kind === "map" ? "object" : node.kind === "list" ? "array" : "string";
  const keys = new JsonNode(
    kind,
    node.start,
    node.end,
    "",
    node.children.map((child) => keysOf(child!)),
  );
  keys.key = node.name();
  keys.keyStart = node.key?.start ?? node.start;
  return keys;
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
  private readonly edits: Edits;
  private readonly output: TextFile;
  private readonly update: TextFile;
  private readonly onlyMissing: boolean;
  private readonly usesBlocks: boolean;
  /** Whether the output's last line, which has no line end, was rewritten or has lines after it. */
  private isTailChanged = false;
  private addsFinalLineEnd = false;

  constructor(
    output: TextFile,
    update: TextFile,
    edits: Edits,
    onlyMissing: boolean,
    usesBlocks: boolean,
  ) {
    this.edits = edits;
    this.output = output;
    this.update = update;
    this.onlyMissing = onlyMissing;
    this.usesBlocks = usesBlocks;
  }

  finish(): void {
    const { bytes, lineEnd } = this.output;
    if (this.addsFinalLineEnd) this.edits.insert(bytes.length, lineEnd);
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
      this.output.error(member.start, `this key has no colon on its line; ${WHOLE_TEMPLATE}`);
    else this.replace(member, value, map.style === "flow");
    return value;
  }

  /** Whether `value` must take the place of `member`, which may be an alias or come through `<<`. */
  private overrides(member: YamlNode, value: YamlNode): boolean {
    const old = member.target ?? member;
    // A branch that is not taken, or an empty loop, leaves a key with nothing after it.
    if (old.kind === "map" && value.isEmpty() && value.tag === "") return false;
    if (old.kind !== "map" || value.kind !== "map") {
      const lacksKeys = old.isEmpty() && value.kind === "map";
      return (!this.onlyMissing || lacksKeys) && !isSameYaml(old, value);
    }
    const trial = new YamlMerge(this.output, this.update, new Edits(), this.onlyMissing, false);
    const wasAliased = old.isAliased;
    old.isAliased = false;
    trial.mergeMap(old, value);
    old.isAliased = wasAliased;
    if (trial.edits.count() > 0) this.output.error(member.start, THROUGH_ALIAS);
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
