import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

/** More than is rendered before the first write. */
const LONG = "x".repeat(300_000);

describe("a skipped output", () => {
  test.for([
    ["at once", "${@skip}"],
    ["after much text", `${LONG}\${@skip}`],
  ])("%s makes no file and no directory", ([, template]) => {
    const box = sandbox({ "in/a/b/c.tmpl": template, "in/z.tmpl": "z", "one.tmpl": template });
    succeeded(box.run(["in:out", "one.tmpl:other/deep/one", "one.tmpl"]));
    expect(box.list().filter((name) => !name.startsWith("in"))).toEqual([
      "one.tmpl",
      "out",
      "out/z",
    ]);
  });

  test("leaves what is there", () => {
    const box = sandbox({ "a.tmpl": `${LONG}\${@skip}`, a: "old", "b.tmpl": "new", b: "old" });
    succeeded(box.run(["."]));
    expect([box.list().length, box.read("a"), box.read("b")]).toEqual([4, "old", "new"]);
  });

  test("prints nothing, even of more than stdout holds", () => {
    const box = sandbox({ a: "a", b: `${LONG.repeat(15)}\${@skip}`, c: "c" });
    expect(succeeded(box.run(["a:-", "b:-", "c:-"]))).toBe("ac");
  });

  test("gets no backup from --rewrite", () => {
    const box = sandbox({ a: "${@skip}" });
    succeeded(box.run(["--rewrite", "--backup", ".orig", "a"]));
    expect([box.list(), box.read("a")]).toEqual([["a"], "${@skip}"]);
  });
});

describe("@once", () => {
  test("writes at the first start alone", () => {
    const box = sandbox({ "in/a.tmpl": "${@once}${A}" });
    succeeded(box.run(["in:out"], { A: "1" }));
    succeeded(box.run(["in:out"]));
    expect(box.read("out/a")).toBe("1");
  });

  test("always prints to stdout", () => {
    expect(succeeded(sandbox({ a: "${@once}x" }).run(["a:-"]))).toBe("x");
  });

  test("does not take a directory for its output", () => {
    const box = sandbox({ "a.tmpl": "${@once}x", "a/f": "" });
    expect(refused(box.run(["a.tmpl"]))).toContain("the output is a directory");
  });
});

describe("@merge", () => {
  const FILES = { "a.conf.tmpl": "${@merge}\nport=${P:-2}\n", "a.conf": "# mine\nport=1\n" };

  test("changes nothing at a second run", () => {
    const box = sandbox(FILES);
    const inode = () => statSync(join(box.dir, "a.conf")).ino;
    succeeded(box.run(["."]));
    const first = inode();
    succeeded(box.run(["."]));
    expect([box.read("a.conf"), inode()]).toEqual(["# mine\nport=2\n", first]);
  });

  test("makes a missing output and its directory", () => {
    const box = sandbox({ "a.conf.tmpl": FILES["a.conf.tmpl"] });
    succeeded(box.run(["a.conf.tmpl:out/deep/"]));
    expect(box.read("out/deep/a.conf")).toBe("port=2\n");
  });

  test("goes through a link, into a file of many chunks", () => {
    const box = sandbox({ "a.conf.tmpl": FILES["a.conf.tmpl"], real: `# ${LONG}\nport=1\n` });
    succeeded(box.sh("ln -s real a.conf; $T a.conf.tmpl; test -L a.conf"));
    expect(box.read("real") === `# ${LONG}\nport=2\n`).toBe(true);
  });

  test("that comes after much text takes that text as keys too", () => {
    const box = sandbox({ ...FILES, "a.conf.tmpl": `long=${LONG}\n\${@merge}\n` });
    succeeded(box.run(["."]));
    expect(box.read("a.conf") === `# mine\nport=1\nlong=${LONG}\n`).toBe(true);
    expect(box.list()).toHaveLength(2);
  });

  test("is not made if a later template fails", () => {
    const box = sandbox({ ...FILES, "z.tmpl": "${NO}" });
    refused(box.run(["."]));
    expect(box.read("a.conf")).toBe(FILES["a.conf"]);
  });

  test("reports a fault before the tag once", () => {
    const box = sandbox({ ...FILES, "a.conf.tmpl": "a=${NO}\n${@merge}\n" });
    expect(JSON.parse(box.run(["--check", "--json", "."]).stdout)).toHaveLength(1);
  });

  test("under --check changes nothing", () => {
    const box = sandbox(FILES);
    succeeded(box.run(["--check", "."]));
    expect(box.read("a.conf")).toBe(FILES["a.conf"]);
  });

  test("under --check finds an output that cannot be parsed", () => {
    const box = sandbox({ "a.json.tmpl": '${@merge}{"a": 1}', "a.json": "{" });
    expect(refused(box.run(["--check", "."]))).toMatch(/a\.json:1:\d+: error/);
  });

  test("knows the format of a destination that came from a variable", () => {
    const box = sandbox({ t: '${@merge}{"a": 1}', "a.json": '{"a": 0, "b": 2}' });
    succeeded(box.run(["t:${TO}"], { TO: "a.json" }));
    expect(box.read("a.json")).toBe('{"a": 1, "b": 2}');
  });

  const SHIPPED = { "in/a.conf": "a=0\nb=2\n", "in/a.conf.tmpl": "${@merge}a=1\n" };

  test("with --copy starts from the file beside the template", () => {
    const box = sandbox(SHIPPED);
    succeeded(box.run(["in:out", "--copy"]));
    expect([box.read("out/a.conf"), box.read("in/a.conf")]).toEqual(["a=1\nb=2\n", "a=0\nb=2\n"]);
  });

  test("without --copy warns that the file beside the template is left out", () => {
    const box = sandbox(SHIPPED);
    expect(box.run(["in:out"]).stderr).toMatch(/^out\/a.conf: warning: .*add --copy/);
    expect(box.read("out/a.conf")).toBe("a=1\n");
  });

  test("refuses an output past 16 MiB", () => {
    const box = sandbox(FILES);
    expect(refused(box.sh("truncate -s 16777217 a.conf; $T ."))).toMatch(
      /a\.conf: error: .*16 MiB/,
    );
  });

  test("prints its keys to stdout, in their turn", () => {
    const box = sandbox({ ...FILES, b: "b" });
    expect(succeeded(box.run(["b:-", "a.conf.tmpl:-", "b:-"]))).toBe("bport=2\nb");
  });
});

test.for(["@once", "@merge"])("--rewrite refuses %s", (tag) => {
  const box = sandbox({ a: `\${${tag}}\na=1\n` });
  expect(refused(box.run(["--rewrite", "a"]), 2)).toMatch(new RegExp(`${tag} .*--rewrite`));
});

test("-v says what became of each output", () => {
  const merge = "${@merge}\na=1\n";
  const box = sandbox({
    "in/once.tmpl": "${@once}",
    "in/once": "",
    "in/other.tmpl": merge,
    "in/other": "a=0\n",
    "in/same.tmpl": merge,
    "in/same": "a=1\n",
    "in/skip.tmpl": "${@skip}",
  });
  expect(box.run(["-v", "in"]).stderr.match(/(?<=-> ).*/g)).toEqual([
    "in/once (skipped)",
    "in/other (written)",
    "in/same (unchanged)",
    "in/skip (skipped)",
  ]);
});
