/** The HTTP statuses that mean ready. */
import { Refusal } from "../base/refusal.js";
import { parseDigits, trimBlanks } from "../base/text.js";

export interface StatusRange {
  readonly first: number;
  readonly last: number;
}

/** Reads the value of `--wait-status`. */
export function parseStatuses(text: string): StatusRange[] {
  return text.split(",").map((item) => {
    const ends = item!.split("-");
    const first = parseDigits(trimBlanks(ends[0]!), 10);
    const last = parseDigits(trimBlanks(ends[ends.length - 1]!), 10);
    if (ends.length > 2 || first < 100 || last > 599 || first > last)
      throw new Refusal("usage", "takes statuses from 100 to 599, as in 200-399,401");
    return { first, last };
  });
}

/** With no ranges, any 2xx is. */
export function isReadyStatus(ranges: StatusRange[], status: number): boolean {
  if (ranges.length === 0) return status >= 200 && status < 300;
  return ranges.some((range) => status >= range!.first && status <= range!.last);
}
