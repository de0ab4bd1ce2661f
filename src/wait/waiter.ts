import type { Report } from "../diagnostics/report.js";
import type { Host } from "../host/host.js";
import { valueInEntries } from "../variables/environment.js";
import { Probe, type ProbeSettings } from "./probe.js";
import type { StatusRange } from "./statuses.js";
import type { WaitTarget } from "./target.js";
import { loadTrust } from "./trust.js";

const FIRST_PAUSE = 20;
const LONGEST_PAUSE = 250;
/** Even with no time left, the first try gets this long. */
const FIRST_TRY_GRACE = 450;
/** And the one that starts as the time runs out, this long. */
const LAST_TRY_GRACE = 150;
/** A first try that takes longer is announced, though it may still succeed. */
const SLOW_FIRST_TRY = 1500;

/** Waits for targets side by side. All the waits of a run draw on one `--wait-timeout`. */
export class Waiter {
  /** From `--wait-status`. */
  statuses: StatusRange[] = [];
  /** Gives the value of a variable that names CA certificates or sets up DNS, or "". */
  lookUp: (variable: string) => string;
  private readonly host: Host;
  private readonly timeout: number;
  private readonly announce: (line: string) => void;
  private spent = 0;

  constructor(host: Host, milliseconds: number, announce: (line: string) => void) {
    this.host = host;
    this.timeout = milliseconds;
    this.announce = announce;
    this.lookUp = (variable) => valueInEntries(host.process.environment(), variable) ?? "";
  }

  async waitFor(targets: WaitTarget[], report: Report): Promise<void> {
    const { host, statuses, lookUp } = this;
    const start = performance.now();
    const deadline = start + this.timeout - this.spent;
    const trustAdvice = await loadTrust(host, targets, lookUp);
    const settings: ProbeSettings = { statuses, lookUp, trustAdvice };
    const polls = targets.map((target) => {
      const line = `waiting for ${target!.label}`;
      return poll(new Probe(host, target!, settings), deadline, () => this.announce(line));
    });
    for (let i = 0; i < targets.length; i++) {
      const problem = await polls[i]!;
      if (problem === "") continue;
      const { label, hint } = targets[i]!;
      const message = `${label} is not ready after the --wait-timeout of ${this.timeout / 1000}s`;
      report.error("", "wait", `${message}: ${problem}${hint}`);
    }
    this.spent += performance.now() - start;
  }
}

/** Gives the reason why the target is not ready, or "". `announce` is called if the first try fails. */
async function poll(probe: Probe, deadline: number, announce: () => void): Promise<string> {
  const start = performance.now();
  const end = Math.max(deadline + LAST_TRY_GRACE, start + FIRST_TRY_GRACE);
  let isAnnounced = false;
  for (let pause = FIRST_PAUSE; !probe.isReady; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
    probe.retry();
    const left = deadline - performance.now();
    if (probe.isReady || left <= 0) break;
    await probe.rest(Math.min(pause, left));
    if (isAnnounced || probe.isReady) continue;
    isAnnounced = !probe.isBusy() || performance.now() - start > SLOW_FIRST_TRY;
    if (isAnnounced) announce();
  }
  while (!probe.isReady && probe.isBusy() && performance.now() < end) await probe.rest(FIRST_PAUSE);
  probe.stop();
  if (probe.isReady) return "";
  if (!isAnnounced) announce();
  return probe.cause.text === "" ? "no answer" : probe.cause.text;
}
