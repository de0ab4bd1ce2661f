/** /etc/resolv.conf, as glibc reads it. */
import { indexOfAny, wordsOf } from "../base/text.js";
import { readAddress } from "./url-address.js";

export const RESOLV_CONF = "/etc/resolv.conf";

export interface ResolvConf {
  /** Addresses as they are written. One in IPv6 may have a `%zone`. */
  readonly servers: string[];
  /** From the last `search` or `domain` line. */
  readonly domains: string[];
  readonly options: string[];
}

export function parseResolvConf(text: string): ResolvConf {
  const servers: string[] = [];
  let domains: string[] = [];
  let options: string[] = [];
  for (const line of text.split("\n")) {
    const words = wordsOf(line.slice(0, indexOfAny(line, "#;")));
    if (words.length < 2) continue;
    const keyword = words[0]!;
    if (keyword === "nameserver" && readAddress(words[1]!.split("%")[0]!) !== "")
      servers.push(words[1]!);
    if (keyword === "search" || keyword === "domain") domains = words.slice(1);
    if (keyword === "options") options = options.concat(words.slice(1));
  }
  return { servers, domains, options };
}
