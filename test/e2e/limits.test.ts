import { expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const nest = (depth, open, close) => `${open.repeat(depth)}x${close.repeat(depth)}`;
const includes = (depth) =>
  Object.fromEntries(
    Array.from({ length: depth + 1 }, (_, i) => [
      i ? `p${i}` : "t.tmpl",
      i < depth ? `\${@include "p${i + 1}"}` : nest(64, "${U:-", "}"),
    ]),
  );

test.for([
  ["placeholders", (depth) => ({ "t.tmpl": nest(depth, "${U:-", "}") })],
  ["blocks", (depth) => ({ "t.tmpl": nest(depth, "${@if not U}", "${@end}") })],
  ["includes", includes],
])("%s nest 64 deep, and no deeper", ([what, files]) => {
  expect(succeeded(sandbox(files(64)).run(["t.tmpl:-"]))).toBe("x");
  expect(refused(sandbox(files(65)).run(["t.tmpl:-"]))).toMatch(
    new RegExp(`^.*${what} are nested deeper than the limit of 64\n$`),
  );
});

test.for([
  ["a placeholder", { "t.tmpl": `\${U:-${"x".repeat(1 << 20)}}` }, "$T t.tmpl", "1 MiB"],
  ["an env file", {}, "truncate -s 17M f; $T -e f -- true", "16 MiB"],
  ["an endless env file", {}, "$T -e /dev/zero -- true", "16 MiB"],
  ["expanded values", { f: `A=xx\n${"A=$A$A\n".repeat(60)}` }, "$T -e f --check", "16 MiB"],
  [
    "a --vars file's aliases",
    {
      f: Array.from(
        { length: 40 },
        (_, i) => `k${i}: &a${i} ${i ? `{a: *a${i - 1}, b: *a${i - 1}}` : "{}"}`,
      ).join("\n"),
    },
    "$T --vars f -- true",
    "16 MiB",
  ],
  ["a template", {}, "truncate -s 1025M t.tmpl; $T t.tmpl", "1 GiB"],
  ["a value", {}, "truncate -s 257M f; $T --set-file A=f -- true", "256 MiB"],
  [
    "a computed value",
    { "t.tmpl": "${A//?/${A}}" },
    "truncate -s 1M f; $T --set-file A=f t.tmpl",
    "256 MiB",
  ],
  [
    "an output",
    { "t.tmpl": "${A}".repeat(130) },
    "truncate -s 16M f; $T --check --set-file A=f t.tmpl",
    "2 GiB",
  ],
  [
    "loop turns",
    { "t.tmpl": nest(4, "${@for I in L}", "${@end}") },
    `L=${"x,".repeat(100)} $T t.tmpl`,
    "1,000,000",
  ],
  [
    "a command's variable",
    { f: `HUGE=${"x".repeat(131_067)}`, "t.tmpl": "" },
    "$T -e f t.tmpl -- true",
    "HUGE .*128 KiB.*--set-file",
  ],
  [
    "a command's variables",
    { f: Array.from({ length: 70 }, (_, i) => `V${i}=${"x".repeat(100_000)}`).join("\n") },
    "$T -e f -- true",
    "together",
  ],
])("%s has a limit", ([, files, script, limit]) => {
  const box = sandbox(files);
  expect(refused(box.sh(script))).toMatch(new RegExp(`^.*${limit}.*\n$`));
  expect(box.list()).not.toContain("t");
});

test("the longest variable that the kernel takes is passed on", () => {
  expect(
    succeeded(
      sandbox({ f: `HUGE=${"x".repeat(131_066)}` }).run(["-e", "f", "--", "printenv", "HUGE"]),
    ),
  ).toHaveLength(131_067);
});

test("prints 100 errors, then a count", () => {
  const lines = refused(sandbox().run(["-"], {}, "${U}".repeat(5000)))
    .trimEnd()
    .split("\n");
  expect([lines.length, lines[100]]).toEqual([
    101,
    "tmplexec: error: 4900 more errors past the limit of 100",
  ]);
});

test("inputs that would make a naive parser or matcher explode do not", () => {
  const env = { A: "a".repeat(5000) };
  expect(succeeded(sandbox().run(["-"], env, `\${A##${"*a".repeat(30)}b}`))).toBe(env.A);
  const malformed = nest(60, "{A:", "?}");
  expect(
    succeeded(sandbox().run(["--left-delim", "{", "--right-delim", "}", "-"], env, malformed)),
  ).toBe(malformed);
});
