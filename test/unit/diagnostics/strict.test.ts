import { expect, test } from "vitest";
import { Report } from "../../../src/diagnostics/report.js";

test.for([
  ["listed", "warning"],
  ["all", "error"],
])(
  "with the strictness %s, a warning whose code is not listed is a %s",
  ([strictness, severity]) => {
    const report = new Report();
    report.warn("", "limit", "a later version's doubt");
    report.strictness = strictness;
    expect(report.take()).toMatchObject([{ severity }]);
    expect(report.failed()).toBe(severity === "error");
  },
);
