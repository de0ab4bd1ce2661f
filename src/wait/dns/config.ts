/** /etc/hosts and /etc/resolv.conf, as glibc reads them. Either may change while we wait. */
import { indexOfAny, lowerAscii, parseDigits, wordsOf } from "../../base/text.js";
import { parseResolvConf, RESOLV_CONF } from "../../formats/resolv-conf.js";
import { readAddress } from "../../formats/url-address.js";
import type { FileSystem } from "../../host/file-system.js";
import { readSystemFile } from "../../host/system-files.js";
import { isDnsName } from "./message.js";

const MOST_SERVERS = 3;

/** How to ask for one host name. */
export interface Search {
  readonly servers: string[];
  /** The full names that it may stand for, in the order to try them. */
  readonly names: string[];
  readonly usesTcp: boolean;
}

/** The addresses that need no DNS. `host` is in lower case. */
export function localAddresses(files: FileSystem, host: string): string[] {
  const literal = readAddress(host);
  if (literal !== "") return [literal];
  const name = unrooted(host);
  const addresses: string[] = [];
  for (const line of readSystemFile(files, "/etc/hosts").text.split("\n")) {
    const words = wordsOf(lowerAscii(line.slice(0, indexOfAny(line, "#"))));
    const address = words.slice(1).includes(name) ? readAddress(words[0]!) : "";
    if (address !== "") addresses.push(address);
  }
  return addresses.length === 0 && name === "localhost" ? ["127.0.0.1", "::1"] : addresses;
}

export function planSearch(
  files: FileSystem,
  host: string,
  lookUp: (variable: string) => string,
): Search {
  const conf = parseResolvConf(readSystemFile(files, RESOLV_CONF).text);
  const { servers } = conf;
  let domains = wordsOf(lookUp("LOCALDOMAIN"));
  if (domains.length === 0) domains = conf.domains;
  if (domains.length === 0) domains = ownDomain(files);
  const options = conf.options.concat(wordsOf(lookUp("RES_OPTIONS")));
  let dotsNeeded = 1;
  for (const option of options) {
    if (option.startsWith("ndots:")) dotsNeeded = parseDigits(option.slice("ndots:".length), 10);
  }
  return {
    servers: servers.length === 0 ? ["127.0.0.1"] : servers.slice(0, MOST_SERVERS),
    names: fullNames(host, domains, dotsNeeded).filter((name) => isDnsName(name!)),
    usesTcp: options.includes("use-vc"),
  };
}

/** Enough dots put the name itself first. Unlike musl, glibc then still tries the domains. */
function fullNames(host: string, domains: string[], dotsNeeded: number): string[] {
  if (host.endsWith(".")) return [unrooted(host)];
  const names = domains.map((domain) => (domain === "." ? host : unrooted(`${host}.${domain!}`)));
  return host.split(".").length > dotsNeeded ? [host].concat(names) : names.concat([host]);
}

function ownDomain(files: FileSystem): string[] {
  const hostName = readSystemFile(files, "/proc/sys/kernel/hostname").text;
  return wordsOf(hostName.slice(indexOfAny(hostName, ".") + 1, indexOfAny(hostName, "\n")));
}

export function unrooted(name: string): string {
  return name.endsWith(".") ? name.slice(0, -1) : name;
}
