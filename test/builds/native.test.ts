import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMANDS, rootTest, sandbox, succeeded } from "../support/run.js";

test("is at most 3 MB", () => {
  expect(statSync(COMMANDS.native[0]).size).toBeLessThanOrEqual(3_000_000);
});

rootTest("runs alone in an empty root, its packages included", () => {
  const box = sandbox({ "in/a.tmpl": "${A}${B}", e: "A=1", v: "B: 2" });
  const script =
    "cp $T t; chroot . /t --env-format dotenv -e e --vars v 'in/*.tmpl' -- /t --install copy; cat in/a; cmp t copy";
  expect(succeeded(box.sh(script))).toBe("12");
});

test("keeps memory flat, however large the template and however many the placeholders or files", () => {
  const box = sandbox({ "big.tmpl": "${A}${@if A}${A|upper}${@end}".padEnd(400).repeat(100_000) });
  for (let i = 0; i < 60_000; i++)
    box.write(`many/${i % 30}/${i}.tmpl`, "${@for I in A}${I}${@end}");
  for (const source of ["big.tmpl", "- <big.tmpl >big", "many"]) {
    const kibibytes = Number(
      succeeded(box.sh(`/usr/bin/time -o peak -f %M $T ${source} && cat peak`, { A: "a" })),
    );
    expect(kibibytes).toBeLessThan(8000);
  }
});

test("NOTICES is up to date", () => {
  expect(readFileSync("NOTICES", "utf8")).toBe(
    execFileSync(process.execPath, ["scripts/notices.js"], { encoding: "utf8" }),
  );
});
