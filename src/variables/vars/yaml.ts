/**
 * YAML as JSON nodes, whose positions are UTF-16 indexes. The yaml package's own nodes are `any`
 * here, which is how the native build holds an object that lives in the embedded JavaScript engine.
 */
/* eslint-disable @typescript-eslint/no-explicit-any */
import { isDigit, MINUS } from "../../base/ascii.js";
import { NESTING_LIMIT, nestingMessage } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { codeAt, fromUnicode, toBytes, trimBlanks } from "../../base/text.js";
import { type JsonKind, JsonNode, JsonRefusal, parseJson } from "../../formats/json.js";

export interface YamlFault {
  readonly unit: number;
  readonly message: string;
}

export interface YamlDocument {
  /** Undefined for a file with nothing in it. */
  readonly root: JsonNode | undefined;
  readonly faults: YamlFault[];
  /** Whether it took what looks like a JSON comment for text. */
  readonly hasJsonComment: boolean;
}

export async function readYaml(text: Buffer): Promise<YamlDocument> {
  const yaml = await import("yaml");
  // The failsafe schema leaves every scalar as typed. The package's duplicate check is quadratic.
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false };
  const parsed: any = yaml.parseDocument(text.toString("utf8"), options);
  const faults = syntaxFaults(parsed);
  if (faults.length > 0 || !parsed.contents)
    return { root: undefined, faults, hasJsonComment: false };
  const converter = new Converter(faults, parsed.contents.flow ? true : false);
  const root = converter.convert(parsed.contents, 1);
  const isEmpty = root.isScalar() && root.text === "";
  return { root: isEmpty ? undefined : root, faults, hasJsonComment: converter.hasJsonComment };
}

function syntaxFaults(parsed: any): YamlFault[] {
  const faults: YamlFault[] = [];
  const count: number = parsed.errors.length;
  for (let i = 0; i < count; i++) {
    // The package's own message may quote the file, so only its code is used.
    const code: string = parsed.errors[i].code;
    const unit: number = parsed.errors[i].pos[0];
    if (code === "RESOURCE_EXHAUSTION") throw tooDeep();
    const problem = code.toLowerCase().split("_").join(" ");
    faults.push({ unit, message: `not valid JSON or YAML: ${problem}` });
  }
  return faults;
}

/** Undefined while the node that has the anchor is still being read. */
interface Anchor {
  node: JsonNode | undefined;
}

class Converter {
  hasJsonComment = false;
  private readonly faults: YamlFault[];
  /** Whether the whole document is in braces, as JSON is. */
  private readonly isFlow: boolean;
  private readonly anchors = new Map<string, Anchor>();

  constructor(faults: YamlFault[], isFlow: boolean) {
    this.faults = faults;
    this.isFlow = isFlow;
  }

  convert(source: any, depth: number): JsonNode {
    // A key with no value has no node.
    if (!source) return new JsonNode("null", 0, 0, "", []);
    const start: number = source.range ? source.range[0] : 0;
    if (source.resolve) return this.followAlias(source, start);
    const anchor: Anchor = { node: undefined };
    const name: string = source.anchor ? source.anchor : "";
    if (name !== "") this.anchors.set(name, anchor);
    const node = source.items ? this.collection(source, start, depth) : this.scalar(source, start);
    anchor.node = node;
    return node;
  }

  /** The children are shared, so aliases cannot multiply what is held. */
  private followAlias(alias: any, start: number): JsonNode {
    const name: string = alias.source;
    const anchor = this.anchors.get(name);
    if (anchor === undefined) {
      const message = "this alias has no anchor before it; if it is text, put it in quotes";
      this.faults.push({ unit: start, message });
      return new JsonNode("null", start, start, "", []);
    }
    const node = anchor.node;
    if (node === undefined) throw tooDeep();
    return new JsonNode(node.kind, start, start, node.text, node.children);
  }

  private collection(source: any, start: number, depth: number): JsonNode {
    if (depth > NESTING_LIMIT) throw tooDeep();
    const tagName: string = source.constructor.tagName;
    const isMap = tagName.endsWith(":map");
    const count: number = source.items.length;
    const children: JsonNode[] = [];
    for (let i = 0; i < count; i++) {
      const item: any = source.items[i];
      children.push(isMap ? this.member(item, start, depth + 1) : this.convert(item, depth + 1));
    }
    return new JsonNode(isMap ? "object" : "array", start, start, "", children);
  }

  private member(pair: any, mapStart: number, depth: number): JsonNode {
    const key = this.convert(pair.key, depth);
    const member = this.convert(pair.value, depth);
    member.key = key.text;
    member.keyStart = pair.key ? key.start : mapStart;
    if (!pair.key || !key.isScalar())
      this.faults.push({ unit: member.keyStart, message: "a key must be plain text" });
    // A comment before the opening brace makes YAML take both for the start of a key.
    if (depth === 2 && key.text.startsWith("/* ") && key.text.includes("{"))
      this.hasJsonComment = true;
    return member;
  }

  private scalar(source: any, start: number): JsonNode {
    const unicode: string = source.source ? source.source : "";
    const text = fromUnicode(unicode);
    const style: string = source.type ? source.type : "";
    const tag: string = source.tag ? source.tag : "";
    const isPlain = style === "PLAIN" && !tag.endsWith(":str");
    if (isPlain && this.isFlow && holdsJsonComment(text)) this.hasJsonComment = true;
    return new JsonNode(isPlain ? kindOfPlain(text) : "string", start, start, text, []);
  }
}

/** A number that JSON cannot spell, such as `0123`, stays a string, so that it stays as typed. */
function kindOfPlain(text: string): JsonKind {
  const word = text.length <= "false".length ? text.toLowerCase() : text;
  if (word === "" || word === "~" || word === "null") return "null";
  if (word === "true" || word === "false") return "boolean";
  if (!isDigit(codeAt(text, 0)) && codeAt(text, 0) !== MINUS) return "string";
  try {
    return parseJson(toBytes(text), "json").kind;
  } catch (error) {
    if (error instanceof JsonRefusal) return "string";
    throw error;
  }
}

/** `2 // two` and `// note a`, but not `//host/share` or `ls /*`. */
function holdsJsonComment(text: string): boolean {
  const slash = text.indexOf("/");
  const opener = slash < 0 ? "" : text.slice(slash, slash + 2);
  if (opener !== "//" && opener !== "/*") return false;
  if (slash === 0) return text.includes(" ");
  return kindOfPlain(trimBlanks(text.slice(0, slash))) !== "string";
}

function tooDeep(): Refusal {
  return new Refusal("limit", nestingMessage("keys"));
}
