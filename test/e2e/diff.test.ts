import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { random } from "../support/random.js";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const APPLY = "$T --diff $SOURCE >../patch && patch --batch --fuzz=0 -s -p0 <../patch";
const LINES = ["a", "b", "c", "", " ", "-- a", "++ b", "@@ -1 +1 @@", "\\ No", "\xff\xe9", "x\ry"];

test("prints what diff -u prints, and writes and runs nothing", () => {
  const lines = (change) => Array.from({ length: 30 }, (_, i) => `${change(i)}\n`).join("");
  const box = sandbox({
    "in/a.tmpl": lines((i) => ([0, 7, 15, 29].includes(i) ? "${A}" : i)),
    "in/a": lines((i) => i),
    "in/same.tmpl": "${A}",
    "in/same": "x",
    wanted: lines((i) => ([0, 7, 15, 29].includes(i) ? "x" : i)),
  });
  const files = box.list();
  const diff = succeeded(box.run(["--diff", "in", "--", "touch", "ran"], { A: "x" }));
  expect(diff).toBe(box.sh("diff -u --label in/a --label in/a in/a wanted").stdout);
  expect(box.list()).toEqual(files);
  expect(box.read("in/a")).toBe(lines((i) => i));
});

test.for([1, 2])("patch makes of random edits what a real run makes, seed %d", (seed) => {
  const { below, list, pick } = random(seed);
  const box = sandbox();
  const wanted = list(150, (i) => {
    const ends = pick([["\n"], ["\r\n"], ["\n", "\r\n"]]);
    const line = () => pick(LINES) + pick(ends);
    const join = (lines) => Buffer.from(lines.join("") + pick(["", "", "z", "\r"]), "latin1");
    const before = list(i === 0 ? 5000 : below(pick([3, 60])), line);
    const after = join(before.flatMap((old) => [[], [line()], [line(), old]][below(15)] ?? [old]));
    box.write(`work/in/${i}.tmpl`, after);
    if (i === 0 || below(10) > 0) box.write(`work/out/${i}`, join(before));
    return after.toString("latin1");
  });
  succeeded(box.sh(`cd work; ${APPLY}`, { SOURCE: "in:out" }));
  expect(wanted.map((_, i) => box.bytes(`work/out/${i}`).toString("latin1"))).toEqual(wanted);
  expect(succeeded(box.sh("cd work; $T --diff in:out"))).toBe("");
});

test("patch finds files with odd names, whether they are old, new, or new and empty", () => {
  const names = [
    "a b",
    " a",
    "a ",
    "a\tb",
    "a\nb",
    "a\r",
    '"a"',
    "a\\b",
    "é",
    "\xff",
    "-a",
    "\x1b[m",
  ];
  const box = sandbox({ "work/in/.keep": "", "work/out/.keep": "" });
  const path = (name) => Buffer.from(`${box.dir}/work/${name}`, "latin1");
  for (const name of names) {
    writeFileSync(path(`in/${name}.tmpl`), "new\n");
    writeFileSync(path(`out/${name}`), "old\n");
    writeFileSync(path(`in/new${name}.tmpl`), "new\n");
    writeFileSync(path(`in/empty${name}.tmpl`), "");
  }
  succeeded(box.sh(`cd work; ${APPLY}`, { SOURCE: "in:out" }));
  for (const name of names) {
    const read = (prefix) => readFileSync(path(`out/${prefix}${name}`), "latin1");
    expect([read(""), read("new"), read("empty")], name).toEqual(["new\n", "new\n", ""]);
  }
  expect(box.read("patch")).not.toContain("\x1b");
});

test("names the real file behind a link or a placeholder, and an absolute one without its /", () => {
  const box = sandbox({ "a.tmpl": "new\n", "real/a": "old\n" });
  const linked = box.sh("ln -s real/a a; $T --diff a.tmpl");
  expect(succeeded(linked)).toMatch(/^--- real\/a\n\+\+\+ real\/a\n/);
  succeeded(box.sh(`$T --diff 'a.tmpl:\${PWD}/x/y' >patch; patch -s -d / -p0 <patch`));
  expect(box.read("patch")).toBe(
    `--- /dev/null\n+++ ${box.dir.slice(1)}/x/y\n@@ -0,0 +1 @@\n+new\n`,
  );
  expect(box.read("x/y")).toBe("new\n");
});

test("shows a merge, a copy and a rewrite, and not what is skipped", () => {
  const box = sandbox({
    "in/m.conf.tmpl": "${@merge}\nb=2\n",
    "out/m.conf": "a=1\nb=1\n",
    "in/copied": "c\n",
    "in/once.tmpl": "${@once}\nnew\n",
    "out/once": "old\n",
    "in/skipped.tmpl": "text\n${@skip}",
    r: "${A:-1}\n",
  });
  expect(succeeded(box.run(["--diff", "--copy", "in:out"]))).toBe(
    "--- /dev/null\n+++ out/copied\n@@ -0,0 +1 @@\n+c\n" +
      "--- out/m.conf\n+++ out/m.conf\n@@ -1,2 +1,2 @@\n a=1\n-b=1\n+b=2\n",
  );
  expect(succeeded(box.run(["--diff", "--rewrite", "r"]))).toContain("-${A:-1}\n+1\n");
});

test("says in one line that binary or very large files differ", () => {
  const box = sandbox({
    "binary.tmpl": "a\0",
    "lines.tmpl": "\n".repeat(1_000_001),
    "was-large.tmpl": "a",
    "large.tmpl": '${@for I in 0..32}${@include "part"}${@end}',
    part: "x".repeat(1 << 20),
  });
  expect(succeeded(box.sh("truncate -s 33M was-large; $T --diff ."))).toBe(
    "Binary files /dev/null and binary differ\nFiles /dev/null and large differ\n" +
      "Files /dev/null and lines differ\nFiles was-large and was-large differ\n",
  );
});

test("has the status of --check, and no diff after an error", () => {
  const box = sandbox({ "a.tmpl": "s3cret\n", "b.tmpl": "${B}" });
  expect(refused(box.run(["--diff", "."]))).toContain("undefined variable B");
  expect(box.run(["--diff", "a.tmpl", "--", "no-such-program"]).status).toBe(127);
  expect(existsSync(`${box.dir}/a`)).toBe(false);
});

test("says so of an output that is no file", () => {
  const { status, stdout, stderr } = sandbox().run(["--diff", "-"], {}, "text");
  expect([status, stdout]).toEqual([0, ""]);
  expect(stderr).toBe("tmplexec: <stdout> is no regular file, so it has no diff\n");
});

rootTest("says so of an output that it cannot read", () => {
  const box = sandbox({ "a.tmpl": "new\n", a: "s3cret\n" });
  const user = "setpriv --bounding-set -dac_override,-dac_read_search";
  const { status, stdout, stderr } = box.sh(`chmod 200 a; ${user} $T --diff a.tmpl`);
  expect([status, stdout]).toEqual([0, ""]);
  expect(stderr).toBe("tmplexec: a cannot be read, so it has no diff\n");
});

test("is coloured on a terminal, unless NO_COLOR is set", () => {
  const box = sandbox({ "a.tmpl": "new\n", a: "old\n" });
  const show = (env) => box.sh('script -qec "$T --diff a.tmpl" /dev/null', env).stdout;
  expect(show({})).toContain("\x1b[31m-old\x1b[0m\r\n\x1b[32m+new\x1b[0m");
  expect(show({ NO_COLOR: "1" })).toContain("-old\r\n+new");
});
