/** /etc/hosts and /etc/resolv.conf, as glibc reads them. Either may change while we wait. */
import { parseDigits } from "../../base/text.js";
import { readAddress } from "../../formats/url-address.js";
import { indexOfAny, lowerAscii } from "../../formats/url.js";
import type { FileSystem } from "../../host/file-system.js";
import { readSystemFile } from "../system-file.js";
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
  const servers: string[] = [];
  let domains = wordsOf(lookUp("LOCALDOMAIN"));
  const hasOwnDomains = domains.length > 0;
  let options: string[] = [];
  for (const line of readSystemFile(files, "/etc/resolv.conf").text.split("\n")) {
    const words = wordsOf(line.slice(0, indexOfAny(line, "#;")));
    if (words.length < 2) continue;
    const keyword = words[0]!;
    if (keyword === "nameserver" && readAddress(words[1]!.split("%")[0]!) !== "")
      servers.push(words[1]!);
    if ((keyword === "search" || keyword === "domain") && !hasOwnDomains) domains = words.slice(1);
    if (keyword === "options") options = options.concat(words.slice(1));
  }
  if (domains.length === 0) domains = ownDomain(files);
  options = options.concat(wordsOf(lookUp("RES_OPTIONS")));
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

function wordsOf(line: string): string[] {
  const spaced = line.split("\t").join(" ").split("\r").join(" ");
  return spaced.split(" ").filter((word) => word !== "");
}
