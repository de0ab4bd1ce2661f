/** The values of `--wait`. An expanded one holds values, so messages show only the written one. */
import { isOneOf, SPACE } from "../base/ascii.js";
import { Refusal } from "../base/refusal.js";
import { containsAny, hex, indexOfAny, lowerAscii, toBytes } from "../base/text.js";
import {
  CUT_PASSWORD,
  isScheme,
  outlineUrl,
  parseUrl,
  percentDecode,
  seemsCut,
  trimUrl,
  type UrlOutline,
} from "../formats/url.js";
import { postgresStartup, REDIS_PING } from "./databases.js";
import {
  type Endpoint,
  needsHostAndPort,
  readEndpoint,
  readPostgresHosts,
  settingOf,
  withoutJdbcSettings,
} from "./endpoints.js";
import { type Page, writeRequest } from "./http.js";
import { labelOfUrl, pathScheme } from "./label.js";
import { type Protocol, protocolOf, serviceOf } from "./services.js";

export { labelOfUrl };

/** One file, socket or endpoint that is ready is enough. */
export interface WaitTarget {
  readonly label: string;
  readonly files: string[];
  readonly sockets: string[];
  readonly endpoints: Endpoint[];
  protocol: Protocol;
  /** What a wait sends once it is connected. */
  request: string;
  /** For `http` and `https`. */
  page: Page;
  /** What to add to the message if it is never ready. */
  hint: string;
}

export function parseWaitUrl(written: string, url: string): WaitTarget {
  return parseTarget("wait for", written, url);
}

/** For a URL of which `isWebUrl` is true. */
export function parseReloadUrl(written: string, url: string): WaitTarget {
  return parseTarget("reload by", written, url);
}

/** Whether an expanded URL is awaited before the variables are read. */
export function isFileWait(url: string): boolean {
  return pathScheme(url) === "file";
}

export function isWebUrl(url: string): boolean {
  const start = lowerAscii(trimUrl(url).slice(0, "https://".length));
  return start.startsWith("http://") || start === "https://";
}

function parseTarget(doing: string, written: string, url: string): WaitTarget {
  const target: WaitTarget = {
    label: labelOfUrl(written),
    files: [],
    sockets: [],
    endpoints: [],
    protocol: "tcp",
    request: "",
    page: { authority: "", credentials: "", resource: "" },
    hint: "",
  };
  try {
    if (pathScheme(url) === "") readNetworkUrl(target, trimUrl(url));
    else readPathUrl(target, url);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw refusal(`cannot ${doing} ${target.label}: ${error.message}`);
  }
  return target;
}

/** A path from a variable is seldom percent-encoded, so it counts as it stands too. */
function readPathUrl(target: WaitTarget, url: string): void {
  const isFile = isFileWait(url);
  let path = trimUrl(url).slice("file:".length);
  if (path.startsWith("//")) path = path.slice("//".length);
  if (!isFile && !path.startsWith("/")) {
    // Redis's clients write `unix://user:password@/path`.
    const at = path.includes("@/") ? path.indexOf("@/") : path.indexOf("@localhost/");
    path = path.slice(at + 1);
  }
  if (lowerAscii(path).startsWith("localhost/")) path = path.slice("localhost".length);
  if (path === "") throw refusal("it has no path");
  const paths = isFile ? target.files : target.sockets;
  const decoded = percentDecode(path.slice(0, indexOfAny(path, "?#")));
  paths.push(path);
  if (decoded !== path && decoded !== "" && !decoded.includes("\0")) paths.push(decoded);
}

function readNetworkUrl(target: WaitTarget, url: string): void {
  const slashes = url.indexOf("://");
  if (slashes < 0 && (!url.includes(":") || containsAny(url, "/?#@"))) throw unknownKind();
  const prefix = slashes < 0 ? "tcp" : lowerAscii(url.slice(0, slashes));
  const scheme = serviceOf(prefix);
  if (!isScheme(scheme)) throw unknownKind();
  if (prefix.endsWith("+srv"))
    throw refusal("+srv names its hosts in DNS records, which are not read; wait for host:port");
  if (scheme.startsWith("udp") || prefix.endsWith("+udp"))
    throw refusal("UDP has no connection to wait for; use tcp:// if the server has that too");
  let rest = slashes < 0 ? url : url.slice(slashes + "://".length);
  if (prefix.startsWith("jdbc:") || scheme === "sqlserver") rest = withoutJdbcSettings(rest);

  target.protocol = protocolOf(scheme);
  const isWeb = isWebUrl(url);
  // NATS writes the scheme again before each host.
  for (const part of isWeb ? [rest] : rest.split(`,${prefix}://`)) {
    const outline = outlineUrl(`${scheme}://${part}`);
    const hasNoHost = part.startsWith("/") && target.protocol !== "postgres";
    if (hasNoHost || !part.includes(outline.hosts)) throw needsHostAndPort(scheme);
    if (`${outline.hosts}${outline.path.slice(0, 2)}`.endsWith("://"))
      throw refusal("a variable in it holds a whole URL, as Kubernetes' service links do");
    if (outline.hasLateAt && outline.hosts.endsWith(":")) throw refusal(CUT_PASSWORD);
    if (seemsCut(outline)) target.hint = `; ${CUT_PASSWORD}`;
    if (target.protocol === "postgres") readPostgresUrl(target, outline);
    else if (isWeb) target.endpoints.push(readEndpoint(outline, outline.hosts));
    else
      for (const hostAndPort of outline.hosts.split(";")[0]!.split(","))
        target.endpoints.push(readEndpoint(outline, hostAndPort));
  }
  if (target.protocol === "redis") target.request = REDIS_PING;
  if (isWeb) readWebUrl(target, url);
}

/** The user and the database are sent so that the server logs no unknown ones. */
function readPostgresUrl(target: WaitTarget, outline: UrlOutline): void {
  readPostgresHosts(outline, target.endpoints, target.sockets);
  const query = outline.query.split("&");
  const user = settingOf(query, "user", percentDecode(outline.user));
  const database = settingOf(query, "dbname", percentDecode(outline.path.slice(1)));
  // After a password that was cut short, the path is the rest of that password.
  target.request = postgresStartup(user, seemsCut(outline) ? "" : database);
}

function readWebUrl(target: WaitTarget, url: string): void {
  const { user, password, host, port, path, query } = parseUrl(url);
  const hasCredentials = user !== "" || password !== "";
  target.page = {
    authority: port === "" ? host : `${host}:${port}`,
    credentials: hasCredentials
      ? toBytes(percentDecode(`${user}:${password}`)).toString("base64")
      : "",
    resource: percentEncode(query === "" ? path : `${path}?${query}`),
  };
  target.request = writeRequest("GET", target.page);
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
    "it must start with tcp://, unix://, http://, https://, file:// or a service's scheme, or be host:port",
  );
}

function refusal(message: string): Refusal {
  return new Refusal("wait", message);
}
