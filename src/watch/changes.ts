/**
 * Inputs are polled. Unlike inotify, that also sees a network file system, a link swapped anywhere
 * in a path and a file that is still to come, and it needs nothing of the host's limits.
 */
import type { Host } from "../host/host.js";
import { sleep } from "../launch/watcher.js";
import type { InputLog } from "./input-log.js";

const POLL_MILLISECONDS = 500;
/** A burst is over when nothing has changed for this long. One that never ends is cut short. */
const QUIET_MILLISECONDS = 300;
const LONGEST_BURST_MILLISECONDS = 5000;

/** Returns true once a logged path has changed and settled, or false if none has in `patience` ms. */
export async function waitForChange(host: Host, log: InputLog, patience: number): Promise<boolean> {
  let changes = "";
  for (let waited = 0; changes === ""; waited += POLL_MILLISECONDS) {
    if (waited >= patience) return false;
    await sleep(host, POLL_MILLISECONDS);
    changes = log.changes();
  }
  for (let waited = 0; waited < LONGEST_BURST_MILLISECONDS; waited += QUIET_MILLISECONDS) {
    await sleep(host, QUIET_MILLISECONDS);
    const before = changes;
    changes = log.changes();
    if (changes === before) break;
  }
  return true;
}
