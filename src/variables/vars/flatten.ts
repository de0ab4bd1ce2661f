import { enforce, EXPANDED_LIMIT, NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { toBytes } from "../../base/text.js";
import { isUtf8 } from "../../base/utf8.js";
import type { JsonNode } from "../../formats/json.js";
import { hasInvalidBytes, NOT_UTF8 } from "../text-file.js";

export type Define = (name: string, value: string) => void;
export type Complain = (position: number, message: string) => void;

const MERGE_KEY = "<<";
/** Aliases can multiply maps and lists that hold no text, so each has a price of its own. */
const PRICE_OF_COLLECTION = 8;
/** What the yaml package is given for a byte that is not UTF-8. */
const REPLACEMENT_CHARACTER = "\xef\xbf\xbd";

/** Turns nested keys into variables. */
export class Flattener {
  private readonly isYaml: boolean;
  private readonly define: Define;
  private readonly complain: Complain;
  /** Such bytes do no harm in a comment. */
  private readonly hasInvalidBytes: boolean;
  private readonly names = new Set<string>();
  private size = 0;

  constructor(text: Buffer, isYaml: boolean, define: Define, complain: Complain) {
    this.isYaml = isYaml;
    this.define = define;
    this.complain = complain;
    this.hasInvalidBytes = hasInvalidBytes(text);
  }

  flatten(root: JsonNode): void {
    if (root.kind !== "object") this.complain(root.start, "the file must hold keys and values");
    else if (this.isPlain(root)) this.readPlain(root.children);
    else this.readMap(root, "", 1, false);
  }

  /** Flat JSON needs no checks: its parser has refused a key that is there twice, and nothing expands. */
  private isPlain(root: JsonNode): boolean {
    if (this.isYaml || this.hasInvalidBytes || root.end > EXPANDED_LIMIT.max) return false;
    const members = root.children;
    for (let i = 0; i < members.length; i++) {
      if (!members[i]!.isScalar()) return false;
    }
    return true;
  }

  /** @hot */
  private readPlain(members: JsonNode[]): void {
    const define = this.define;
    for (let i = 0; i < members.length; i++) {
      const member = members[i]!;
      define(member.key, member.text);
    }
  }

  /** A map that is merged in with `<<` gives way to the keys that are already there. @hot */
  private readMap(map: JsonNode, prefix: string, depth: number, isMerged: boolean): void {
    this.enter(depth);
    const merged: JsonNode[] = [];
    for (const member of map.children) {
      if (isMerge(member)) merged.push(member);
      else if (member.kind === "object")
        this.readMap(member, `${prefix}${member.key}_`, depth + 1, isMerged);
      else this.readValue(prefix + member.key, member, depth + 1, isMerged);
    }
    for (const member of merged) {
      for (const other of this.mapsIn(member)) this.readMap(other, prefix, depth + 1, true);
    }
  }

  /** @hot */
  private readValue(name: string, member: JsonNode, depth: number, isMerged: boolean): void {
    const value = member.kind === "array" ? this.listText(member, depth) : this.spend(member.text);
    this.spend(name);
    if (this.hasInvalidBytes && !isWholeText(name + value))
      this.complain(member.keyStart, `this key or its value ${NOT_UTF8}`);
    const namesBefore = this.names.size;
    this.names.add(name);
    if (this.names.size > namesBefore) this.define(name, value);
    else if (!isMerged) this.complain(member.keyStart, `${name} is defined twice`);
  }

  private listText(list: JsonNode, depth: number): string {
    if (!list.children.every((item) => item!.isScalar())) return this.jsonText(list, depth);
    this.size += list.children.length;
    return list.children.map((item) => this.spend(item!.text)).join(",");
  }

  /** With no comments or white space, whichever format it came from. */
  private jsonText(node: JsonNode, depth: number): string {
    if (node.kind === "null") return this.spend("null");
    if (node.kind === "boolean") return this.spend(node.text.toLowerCase());
    if (node.kind === "number") return this.spend(node.text);
    if (node.kind === "string") return this.spend(JSON.stringify(node.text));
    this.enter(depth);
    const parts: string[] = [];
    if (node.kind === "object") this.addMembers(node, parts, new Set<string>(), depth, false);
    else for (const item of node.children) parts.push(this.jsonText(item, depth + 1));
    return node.kind === "object" ? `{${parts.join(",")}}` : `[${parts.join(",")}]`;
  }

  private addMembers(
    map: JsonNode,
    parts: string[],
    keys: Set<string>,
    depth: number,
    isMerged: boolean,
  ): void {
    const merged: JsonNode[] = [];
    for (const member of map.children) {
      const key = this.spend(JSON.stringify(member.key));
      if (this.isYaml && isMerge(member)) {
        merged.push(member);
      } else if (!keys.has(key)) {
        keys.add(key);
        parts.push(`${key}:${this.jsonText(member, depth + 1)}`);
      } else if (!isMerged) {
        this.complain(member.keyStart, "this key is defined twice");
      }
    }
    for (const member of merged) {
      for (const other of this.mapsIn(member)) {
        this.enter(depth + 1);
        this.addMembers(other, parts, keys, depth + 1, true);
      }
    }
  }

  private mapsIn(merge: JsonNode): JsonNode[] {
    const maps = merge.kind === "array" ? merge.children : [merge];
    if (maps.every((map) => map!.kind === "object")) return maps;
    this.complain(merge.start, "only a map can be merged");
    return [];
  }

  private enter(depth: number): void {
    if (depth > NESTING_LIMIT) throw new Refusal("limit", nestingMessage("keys"));
    if (this.isYaml) this.size += PRICE_OF_COLLECTION;
    enforce(EXPANDED_LIMIT, this.size);
  }

  /** Counts `text` towards the file's limit, and gives it back. @hot */
  private spend(text: string): string {
    this.size += text.length;
    enforce(EXPANDED_LIMIT, this.size);
    return text;
  }
}

function isMerge(member: JsonNode): boolean {
  return member.key === MERGE_KEY && !member.isScalar();
}

function isWholeText(text: string): boolean {
  return !text.includes(REPLACEMENT_CHARACTER) && isUtf8(toBytes(text));
}
