/** The hosts and ports in a URL, with the settings by which drivers override them. */
import { isNamePart, isOneOf } from "../base/ascii.js";
import { Refusal } from "../base/refusal.js";
import { everyCode, indexOfAny, lowerAscii, parseDigits } from "../base/text.js";
import { readAddress } from "../formats/url-address.js";
import { CUT_PASSWORD, parseHostAndPort, percentDecode, type UrlOutline } from "../formats/url.js";
import { NO_PORT, usualPort } from "./services.js";

export interface Endpoint {
  /** A name in lower case, or an address with no brackets. */
  readonly host: string;
  readonly port: number;
}

/** `text` is `host` or `host:port`. */
export function readEndpoint(outline: UrlOutline, text: string): Endpoint {
  const parts = parseHostAndPort(outline, text);
  const port = parts.port === "" ? usualPort(outline.scheme) : parseDigits(parts.port, 10);
  const isIpv6 = parts.host.startsWith("[");
  const host = isIpv6 ? parts.host.slice(1, -1) : lowerAscii(parts.host);
  const isName = everyCode(host, (code) => isNamePart(code) || isOneOf(code, ".-"));
  if (host === "" || !(isIpv6 || isName) || port === NO_PORT)
    throw outline.hasLateAt ? new Refusal("wait", CUT_PASSWORD) : needsHostAndPort(outline.scheme);
  const address = readAddress(host);
  return { host: address === "" ? host : address, port };
}

/** A scheme that we do not know may be a part of a value, so it is not shown. */
export function needsHostAndPort(scheme: string): Refusal {
  const port = usualPort(scheme);
  const example = port === NO_PORT ? "tcp://db:5432" : `${scheme}://db:${port}`;
  return new Refusal("wait", `it needs a host and a port from 1 to 65535, as in ${example}`);
}

/** The last value of `name` among `name=value` settings, or `fallback` if it has none. */
export function settingOf(settings: string[], name: string, fallback: string): string {
  let value = "";
  for (const setting of settings) {
    if (lowerAscii(setting).startsWith(`${name}=`)) value = setting.slice(name.length + 1);
  }
  return value === "" ? fallback : percentDecode(value);
}

/**
 * SQL Server's URLs have settings after a `;`, and a password among them may hold anything. Gives
 * `host:port` for what follows the `://` of such a URL, and any other text unchanged.
 */
export function withoutJdbcSettings(rest: string): string {
  const parts = rest.split(";");
  const server = parts[0]!;
  const colon = portColon(server);
  const port = server.slice(colon + 1);
  const isServer =
    indexOfAny(server, "/?#@") === server.length && (port === "" || parseDigits(port, 10) >= 0);
  if (parts.length === 1 || !isServer) return rest;
  const host = settingOf(parts, "servername", server.slice(0, colon));
  const number = settingOf(parts, "portnumber", settingOf(parts, "port", port));
  const instance = indexOfAny(host, "\\");
  if (number === "" && (instance < host.length || settingOf(parts, "instancename", "") !== ""))
    throw new Refusal("wait", "a named instance has no usual port, so give its port");
  return `${host.slice(0, instance)}:${number}`;
}

/**
 * As libpq reads a URL: `host`, `hostaddr` and `port` in the query win, each may be a list, and a
 * host that starts with `/` is the directory of a socket. Adds to `endpoints` and `sockets`.
 */
export function readPostgresHosts(
  outline: UrlOutline,
  endpoints: Endpoint[],
  sockets: string[],
): void {
  const query = outline.query.split("&");
  const written = outline.hosts.split(",");
  const names = written.map((text) => percentDecode(text!.slice(0, portColon(text!))));
  const numbers = written.map((text) => text!.slice(portColon(text!) + 1));
  const hosts = settingOf(query, "host", names.join(",")).split(",");
  const addresses = settingOf(query, "hostaddr", "").split(",");
  const ports = settingOf(query, "port", numbers.join(",")).split(",");
  const count = Math.max(hosts.length, addresses.length);
  if (ports.length > 1 && ports.length !== count)
    throw new Refusal("wait", "it needs one port, or one for each host");
  for (let i = 0; i < count; i++) {
    let host = i < hosts.length ? hosts[i]! : "";
    if (i < addresses.length && addresses[i]! !== "") host = addresses[i]!;
    const port = ports[Math.min(i, ports.length - 1)]!;
    if (host.startsWith("/") && !host.includes("\0")) {
      sockets.push(`${host}/.s.PGSQL.${readEndpoint(outline, `localhost:${port}`).port}`);
      continue;
    }
    const isBareIpv6 = host.includes(":") && !host.startsWith("[");
    endpoints.push(readEndpoint(outline, isBareIpv6 ? `[${host}]:${port}` : `${host}:${port}`));
  }
}

/** Where the colon before the port is, or the text's length. */
function portColon(text: string): number {
  const from = text.startsWith("[") ? indexOfAny(text, "]") : 0;
  return from + indexOfAny(text.slice(from), ":");
}
