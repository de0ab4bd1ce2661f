/**
 * YAML as nodes with positions. The yaml package's own nodes are `any` here, which is how the native
 * build holds an object that lives in the embedded JavaScript engine.
 */
/* eslint-disable @typescript-eslint/no-explicit-any */
import { NESTING_LIMIT } from "../base/limits.js";

export type YamlKind = "scalar" | "map" | "list" | "alias";
/** A map or list is `block` or `flow`. */
export type YamlStyle = "plain" | "quoted" | "block" | "flow";

export class YamlNode {
  kind: YamlKind = "scalar";
  style: YamlStyle = "plain";
  /** Without its tag and anchor. */
  start: number;
  end: number;
  /** A scalar's content, or an alias's name. */
  text = "";
  tag = "";
  anchor = "";
  readonly children: YamlNode[] = [];
  /** Set on the value of a map's member. */
  key: YamlNode | undefined = undefined;
  /** What an alias stands for, unless it stands inside that. */
  target: YamlNode | undefined = undefined;
  /** A key or value that is left out, such as the value in `{a}`. */
  isAbsent = false;
  isAliased = false;
  isComplete = false;

  constructor(start: number, end: number) {
    this.start = start;
    this.end = end;
  }

  isEmpty(): boolean {
    return this.kind === "scalar" && this.start === this.end;
  }

  /** A member's key as text. A key that is no scalar equals no key that is text. */
  name(): string {
    const key = this.key;
    if (key === undefined) return "";
    return key.kind === "scalar" ? key.text : `\0${key.kind}`;
  }

  isMergeKey(): boolean {
    return this.key !== undefined && this.key.style === "plain" && this.name() === "<<";
  }
}

/** The messages that callers tell apart. Any other names a fault of syntax. */
export const SEVERAL_DOCUMENTS = "multiple docs";
export const TOO_DEEP = "resource exhaustion";
export const NO_ANCHOR = "this alias has no anchor before it; if it is text, put it in quotes";

export interface YamlFault {
  readonly offset: number;
  /** A few words that quote nothing from the file. */
  readonly message: string;
}

export interface YamlDocument {
  readonly root: YamlNode;
  readonly faults: YamlFault[];
}

/** `source` and the nodes' texts are Unicode strings, and offsets count their UTF-16 units. */
export async function readYaml(source: string): Promise<YamlDocument> {
  const yaml = await import("yaml");
  // With no schema's types and no tags such as !!omap, every node stays as it is typed. The
  // package's check for duplicate keys is quadratic.
  const options = {
    schema: "failsafe",
    resolveKnownTags: false,
    uniqueKeys: false,
    prettyErrors: false,
  };
  return new YamlReader().read(yaml.parseDocument(source, options));
}

class YamlReader {
  private readonly faults: YamlFault[] = [];
  private readonly anchors = new Map<string, YamlNode>();

  read(parsed: any): YamlDocument {
    const count: number = parsed.errors.length;
    for (let i = 0; i < count; i++) {
      // The package's own message may quote the file, so only its code is used.
      const code: string = parsed.errors[i].code;
      const offset: number = parsed.errors[i].pos[0];
      this.faults.push({ offset, message: code.toLowerCase().split("_").join(" ") });
    }
    const root = count > 0 ? absentNode(0) : this.convert(parsed.contents, 0, 1);
    return { root, faults: this.faults };
  }

  /** What is left out has no node in the package, and is given an empty one at `fallback`. */
  private convert(source: any, fallback: number, depth: number): YamlNode {
    if (!source || !source.range) return absentNode(fallback);
    const start: number = source.range[0];
    const end: number = source.range[1];
    const node = new YamlNode(start, end);
    const tag: string = source.tag ? source.tag : "";
    const anchor: string = source.anchor ? source.anchor : "";
    node.tag = tag;
    node.anchor = anchor;
    if (anchor !== "") this.anchors.set(anchor, node);
    if (source.resolve) this.readAlias(source, node);
    else if (!source.items) readScalar(source, node);
    else if (depth <= NESTING_LIMIT) this.readChildren(source, node, depth + 1);
    else this.faults.push({ offset: start, message: TOO_DEEP });
    node.isComplete = true;
    return node;
  }

  private readAlias(source: any, node: YamlNode): void {
    const name: string = source.source;
    const target = this.anchors.get(name);
    node.kind = "alias";
    node.text = name;
    if (target === undefined) {
      this.faults.push({ offset: node.start, message: NO_ANCHOR });
      return;
    }
    target.isAliased = true;
    if (target.isComplete) node.target = target;
  }

  private readChildren(source: any, node: YamlNode, depth: number): void {
    const tagName: string = source.constructor.tagName;
    const count: number = source.items.length;
    node.kind = tagName.endsWith(":map") ? "map" : "list";
    node.style = source.flow ? "flow" : "block";
    for (let i = 0; i < count; i++) {
      const item: any = source.items[i];
      const key = node.kind === "map" ? this.convert(item.key, node.start, depth) : undefined;
      const child =
        key === undefined
          ? this.convert(item, node.start, depth)
          : this.convert(item.value, key.end, depth);
      child.key = key;
      node.children.push(child);
    }
  }
}

function readScalar(source: any, node: YamlNode): void {
  const content: string = source.source ? source.source : "";
  const style: string = source.type ? source.type : "PLAIN";
  node.text = content;
  node.style = style === "PLAIN" ? "plain" : style.startsWith("BLOCK") ? "block" : "quoted";
}

function absentNode(offset: number): YamlNode {
  const node = new YamlNode(offset, offset);
  node.isAbsent = true;
  return node;
}
