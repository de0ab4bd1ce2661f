/** YAML as JSON nodes, whose positions are UTF-16 indexes. */
import { isDigit, MINUS } from "../../base/ascii.js";
import { nestingMessage } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { codeAt, fromUnicode, toBytes, trimBlanks } from "../../base/text.js";
import { type JsonKind, JsonNode, JsonRefusal, parseJson } from "../../formats/json.js";
import {
  NO_ANCHOR,
  TOO_DEEP,
  type YamlDocument,
  type YamlFault,
  type YamlNode,
} from "../../formats/yaml.js";

export interface ConvertedYaml {
  /** Undefined for a file with nothing in it. */
  readonly root: JsonNode | undefined;
  readonly faults: YamlFault[];
  /** Whether it took what looks like a JSON comment for text. */
  readonly hasJsonComment: boolean;
}

export function convertYaml(document: YamlDocument): ConvertedYaml {
  const faults: YamlFault[] = [];
  for (const { offset, message } of document.faults) {
    if (message === TOO_DEEP) throw tooDeep();
    const prefix = message === NO_ANCHOR ? "" : "not valid JSON or YAML: ";
    faults.push({ offset, message: prefix + message });
  }
  const converter = new Converter(faults, document.root.style === "flow");
  const root = converter.convert(document.root, 1);
  const isEmpty = root.isScalar() && root.text === "";
  return { root: isEmpty ? undefined : root, faults, hasJsonComment: converter.hasJsonComment };
}

/** Undefined while the node that has the anchor is still being converted. */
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

  convert(source: YamlNode, depth: number): JsonNode {
    if (source.kind === "alias") return this.followAlias(source);
    const anchor: Anchor = { node: undefined };
    if (source.anchor !== "") this.anchors.set(source.anchor, anchor);
    const node = source.kind === "scalar" ? this.scalar(source) : this.collection(source, depth);
    anchor.node = node;
    return node;
  }

  /** The children are shared, so aliases cannot multiply what is held. */
  private followAlias({ text, start }: YamlNode): JsonNode {
    const anchor = this.anchors.get(text);
    if (anchor === undefined) return new JsonNode("null", start, start, "", []);
    const node = anchor.node;
    if (node === undefined) throw tooDeep();
    return new JsonNode(node.kind, start, start, node.text, node.children);
  }

  private collection(source: YamlNode, depth: number): JsonNode {
    const { kind, start } = source;
    const children: JsonNode[] = [];
    for (const item of source.children)
      children.push(kind === "map" ? this.member(item, depth + 1) : this.convert(item, depth + 1));
    return new JsonNode(kind === "map" ? "object" : "array", start, start, "", children);
  }

  private member(value: YamlNode, depth: number): JsonNode {
    const key = this.convert(value.key!, depth);
    const member = this.convert(value, depth);
    member.key = key.text;
    member.keyStart = key.start;
    if (value.key!.isAbsent || !key.isScalar())
      this.faults.push({ offset: key.start, message: "a key must be plain text" });
    // A comment before the opening brace makes YAML take both for the start of a key.
    if (depth === 2 && key.text.startsWith("/* ") && key.text.includes("{"))
      this.hasJsonComment = true;
    return member;
  }

  private scalar(source: YamlNode): JsonNode {
    const { start } = source;
    const text = fromUnicode(source.text);
    const isPlain = source.style === "plain" && !source.tag.endsWith(":str");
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
