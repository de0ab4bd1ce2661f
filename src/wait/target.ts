/** The URLs of `--wait`. An expanded URL holds values, so messages show only the written one. */
import { isControl, isNamePart, isOneOf, SPACE } from "../base/ascii.js";
import { Refusal } from "../base/refusal.js";
import { everyCode, hex, parseDigits, toBytes } from "../base/text.js";
import { percentDecode } from "../formats/url.js";

export type Scheme = "tcp" | "unix" | "http" | "https" | "file";

const SCHEMES: Scheme[] = ["tcp", "unix", "http", "https", "file"];

export interface WaitTarget {
  readonly label: string;
  readonly scheme: Scheme;
  readonly host: string;
  readonly port: number;
  /** The Host header. */
  readonly authority: string;
  /** `user:password` in base64, or "". */
  readonly credentials: string;
  /** A file's path, or what to ask a web server for. */
  readonly path: string;
}

export function parseWaitUrl(written: string, url: string): WaitTarget {
  const label = labelOfUrl(written);
  const scheme = SCHEMES.find((known) => url.toLowerCase().startsWith(`${known}://`));
  if (scheme === undefined)
    throw invalid(label, "it must start with tcp://, unix://, http://, https:// or file://");
  const rest = url.slice(`${scheme}://`.length);
  if (scheme === "file" || scheme === "unix") {
    if (rest === "") throw invalid(label, "it has no path");
    return { label, scheme, host: "", port: 0, authority: "", credentials: "", path: rest };
  }
  const beforePath = rest.split("/")[0]!.split("?")[0]!.split("#")[0]!;
  const at = beforePath.lastIndexOf("@");
  const authority = beforePath.slice(at + 1);
  const colon = authority.endsWith("]") ? -1 : authority.lastIndexOf(":");
  const name = colon < 0 ? authority : authority.slice(0, colon);
  const host = name.startsWith("[") && name.endsWith("]") ? name.slice(1, -1) : name;
  const usualPort = scheme === "http" ? 80 : scheme === "https" ? 443 : -1;
  const port = colon < 0 ? usualPort : parseDigits(authority.slice(colon + 1), 10);
  const isHost = everyCode(
    host,
    (code) => isNamePart(code) || isOneOf(code, host === name ? ".-" : ".:"),
  );
  if (host === "" || !isHost || port < 1 || port > 65535) {
    const serviceLink = rest.includes("://")
      ? "; a variable in it holds a whole URL, as Kubernetes' service links do"
      : "";
    throw invalid(
      label,
      `it needs a host and a port from 1 to 65535, as in ${scheme}://db:5432${serviceLink}`,
    );
  }
  const user = percentDecode(beforePath.slice(0, Math.max(at, 0)));
  const credentials =
    at < 0 ? "" : toBytes(user.includes(":") ? user : `${user}:`).toString("base64");
  return {
    label,
    scheme,
    host,
    port,
    authority,
    credentials,
    path: requestPath(rest.slice(beforePath.length)),
  };
}

/** Whether an expanded URL is awaited before the variables are read. */
export function isFileWait(url: string): boolean {
  return url.toLowerCase().startsWith("file://");
}

/** The URL as written, with any password hidden. */
export function labelOfUrl(written: string): string {
  const start = written.includes("://") ? written.indexOf("://") + "://".length : 0;
  const colon = written.indexOf(":", start);
  const at = written.lastIndexOf("@");
  if (colon < 0 || at < colon || written.startsWith("file:") || written.startsWith("unix:"))
    return written;
  const password = written.slice(colon + 1, at);
  return password.startsWith("${") && password.endsWith("}")
    ? written
    : `${written.slice(0, colon)}:***${written.slice(at)}`;
}

function invalid(label: string, reason: string): Refusal {
  return new Refusal("wait", `cannot wait for ${label}: ${reason}`);
}

function requestPath(tail: string): string {
  const path = tail.split("#")[0]!;
  let encoded = path.startsWith("/") ? "" : "/";
  for (let i = 0; i < path.length; i++) {
    const code = path.charCodeAt(i);
    encoded +=
      code === SPACE || isControl(code) || code >= 0x80 ? `%${hex(code, 2)}` : path.charAt(i);
  }
  return encoded;
}
