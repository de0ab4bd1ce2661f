/** A Vitest reporter that ends a run with why tests were skipped. In CI, a skip needs a reason. */
import { relative } from "node:path";

/** One end-to-end test has the same name on every build. */
const nameOf = (test) => `${relative(".", test.module.moduleId)} > ${test.fullName}`;
const isSkipped = (test) => test.result().state === "skipped";

function reasonFor(test, twins) {
  const ran = twins.find((twin) => !isSkipped(twin));
  const note = [test, ...twins].map((each) => each.result().note).find(Boolean);
  if (!ran || test.result().note) return note;
  return `not for the ${test.project.name} build; ran on the ${ran.project.name} build`;
}

export default class SkipSummary {
  onTestRunEnd(modules) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const byName = new Map();
    for (const test of tests) byName.set(nameOf(test), [...(byName.get(nameOf(test)) ?? []), test]);

    const counts = new Map();
    const unexplained = new Set();
    for (const test of tests.filter(isSkipped)) {
      const reason = reasonFor(test, byName.get(nameOf(test)));
      if (reason) counts.set(reason, (counts.get(reason) ?? 0) + 1);
      else unexplained.add(nameOf(test));
    }

    const lines = [...counts].map(([reason, count]) => `${String(count).padStart(6)}  ${reason}`);
    if (unexplained.size > 0) {
      lines.push(`${String(unexplained.size).padStart(6)}  ran on no build, and gave no reason:`);
      for (const name of unexplained) lines.push(`          ${name}`);
      if (process.env.CI) process.exitCode = 1;
    }
    console.log(lines.length > 0 ? `Skipped tests:\n${lines.join("\n")}` : "No test was skipped.");
  }
}
