/** The values of `--wait`. An expanded one holds values, so messages show only the written one. */
import { isNamePart, isOneOf, SPACE } from "../base/ascii.js";
import { Refusal } from "../base/refusal.js";
import {
  containsAny,
  everyCode,
  hex,
  indexOfAny,
  lowerAscii,
  parseDigits,
  toBytes,
} from "../base/text.js";
import { readAddress } from "../formats/url-address.js";
import {
  CUT_PASSWORD,
  outlineUrl,
  parseHostAndPort,
  parseUrl,
  percentDecode,
  seemsCut,
  trimUrl,
  type UrlOutline,
} from "../formats/url.js";
import { labelOfUrl, pathScheme } from "./label.js";
import { NO_PORT, serviceOf, usualPort } from "./services.js";

export { labelOfUrl };

export type Scheme = "tcp" | "unix" | "http" | "https" | "file";

export interface Endpoint {
  /** A name in lower case, or an address with no brackets. */
  readonly host: string;
  readonly port: number;
}

export interface WaitTarget {
  readonly label: string;
  scheme: Scheme;
  /** For `file` and `unix`. One that is there is enough. */
  paths: string[];
  /** For the rest. One that answers is enough. */
  endpoints: Endpoint[];
  /** The Host header. */
  authority: string;
  /** `user:password` in base64, or "". */
  credentials: string;
  /** What to ask a web server for. */
  resource: string;
  /** What to add to the message if it is never ready. */
  hint: string;
}

export function parseWaitUrl(written: string, url: string): WaitTarget {
  const target: WaitTarget = {
    label: labelOfUrl(written),
    scheme: "tcp",
    paths: [],
    endpoints: [],
    authority: "",
    credentials: "",
    resource: "",
    hint: "",
  };
  try {
    if (pathScheme(url) === "") readNetworkUrl(target, trimUrl(url));
    else readPathUrl(target, url);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw refusal(`cannot wait for ${target.label}: ${error.message}`);
  }
  return target;
}

/** Whether an expanded URL is awaited before the variables are read. */
export function isFileWait(url: string): boolean {
  return pathScheme(url) === "file";
}

/** A path from a variable is seldom percent-encoded, so it counts as it stands too. */
function readPathUrl(target: WaitTarget, url: string): void {
  target.scheme = isFileWait(url) ? "file" : "unix";
  let path = trimUrl(url).slice("file:".length);
  if (lowerAscii(path).startsWith("//localhost/")) path = path.slice("//localhost".length);
  else if (path.startsWith("//")) path = path.slice("//".length);
  if (path === "") throw refusal("it has no path");
  const decoded = percentDecode(path.slice(0, indexOfAny(path, "?#")));
  target.paths = [path];
  if (decoded !== path && decoded !== "" && !decoded.includes("\0")) target.paths.push(decoded);
}

function readNetworkUrl(target: WaitTarget, url: string): void {
  const slashes = url.indexOf("://");
  if (slashes < 0 && (!url.includes(":") || containsAny(url, "/?#@"))) throw unknownKind();
  const prefix = slashes < 0 ? "tcp" : lowerAscii(url.slice(0, slashes));
  const rest = slashes < 0 ? url : url.slice(slashes + "://".length);
  const scheme = serviceOf(prefix);
  if (scheme === "") throw unknownKind();
  if (prefix.endsWith("+srv"))
    throw refusal("+srv names its hosts in DNS records, which are not read; wait for host:port");

  // NATS writes the scheme again before each host.
  const isWeb = scheme === "http" || scheme === "https";
  for (const part of isWeb ? [rest] : rest.split(`,${prefix}://`)) {
    const outline = outlineUrl(`${scheme}://${part}`);
    if (part.startsWith("/") || !part.includes(outline.hosts)) throw needsHostAndPort(scheme);
    if (`${outline.hosts}${outline.path.slice(0, 2)}`.endsWith("://"))
      throw refusal("a variable in it holds a whole URL, as Kubernetes' service links do");
    if (outline.hasLateAt && outline.hosts.endsWith(":")) throw refusal(CUT_PASSWORD);
    if (seemsCut(outline)) target.hint = `; ${CUT_PASSWORD}`;
    for (const hostAndPort of isWeb ? [outline.hosts] : outline.hosts.split(","))
      target.endpoints.push(readEndpoint(outline, hostAndPort));
  }
  if (isWeb) readWebUrl(target, url);
}

function readEndpoint(outline: UrlOutline, text: string): Endpoint {
  const parts = parseHostAndPort(outline, text);
  const port = parts.port === "" ? usualPort(outline.scheme) : parseDigits(parts.port, 10);
  const isIpv6 = parts.host.startsWith("[");
  const host = isIpv6 ? parts.host.slice(1, -1) : lowerAscii(parts.host);
  const isName = everyCode(host, (code) => isNamePart(code) || isOneOf(code, ".-"));
  if (host === "" || !(isIpv6 || isName) || port === NO_PORT)
    throw outline.hasLateAt ? refusal(CUT_PASSWORD) : needsHostAndPort(outline.scheme);
  const address = readAddress(host);
  return { host: address === "" ? host : address, port };
}

function readWebUrl(target: WaitTarget, url: string): void {
  const { scheme, user, password, host, port, path, query } = parseUrl(url);
  target.scheme = scheme === "https" ? "https" : "http";
  target.authority = port === "" ? host : `${host}:${port}`;
  if (user !== "" || password !== "")
    target.credentials = toBytes(percentDecode(`${user}:${password}`)).toString("base64");
  target.resource = percentEncode(query === "" ? path : `${path}?${query}`);
}

function percentEncode(text: string): string {
  let encoded = "";
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const isPlain = code > SPACE && code < 0x7f && !isOneOf(code, '"<>');
    encoded += isPlain ? text.charAt(i) : `%${hex(code, 2)}`;
  }
  return encoded;
}

function unknownKind(): Refusal {
  return refusal(
    "it must start with tcp://, unix://, http://, https://, file:// or a known service's scheme, or be host:port",
  );
}

function needsHostAndPort(scheme: string): Refusal {
  const port = usualPort(scheme) === NO_PORT ? 5432 : usualPort(scheme);
  return refusal(`it needs a host and a port from 1 to 65535, as in ${scheme}://db:${port}`);
}

function refusal(message: string): Refusal {
  return new Refusal("wait", message);
}
