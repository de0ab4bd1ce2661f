import type { Code } from "../base/refusal.js";

/**
 * The warnings that `--strict` turns into errors in a real run. The list is fixed: a code that was
 * added to it would let an upgrade stop a start. A new kind of warning gets a new code, which only
 * `--check --strict` covers.
 */
export const STRICT_CODES: Code[] = [
  "bare-variable",
  "command",
  "doubtful-condition",
  "doubtful-option",
  "doubtful-placeholder",
  "doubtful-value",
  "empty-variable",
  "encoding",
  "export",
  "filter-in-word",
  "hidden-value",
  "invalid-output",
  "merge",
  "other-syntax",
  "output",
  "similar-name",
  "source",
  "step",
  "trust",
  "usage",
  "user",
  "watch",
];

/** Which warnings count as errors. */
export type Strictness = "none" | "listed" | "all";

export function isCovered(strictness: Strictness, code: Code): boolean {
  return strictness === "all" || (strictness === "listed" && STRICT_CODES.includes(code));
}
