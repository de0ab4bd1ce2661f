/** The facts about the network. All are read from the kernel or a file, so no packet is sent. */
import { parseDigits } from "../../base/text.js";
import { parseResolvConf, RESOLV_CONF } from "../../formats/resolv-conf.js";
import type { FileSystem } from "../../host/file-system.js";
import type { InterfaceAddress } from "../../host/machine.js";
import { readSystemFile, readSystemTable } from "../../host/system-files.js";

/** Where the columns of a routing table in /proc are. */
interface RouteTable {
  readonly path: string;
  readonly device: number;
  readonly prefix: number;
  readonly metric: number;
  readonly metricBase: number;
}

interface Route {
  readonly device: string;
  readonly metric: number;
}

/**
 * The address of the interface with the default route, or else of any; IPv4 first. A link-local
 * IPv4 address comes last, as no other host can reach it. An IPv6 pod has one for its way out.
 */
export function mainAddress(all: InterfaceAddress[], files: FileSystem): string {
  // A link-local IPv6 address means nothing without its interface, so no config can use it.
  const usable = all.filter((entry) => !entry!.address.startsWith("fe80:"));
  const routable = usable.filter((entry) => !entry!.address.startsWith("169.254."));
  const candidates = routable.length > 0 ? routable : usable;
  const ordered = candidates
    .filter((entry) => !isIpv6(entry!.address))
    .concat(candidates.filter((entry) => isIpv6(entry!.address)));
  const ipv4 = { path: "/proc/net/route", device: 0, prefix: 7, metric: 6, metricBase: 10 };
  const ipv6 = { path: "/proc/net/ipv6_route", device: 9, prefix: 1, metric: 5, metricBase: 16 };
  for (const device of defaultDevices(files, ipv4).concat(defaultDevices(files, ipv6))) {
    // An address may have a label, as in `eth0:1`.
    const entry = ordered.find((candidate) => candidate!.device.split(":")[0]! === device);
    if (entry !== undefined) return entry.address;
  }
  return ordered.length > 0 ? ordered[0]!.address : "";
}

/** The interfaces that have a default route, the cheapest first. */
function defaultDevices(files: FileSystem, table: RouteTable): string[] {
  const routes: Route[] = [];
  for (const words of readSystemTable(files, table.path)) {
    if (words.length < 10 || parseDigits(words[table.prefix]!, 16) !== 0) continue;
    const metric = parseDigits(words[table.metric]!, table.metricBase);
    routes.push({ device: words[table.device]!, metric });
  }
  return routes.sort((a, b) => a.metric - b.metric).map((route) => route!.device);
}

/** The name servers as nginx's `resolver` takes them. It refuses an address with a `%zone`. */
export function resolvers(files: FileSystem): string {
  return parseResolvConf(readSystemFile(files, RESOLV_CONF).text)
    .servers.filter((server) => !server!.includes("%"))
    .map((server) => (isIpv6(server!) ? `[${server!}]` : server!))
    .join(" ");
}

function isIpv6(address: string): boolean {
  return address.includes(":");
}
