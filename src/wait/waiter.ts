import type { Report } from "../diagnostics/report.js";
import type { Host } from "../host/host.js";
import { probe } from "./probe.js";
import type { StatusRange } from "./statuses.js";
import type { WaitTarget } from "./target.js";

const FIRST_PAUSE = 20;
const LONGEST_PAUSE = 250;
/** Even with no time left, a try gets this long. */
const SHORTEST_TRY = 500;
const LONGEST_TRY = 30000;

/** Waits for targets side by side. All the waits of a run draw on one `--wait-timeout`. */
export class Waiter {
  private readonly host: Host;
  private readonly timeout: number;
  private readonly announce: (line: string) => void;
  private spent = 0;
  /** From `--wait-status`. */
  statuses: StatusRange[] = [];
  /** Gives the value of a variable that names CA certificates, or "". */
  lookUp: (name: string) => string = () => "";

  constructor(host: Host, milliseconds: number, announce: (line: string) => void) {
    this.host = host;
    this.timeout = milliseconds;
    this.announce = announce;
  }

  async waitFor(targets: WaitTarget[], report: Report): Promise<void> {
    const start = performance.now();
    for (const { label } of targets) this.announce(`waiting for ${label}`);
    const polls = targets.map((target) => this.poll(target, start + this.timeout - this.spent));
    for (let i = 0; i < targets.length; i++) {
      const problem = await polls[i]!;
      if (problem === "") continue;
      report.error(
        "",
        "wait",
        `${targets[i]!.label} is not ready after the --wait-timeout of ${this.timeout / 1000}s: ${problem}`,
      );
    }
    this.spent += performance.now() - start;
  }

  private async poll(target: WaitTarget, deadline: number): Promise<string> {
    for (let pause = FIRST_PAUSE; ; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
      const allowed = Math.min(Math.max(deadline - performance.now(), SHORTEST_TRY), LONGEST_TRY);
      const problem = await probe(this.host, target, allowed);
      const left = deadline - performance.now();
      if (problem === "" || left <= 0) return problem;
      await new Promise<void>((resolve) => {
        setTimeout(() => resolve(), Math.min(pause, left));
      });
    }
  }
}
