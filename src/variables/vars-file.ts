/**
 * `--vars`: JSON or YAML, read by the yaml package. Its nodes are `any` here, which is how the
 * native build holds an object that lives in the embedded JavaScript engine.
 */
/* eslint-disable @typescript-eslint/no-explicit-any */
import { enforce, EXPANDED_LIMIT, NESTING_LIMIT, nestingMessage } from "../base/limits.js";
import { Refusal } from "../base/refusal.js";
import { fromUnicode } from "../base/text.js";
import { isUtf8, offsetOfUnit } from "../base/utf8.js";
import type { Document } from "../diagnostics/document.js";
import type { Report } from "../diagnostics/report.js";
import { NOT_UTF8, openTextFile } from "./text-file.js";

const MERGE_KEY = "<<";

export async function readVarsFile(
  name: string,
  content: Buffer,
  report: Report,
): Promise<Map<string, string>> {
  const values = new Map<string, string>();
  const document = openTextFile(name, content, report);
  if (document === undefined) return values;
  const yaml = await import("yaml");
  // The failsafe schema leaves every scalar as typed. The package's duplicate check is quadratic.
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false };
  const parsed: any = yaml.parseDocument(document.input.window.toString("utf8"), options);
  report.attempt(name, "read the file", () =>
    new Flattener(document, values, report).readDocument(parsed),
  );
  document.locateMarks();
  return values;
}

class Flattener {
  private readonly document: Document;
  private readonly values: Map<string, string>;
  private readonly report: Report;
  /** Each anchor's latest node. */
  private readonly anchors: any = [];
  private readonly anchorIndexes = new Map<string, number>();
  /** Bytes that are not UTF-8 reach the parser as U+FFFD, and do no harm in a comment. */
  private readonly hasInvalidBytes: boolean;
  private size = 0;

  constructor(document: Document, values: Map<string, string>, report: Report) {
    this.document = document;
    this.values = values;
    this.report = report;
    this.hasInvalidBytes = !isUtf8(document.input.window);
  }

  readDocument(parsed: any): void {
    const errorCount: number = parsed.errors.length;
    for (let i = 0; i < errorCount; i++) {
      // The package's own message may quote the file, so only its code is used.
      const code: string = parsed.errors[i].code;
      const unit: number = parsed.errors[i].pos[0];
      this.error(unit, `not valid JSON or YAML: ${code.toLowerCase().split("_").join(" ")}`);
    }
    const root: any = parsed.contents;
    if (errorCount > 0 || !root) return;
    if (kindOf(root) === "map") this.readMap(root, "", 1, false);
    else if (kindOf(root) === "list" || textOf(root) !== "")
      this.error(startOf(root), "the file must hold keys and values");
  }

  /** A map that is merged in with `<<` gives way to the keys that are already there. */
  private readMap(map: any, prefix: string, depth: number, isMerged: boolean): void {
    if (depth > NESTING_LIMIT) throw new Refusal("limit", nestingMessage("keys"));
    const count: number = map.items.length;
    const merged: any = [];
    for (let i = 0; i < count; i++) {
      const key: any = this.resolve(map.items[i].key);
      const value: any = this.resolve(map.items[i].value);
      if (!key || kindOf(key) !== "scalar")
        this.error(startOf(key || map), "a key must be plain text");
      else if (textOf(key) === MERGE_KEY && kindOf(value) !== "scalar") merged.push(value);
      else if (kindOf(value) === "map")
        this.readMap(value, `${prefix}${textOf(key)}_`, depth + 1, isMerged);
      else this.define(prefix + textOf(key), key, value, isMerged);
    }
    const mergedCount: number = merged.length;
    for (let i = 0; i < mergedCount; i++) this.merge(merged[i], prefix, depth + 1);
  }

  private merge(node: any, prefix: string, depth: number): void {
    const count: number = kindOf(node) === "list" ? node.items.length : 1;
    for (let i = 0; i < count; i++) {
      const map: any = kindOf(node) === "list" ? this.resolve(node.items[i]) : node;
      if (kindOf(map) === "map") this.readMap(map, prefix, depth, true);
      else this.error(startOf(node), "only a map can be merged");
    }
  }

  private define(name: string, key: any, node: any, isMerged: boolean): void {
    const value = kindOf(node) === "list" ? this.joinList(name, node) : textOf(node);
    this.spend(name.length + value.length);
    if (this.hasInvalidBytes && (name + value).includes(fromUnicode("\ufffd"))) {
      this.error(startOf(key), `this key or its value ${NOT_UTF8}`);
    }
    if (!this.values.has(name)) this.values.set(name, value);
    else if (!isMerged) this.error(startOf(key), `${name} is defined twice`);
  }

  private joinList(name: string, list: any): string {
    const items: string[] = [];
    const count: number = list.items.length;
    for (let i = 0; i < count; i++) {
      const item: any = this.resolve(list.items[i]);
      if (kindOf(item) !== "scalar") {
        this.error(startOf(item), `the list ${name} can hold only scalars`);
        break;
      }
      items.push(textOf(item));
      if (isAlias(list.items[i])) this.spend(items[i]!.length);
    }
    return items.join(",");
  }

  /** The node itself, or for an alias the node that it stands for. */
  private resolve(node: any): any {
    if (!node) return node;
    if (isAlias(node)) {
      // Aliases can multiply maps that hold no text, so following one has a price of its own.
      this.spend(1000);
      const alias: string = node.source;
      const index = this.anchorIndexes.get(alias);
      if (index !== undefined) return this.anchors[index];
      this.error(
        startOf(node),
        "this alias has no anchor before it; if it is text, put it in quotes",
      );
    } else if (node.anchor) {
      const anchor: string = node.anchor;
      const count: number = this.anchors.length;
      this.anchorIndexes.set(anchor, count);
      this.anchors.push(node);
    }
    return node;
  }

  private spend(bytes: number): void {
    this.size += bytes;
    enforce(EXPANDED_LIMIT, this.size);
  }

  private error(unit: number, message: string): void {
    const offset = this.report.hasRoom() ? offsetOfUnit(this.document.input.window, unit) : 0;
    this.report.errorAt(this.document, offset, "invalid-vars-file", message);
  }
}

function kindOf(node: any): string {
  if (!node || !node.items) return "scalar";
  const tagName: string = node.constructor.tagName;
  return tagName.endsWith(":map") ? "map" : "list";
}

function isAlias(node: any): boolean {
  return node && node.resolve ? true : false;
}

/** A key with no value has no node. */
function textOf(node: any): string {
  const text: string = node && !isAlias(node) ? node.source : "";
  return fromUnicode(text);
}

function startOf(node: any): number {
  const unit: number = node.range ? node.range[0] : 0;
  return unit;
}
