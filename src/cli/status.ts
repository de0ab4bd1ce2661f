import type { Report } from "../diagnostics/report.js";

const FAILURE = 1;
export const USAGE_ERROR = 2;

/** The exit status that the report's errors call for, or 0 if it has none. */
export function statusOf(report: Report): number {
  if (!report.failed()) return 0;
  return report.has("usage") ? USAGE_ERROR : FAILURE;
}
