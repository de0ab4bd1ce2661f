import type { Host } from "../host/host.js";
import type { Attempt } from "./attempt.js";
import { planSearch } from "./dns/config.js";
import { Lookup, type LookupListener } from "./dns/lookup.js";

/** Asks DNS for a name, and then the machine's other sources if DNS denies it. */
export function resolveName(
  { files, network }: Host,
  name: string,
  lookUp: (variable: string) => string,
  attempt: Attempt,
  { onFound, onNotFound }: LookupListener,
): void {
  new Lookup(network, planSearch(files, name, lookUp), attempt, {
    onFound,
    onNotFound: (isDenied) => {
      onNotFound(isDenied);
      if (isDenied) network.askNameService(name, onFound);
    },
  }).start();
}
