import { endOfLine, pastLineEnd } from "../formats/key-lines.js";
import { YamlNode } from "../formats/yaml.js";
import type { Edits } from "./edits.js";
import type { KeyPaths } from "./key-paths.js";
import type { TextFile } from "./text-file.js";
import { holdsAliased, inheritedMembers, SHARED, THROUGH_ALIAS } from "./yaml-aliases.js";
import { pastColon } from "./yaml-spelling.js";

/** Notes the edits that remove keys from `node`, and returns the data that they are meant to give. */
export function removeYaml(
  file: TextFile,
  edits: Edits,
  node: YamlNode,
  removed: KeyPaths,
  isRoot: boolean,
): YamlNode {
  if (node.target !== undefined && reaches(node.target, removed))
    file.error(node.start, THROUGH_ALIAS);
  if (node.children.length === 0) return node;
  const editsBefore = edits.count();
  const meant = new YamlNode(node.start, node.end);
  meant.kind = node.kind;
  meant.tag = node.tag;
  meant.key = node.key;
  const goes: boolean[] = [];
  for (let i = 0; i < node.children.length; i++) {
    const child = node.children[i]!;
    const paths = removed.at(node.kind === "list" ? `${i}` : child.name());
    goes.push(paths !== undefined && paths.isRemoved);
    if (paths === undefined) meant.children.push(child);
    else if (!paths.isRemoved) meant.children.push(removeYaml(file, edits, child, paths, false));
    else if (holdsAliased(child)) file.error(child.start, SHARED);
  }
  for (const [name, member] of inheritedMembers(node)) {
    const paths = removed.at(name);
    if (paths === undefined) continue;
    const isHidden = meant.children.some((child) => child.name() === name);
    if (paths.isRemoved || (!isHidden && reaches(member, paths)))
      file.error(node.start, THROUGH_ALIAS);
  }
  if (goes.includes(true)) cut(file, edits, node, goes, isRoot);
  if (node.isAliased && edits.count() > editsBefore) file.error(node.start, SHARED);
  return isRoot && meant.children.length === 0 && node.style === "block"
    ? new YamlNode(0, 0)
    : meant;
}

/** A mapping that loses its last key stays a mapping, as `{}`. */
function cut(file: TextFile, edits: Edits, map: YamlNode, goes: boolean[], isRoot: boolean): void {
  const { bytes } = file;
  const { children } = map;
  const lastKept = goes.lastIndexOf(false);
  const isFlow = map.style === "flow";
  const last = children[children.length - 1]!;
  if (lastKept < 0 && (isFlow || !isRoot)) {
    const colon =
      map.key === undefined || map.tag !== "" || map.anchor !== "" ? -1 : pastColon(file, map);
    if (isFlow || colon < 0)
      return edits.replace(isFlow ? map.start : children[0]!.key!.start, map.end, "{}");
    edits.insert(colon, " {}");
  }
  // After the dash of a list's item, the first key that stays moves up to that line.
  const startsLine = file.indentationAt(children[0]!.key!.start) !== undefined;
  const firstKept = goes.indexOf(false);
  for (let i = 0; i < children.length; i++) {
    if (!goes[i]!) continue;
    const { key, end } = children[i]!;
    const { start } = key!;
    if (!isFlow && (startsLine || i > firstKept))
      edits.replace(file.blanksBefore(start), pastLineEnd(bytes, endOfLine(bytes, end)), "");
    else if (i < lastKept) edits.replace(start, children[i + 1]!.key!.start, "");
    else edits.replace(children[lastKept]!.end, last.end, "");
  }
}

/** Whether any key to remove is there. */
function reaches(node: YamlNode, removed: KeyPaths): boolean {
  const source = node.target ?? node;
  const members = inheritedMembers(source);
  for (let i = 0; i < source.children.length; i++)
    members.set(source.kind === "list" ? `${i}` : source.children[i]!.name(), source.children[i]!);
  for (const [name, paths] of removed.below) {
    const member = members.get(name);
    if (member !== undefined && (paths.isRemoved || reaches(member, paths))) return true;
  }
  return false;
}
