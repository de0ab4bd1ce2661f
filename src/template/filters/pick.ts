/** The filters that pick one piece out of a value. In their argument, a default follows a comma. */
import { BACKSLASH, COMMA, isDigit, isOneOf } from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { codeAt, everyCode, parseDigits, toBytes, toText, trimBlanks } from "../../base/text.js";
import { type JsonNode, parseJson, textOfNode } from "../../formats/json.js";
import {
  CUT_PASSWORD,
  outlineUrl,
  parseUrl,
  percentDecode,
  seemsCut,
  type Url,
} from "../../formats/url.js";

export const URL_PARTS = "scheme, user, password, host, port, path, query";

export function isJsonPath(argument: string): boolean {
  return !splitPath(selectorOf(argument)).includes("");
}

export function pickFromJson(value: Buffer, argument: string): Buffer {
  const path = selectorOf(argument);
  let node: JsonNode | undefined = parseJson(value, "json");
  for (const step of splitPath(path)) {
    if (node !== undefined) node = childOf(node, step!);
  }
  if (node !== undefined) return toBytes(textOfNode(value, node));
  if (endOfSelector(argument) < argument.length) return toBytes(defaultOf(argument));
  throw new Refusal("invalid-value", `it has no ${path}; for a default, write get:${path},DEFAULT`);
}

export function isUrlPart(argument: string): boolean {
  return URL_PARTS.split(", ").includes(selectorOf(argument));
}

export function pickFromUrl(value: Buffer, argument: string): Buffer {
  const part = percentDecode(partOf(readUrl(toText(value)), selectorOf(argument)));
  return toBytes(part === "" ? defaultOf(argument) : part);
}

export function doubtUrl(value: Buffer): string {
  if (!seemsCut(outlineUrl(toText(value)))) return "";
  return `the URL has an @ after its host; ${CUT_PASSWORD}, and any other @ can be written %40`;
}

/** The first comma that no backslash escapes, or the end. */
function endOfSelector(argument: string): number {
  let index = 0;
  while (index < argument.length && argument.charCodeAt(index) !== COMMA) {
    index += argument.charCodeAt(index) === BACKSLASH ? 2 : 1;
  }
  return Math.min(index, argument.length);
}

function selectorOf(argument: string): string {
  return trimBlanks(argument.slice(0, endOfSelector(argument)));
}

function defaultOf(argument: string): string {
  return trimBlanks(argument.slice(endOfSelector(argument) + 1));
}

export function splitPath(path: string): string[] {
  const steps: string[] = [];
  let step = "";
  for (let i = 0; i < path.length; i++) {
    if (path.charAt(i) === ".") {
      steps.push(step);
      step = "";
      continue;
    }
    if (path.charCodeAt(i) === BACKSLASH && isOneOf(codeAt(path, i + 1), ".,\\")) i++;
    step += path.charAt(i);
  }
  steps.push(step);
  return steps;
}

function childOf(node: JsonNode, step: string): JsonNode | undefined {
  if (node.kind === "object") return node.children.find((member) => member.key === step);
  const position = parseDigits(step, 10);
  return position >= 0 && position < node.children.length ? node.children[position]! : undefined;
}

function readUrl(text: string): Url {
  try {
    const url = parseUrl(text);
    if (url.hasAuthority || !hidesHost(url)) return url;
    throw new Refusal("invalid-value", "it must start with one scheme and //, as in postgres://");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal("invalid-value", `it is not a URL: ${error.message}`);
  }
}

/** To the standard, `db:5432`, `app:pw@db` and `jdbc:mysql://db` are only a scheme and a path. */
function hidesHost({ scheme, path }: Url): boolean {
  const head = path.split("/")[0]!;
  const isPort = head !== "" && everyCode(head, isDigit);
  return isPort || path.includes("://") || (head.includes("@") && scheme !== "mailto");
}

function partOf(url: Url, name: string): string {
  if (name === "scheme") return url.scheme;
  if (name === "user") return url.user;
  if (name === "password") return url.password;
  if (name === "host") return url.host;
  if (name === "port") return url.port;
  if (name === "query") return url.query;
  return url.path.startsWith("/") ? url.path.slice(1) : url.path;
}
