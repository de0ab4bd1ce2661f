/**
 * URLs as the WHATWG standard and Node's `URL` read them, but for three things: a port that is the
 * scheme's usual one is kept, a host name is not turned into Punycode, and no path is a Windows drive.
 */
import { isDigit, isLetter, isOneOf, SPACE } from "../base/ascii.js";
import { Refusal } from "../base/refusal.js";
import { codeAt, everyCode, indexOfAny, lowerAscii, parseDigits } from "../base/text.js";
import { endsInNumber, readIpv4, readIpv6 } from "./url-address.js";

/** A part that is missing is "". User, password, path and query are not yet percent-decoded. */
export interface Url {
  /** In lower case. */
  readonly scheme: string;
  /** False for `mailto:a@b` and `db:5432`, which are a scheme and a path. */
  readonly hasAuthority: boolean;
  readonly user: string;
  readonly password: string;
  /** An IPv6 address has its brackets. */
  readonly host: string;
  readonly port: string;
  readonly path: string;
  readonly query: string;
}

/** A URL cut at its delimiters, with nothing checked but the scheme. */
export interface UrlOutline {
  readonly scheme: string;
  readonly hasAuthority: boolean;
  readonly hasCredentials: boolean;
  readonly user: string;
  readonly password: string;
  /** `host:port`, or in a database's URL a list of those. */
  readonly hosts: string;
  readonly path: string;
  readonly query: string;
  /** Whether a password may have been cut short by a `/`, `?` or `#` of its own. */
  readonly hasLateAt: boolean;
}

export interface HostAndPort {
  readonly host: string;
  readonly port: string;
}

export const CUT_PASSWORD = "a /, ? or # in its password must be written %2F, %3F or %23";

/** Throws a `Refusal` whose message gives the cause, as in "its port is ...", and none of the text. */
export function parseUrl(text: string): Url {
  const outline = outlineUrl(text);
  const { scheme, hasAuthority, user, password, hosts, query } = outline;
  const { host, port } = parseHostAndPort(outline, hosts);
  const needsHost =
    scheme !== "file" && (isWebScheme(scheme) || hosts !== "" || outline.hasCredentials);
  if (host === "" && needsHost) throw malformed(outline, "it has no host");
  let path = outline.path;
  if (isWebScheme(scheme) && !path.startsWith("/")) path = `/${path}`;
  if (path.startsWith("/")) path = withoutDotSegments(path);
  const shownHost = scheme === "file" && host === "localhost" ? "" : host;
  return { scheme, hasAuthority, user, password, host: shownHost, port, path, query };
}

export function outlineUrl(text: string): UrlOutline {
  const url = trimUrl(text).split("\t").join("").split("\n").join("").split("\r").join("");
  const colon = url.indexOf(":");
  const scheme = lowerAscii(url.slice(0, Math.max(colon, 0)));
  if (!isScheme(scheme)) throw refusal("it does not start with a scheme, such as https://");

  const beforeFragment = url.slice(colon + 1, indexOfAny(url, "#"));
  const queryStart = indexOfAny(beforeFragment, "?");
  let rest = beforeFragment.slice(0, queryStart);
  if (isWebScheme(scheme)) rest = rest.split("\\").join("/");
  const start = authorityStart(scheme, rest);
  const end = start < 0 ? 0 : start + indexOfAny(rest.slice(start), "/");
  const authority = rest.slice(Math.max(start, 0), end);

  const at = scheme === "file" ? -1 : authority.lastIndexOf("@");
  const credentials = authority.slice(0, Math.max(at, 0));
  const userEnd = indexOfAny(credentials, ":");
  return {
    scheme,
    hasAuthority: start >= 0,
    hasCredentials: at >= 0,
    user: credentials.slice(0, userEnd),
    password: credentials.slice(userEnd + 1),
    hosts: authority.slice(at + 1),
    path: rest.slice(end),
    query: beforeFragment.slice(queryStart + 1),
    hasLateAt: authority.includes(":") && url.lastIndexOf("@") > colon + end,
  };
}

