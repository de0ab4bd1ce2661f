/** What JSON and YAML share: paths of keys, and the checks on them. A YAML tree is given as JSON nodes. */
import { lowerAscii, toText } from "../base/text.js";
import { JsonNode } from "../formats/json.js";
import { splitPath } from "../template/filters/pick.js";
import type { Placed } from "./rendering.js";
import { NO_BREAK_SPACE, SET_AND_REMOVED, type TextFile } from "./text-file.js";

const NO_ITEMS =
  "@remove cannot take an item from a list, as each run would take another; set the whole list";

export const NO_KEYS = new JsonNode("object", 0, 0, "", []);

/** The keys to remove, as a tree. */
export class KeyPaths {
  readonly below = new Map<string, KeyPaths>();
  isRemoved = false;

  /** The paths that go on at a member, or at the item of a list that has this position. */
  at(step: string): KeyPaths | undefined {
    return this.below.get(step);
  }
}

export function readPaths(removals: Placed[]): KeyPaths {
  const root = new KeyPaths();
  for (const { value } of removals) {
    let paths = root;
    for (const step of splitPath(toText(value.bytes))) {
      if (step === "")
        value.refuse("it takes a path of keys, such as a.b, and one of them is empty");
      const next = paths.at(step) ?? new KeyPaths();
      paths.below.set(step, next);
      paths = next;
    }
    paths.isRemoved = true;
  }
  return root;
}

/** Reports what cannot be removed, what is both set and removed, and new keys that look like old ones. */
export function checkKeys(
  output: TextFile,
  old: JsonNode,
  update: TextFile,
  wanted: JsonNode,
  removed: KeyPaths,
): void {
  checkRemovals(output, old, removed, false);
  checkRemovals(update, wanted, removed, true);
  checkNewKeys(output, old, update, wanted, removed);
  warnOfDottedKeys(output, old, wanted, removed);
}

/** The path `a.b` does not name the key `a.b`, though many apps take the two as one. */
function warnOfDottedKeys(
  output: TextFile,
  old: JsonNode,
  wanted: JsonNode,
  removed: KeyPaths,
): void {
  if (removed.below.size === 0 || old.kind !== "object") return;
  for (const member of old.children) {
    const { key } = member;
    const paths = removed.at(key);
    if (paths === undefined && !key.includes(".")) continue;
    const value = wanted.children.find((child) => child.key === key);
    if (paths !== undefined) warnOfDottedKeys(output, member!, value ?? NO_KEYS, paths);
    else if (value === undefined && isRemovedPath(removed, key.split(".")[0]!, key))
      output.warn(
        member.keyStart,
        "this key stays, as a dot in @remove divides keys; write its own dots as \\.",
      );
  }
}

function checkRemovals(
  file: TextFile,
  node: JsonNode,
  removed: KeyPaths,
  isRendering: boolean,
): void {
  for (let i = 0; removed.below.size > 0 && i < node.children.length; i++) {
    const child = node.children[i]!;
    const paths = removed.at(node.kind === "array" ? `${i}` : child.key);
    if (paths === undefined) continue;
    if (!paths.isRemoved) checkRemovals(file, child, paths, isRendering);
    else if (node.kind === "array") file.error(child.start, NO_ITEMS);
    else if (isRendering && child.end > child.start) file.error(child.keyStart, SET_AND_REMOVED);
  }
}

/** Many apps read `a.b` as `b` inside `a`, and some ignore case. */
function checkNewKeys(
  output: TextFile,
  old: JsonNode,
  update: TextFile,
  wanted: JsonNode,
  removed: KeyPaths,
): void {
  if (old.kind !== "object" || wanted.kind !== "object") return;
  const members = new Map<string, JsonNode>();
  for (const member of old.children) members.set(member.key, member!);
  const added = new Map<string, string>();
  const firstSteps = new Set<string>();
  const kept = new Set<string>();
  for (const value of wanted.children) {
    const member = members.get(value.key);
    kept.add(value.key);
    if (member !== undefined)
      checkNewKeys(output, member, update, value!, removed.at(value.key) ?? new KeyPaths());
    else if (value.key.startsWith(NO_BREAK_SPACE) || value.key.endsWith(NO_BREAK_SPACE))
      update.refuseNoBreakSpace(value.keyStart);
    if (member !== undefined && value.kind !== "object") continue;
    firstSteps.add(firstStepOf(value.key));
    eachPath(value!, "", (path, _node) => {
      added.set(fold(path), value.key);
    });
  }
  if (added.size === 0 || update.hasErrors) return;
  for (const member of old.children) {
    if (!firstSteps.has(firstStepOf(member.key))) continue;
    let isWarned = false;
    eachPath(member!, "", (path, node) => {
      const key = added.get(fold(path)) ?? member.key;
      const isDotted = fold(key) !== fold(member.key);
      if (
        key === member.key ||
        isWarned ||
        (isDotted ? node.kind === "object" : kept.has(member.key) || members.has(key))
      )
        return;
      if (isRemovedPath(removed, member.key, path)) return;
      isWarned = true;
      const difference = isDotted
        ? "in its dots"
        : member.key.includes(NO_BREAK_SPACE)
          ? "in a no-break space"
          : "in case";
      output.warnOfSpelling(node.keyStart, difference, false);
    });
  }
}

/** Whether the member, or what `path` names inside it, is to be removed. */
function isRemovedPath(removed: KeyPaths, key: string, path: string): boolean {
  let paths = removed.at(key);
  for (const step of path.slice(key.length + 1).split(".")) {
    if (paths === undefined || paths.isRemoved) break;
    paths = paths.at(step);
  }
  return paths !== undefined && paths.isRemoved;
}

/** What a key must start with, as `firstStepOf` gives it, to matter to this merge. */
export function stepsOf(wanted: JsonNode, removed: KeyPaths): Set<string> {
  const steps = new Set<string>();
  const nodes = [wanted];
  while (nodes.length > 0) {
    const { key, children } = nodes.pop()!;
    for (const step of fold(key).split(".")) steps.add(step);
    for (const child of children) nodes.push(child);
  }
  const trees = [removed];
  while (trees.length > 0) {
    for (const [key, paths] of trees.pop()!.below) {
      steps.add(firstStepOf(key));
      trees.push(paths);
    }
  }
  return steps;
}

export function firstStepOf(key: string): string {
  return fold(key).split(".")[0]!;
}

function fold(path: string): string {
  return lowerAscii(path).split(NO_BREAK_SPACE).join("");
}

function eachPath(
  member: JsonNode,
  prefix: string,
  visit: (path: string, node: JsonNode) => void,
): void {
  visit(prefix + member.key, member);
  if (member.kind !== "object") return;
  for (const child of member.children) eachPath(child!, `${prefix}${member.key}.`, visit);
}
