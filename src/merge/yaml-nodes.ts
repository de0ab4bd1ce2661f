/**
 * YAML as nodes that know where they stand in the bytes. The yaml package's own nodes are `any`
 * here, which is how the native build holds an object that lives in the embedded JavaScript engine.
 */
/* eslint-disable @typescript-eslint/no-explicit-any */
import { CR, isBlank, isLineEnd, LF } from "../base/ascii.js";
import { Builder } from "../base/builder.js";
import { NESTING_LIMIT, nestingMessage, OUTPUT_LIMIT } from "../base/limits.js";
import { byteAt, toText } from "../base/text.js";
import { characterLength, codePointAt } from "../base/utf8.js";
import { couldBeTyped } from "../template/escape/yaml-scalars.js";

export type YamlKind = "scalar" | "map" | "list" | "alias";
/** A map or list is `block` or `flow`. */
export type YamlStyle = "plain" | "quoted" | "block" | "flow";

/**
 * The package counts UTF-16 units. Each byte past ASCII is shown to it as one private-use character,
 * so that its ranges are in bytes, and a legacy code page is no obstacle.
 */
const PRIVATE_USE = 0xf700;

export class YamlNode {
  kind: YamlKind = "scalar";
  style: YamlStyle = "plain";
  /** Without its tag and anchor, and without the comments or the line end after it. */
  start: number;
  end: number;
  /** A scalar's content, or an alias's name. */
  text = "";
  tag = "";
  readonly children: YamlNode[] = [];
  /** Set on the value of a map's member. */
  key: YamlNode | undefined = undefined;
  /** What an alias stands for, unless it stands inside that. */
  target: YamlNode | undefined = undefined;
  hasAnchor = false;
  isAliased = false;
  isComplete = false;

  constructor(start: number, end: number) {
    this.start = start;
    this.end = end;
  }

  isEmpty(): boolean {
    return this.kind === "scalar" && this.start === this.end;
  }

  /** A member's key as text. A key that is no scalar equals no key of a rendering. */
  name(): string {
    const key = this.key;
    if (key === undefined) return "";
    return key.kind === "scalar" ? key.text : `\0${key.kind}`;
  }

  isMergeKey(): boolean {
    return this.key !== undefined && this.key.style === "plain" && this.name() === "<<";
  }
}

export interface YamlFault {
  readonly offset: number;
  readonly message: string;
}

export interface YamlDocument {
  readonly root: YamlNode;
  readonly faults: YamlFault[];
}

export async function readYaml(bytes: Buffer): Promise<YamlDocument> {
  const yaml = await import("yaml");
  const reader = new YamlReader(bytes);
  // The failsafe schema leaves every scalar as typed. The package's duplicate check is quadratic.
  const options = {
    schema: "failsafe",
    resolveKnownTags: false,
    uniqueKeys: false,
    prettyErrors: false,
  };
  return reader.read(yaml.parseDocument(reader.source(), options));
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

class YamlReader {
  private readonly bytes: Buffer;
  private readonly faults: YamlFault[] = [];
  private readonly anchors = new Map<string, YamlNode>();

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  source(): string {
    const { bytes } = this;
    const text = new Builder(OUTPUT_LIMIT);
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i]!;
      text.addCodePoint(byte < 0x80 ? byte : PRIVATE_USE + byte);
      if (byte === CR && byteAt(bytes, i + 1) !== LF && this.faults.length === 0)
        this.fault(i, "readers of YAML differ on a CR with no LF; save the file with LF or CRLF");
    }
    return text.view().toString("utf8");
  }

  read(parsed: any): YamlDocument {
    const count: number = parsed.errors.length;
    for (let i = 0; i < count; i++) {
      // The package's own message may quote the file, so only its code is used.
      const code: string = parsed.errors[i].code;
      const offset: number = parsed.errors[i].pos[0];
      if (code === "MULTIPLE_DOCS")
        this.fault(offset, "a file of several documents cannot be merged");
      else if (code === "RESOURCE_EXHAUSTION") this.fault(offset, nestingMessage("keys"));
      else this.fault(offset, `not valid YAML: ${code.toLowerCase().split("_").join(" ")}`);
    }
    const root = this.faults.length > 0 ? new YamlNode(0, 0) : this.convert(parsed.contents, 0, 1);
    return { root, faults: this.faults };
  }

  /** A key with no value has no node, and is given an empty one at `fallback`. */
  private convert(source: any, fallback: number, depth: number): YamlNode {
    if (!source || !source.range) return new YamlNode(fallback, fallback);
    const start: number = source.range[0];
    const end: number = source.range[1];
    const node = new YamlNode(start, end);
    const tag: string = source.tag ? source.tag : "";
    const anchor: string = source.anchor ? source.anchor : "";
    node.tag = toByteString(tag);
    node.hasAnchor = anchor !== "";
    if (node.hasAnchor) this.anchors.set(anchor, node);
    if (source.resolve) this.readAlias(source, node);
    else if (!source.items) this.readScalar(source, node);
    else if (depth <= NESTING_LIMIT) this.readChildren(source, node, depth + 1);
    else this.fault(start, nestingMessage("keys"));
    node.isComplete = true;
    return node;
  }

  private readAlias(source: any, node: YamlNode): void {
    const name: string = source.source;
    const target = this.anchors.get(name);
    node.kind = "alias";
    node.text = name;
    if (target === undefined) {
      this.fault(node.start, "this alias has no anchor before it; if it is text, put it in quotes");
      return;
    }
    target.isAliased = true;
    if (target.isComplete) node.target = target;
  }

  private readScalar(source: any, node: YamlNode): void {
    const { bytes } = this;
    const content: string = source.source ? source.source : "";
    const style: string = source.type ? source.type : "PLAIN";
    node.text = toByteString(content);
    node.style = style === "PLAIN" ? "plain" : style.startsWith("BLOCK") ? "block" : "quoted";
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
      if (node.style === "block") node.end = child.end;
    }
  }

  private fault(offset: number, message: string): void {
    this.faults.push({ offset: Math.min(offset, this.bytes.length), message });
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