/** Whether a URL that can be read probably means something else. An `@` in a query is ordinary. */
export function seemsCut(outline: UrlOutline): boolean {
  return outline.hasLateAt && (outline.path === "" || outline.path.includes("@"));
}

/** Reads `text`, which is the outline's `hosts` or one of them. */
export function parseHostAndPort(outline: UrlOutline, text: string): HostAndPort {
  const from = text.startsWith("[") ? indexOfAny(text, "]") : 0;
  const colon = outline.scheme === "file" ? text.length : from + indexOfAny(text.slice(from), ":");
  const digits = text.slice(colon + 1);
  const port = parseDigits(digits, 10);
  if (digits !== "" && (port < 0 || port > 65535))
    throw malformed(outline, "its port is not a number up to 65535");
  const written = text.slice(0, colon);
  const host = readHost(written, isWebScheme(outline.scheme));
  if (host === "" && written !== "")
    throw malformed(outline, "its host is not a name or an address");
  return { host, port: digits === "" ? "" : `${port}` };
}

/** A `%` that two hexadecimal digits do not follow stays, and so does `+`. */
export function percentDecode(text: string): string {
  const parts = text.split("%");
  for (let i = 1; i < parts.length; i++) {
    const part = parts[i]!;
    const code = part.length < 2 ? -1 : parseDigits(part.slice(0, 2), 16);
    parts[i] = code < 0 ? `%${part}` : String.fromCharCode(code) + part.slice(2);
  }
  return parts.join("");
}

/** Drops spaces and control characters at both ends, such as the line end of a secret. */
export function trimUrl(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= SPACE) start++;
  while (end > start && text.charCodeAt(end - 1) <= SPACE) end--;
  return text.slice(start, end);
}

export function isScheme(text: string): boolean {
  return (
    isLetter(codeAt(text, 0)) &&
    everyCode(text, (code) => isLetter(code) || isDigit(code) || isOneOf(code, "+-."))
  );
}

/** The standard's "special" schemes, in which `\` is `/` and a host is a domain. */
function isWebScheme(scheme: string): boolean {
  return " http https ws wss ftp file ".includes(` ${scheme} `);
}

/** -1 if there is no authority. */
function authorityStart(scheme: string, rest: string): number {
  if (scheme === "file" || !isWebScheme(scheme)) return rest.startsWith("//") ? 2 : -1;
  let start = 0;
  while (rest.charAt(start) === "/") start++;
  return start;
}

/** "" if it is no host. */
function readHost(written: string, isDomain: boolean): string {
  if (written.startsWith("[") && written.endsWith("]")) {
    const address = readIpv6(written.slice(1, -1));
    return address === "" ? "" : `[${address}]`;
  }
  const host = isDomain ? lowerAscii(percentDecode(written)) : written;
  if (indexOfAny(host, "\0\t\n\r #/:<>?@[\\]^|") < host.length) return "";
  if (!isDomain) return host;
  if (!everyCode(host, (code) => code > SPACE && !isOneOf(code, "%\x7f"))) return "";
  const unrooted = host.endsWith(".") ? host.slice(0, -1) : host;
  return endsInNumber(unrooted) ? readIpv4(unrooted) : host;
}

function withoutDotSegments(path: string): string {
  const segments = path.slice(1).split("/");
  const kept: string[] = [];
  for (let i = 0; i < segments.length; i++) {
    const dots = percentDecode(segments[i]!);
    if (dots === ".." && kept.length > 0) kept.pop();
    if (dots !== "." && dots !== "..") kept.push(segments[i]!);
    else if (i === segments.length - 1) kept.push("");
  }
  return `/${kept.join("/")}`;
}

function malformed(outline: UrlOutline, reason: string): Refusal {
  return refusal(outline.hasLateAt ? `${reason}; ${CUT_PASSWORD}` : reason);
}

function refusal(reason: string): Refusal {
  return new Refusal("invalid-value", reason);
}
