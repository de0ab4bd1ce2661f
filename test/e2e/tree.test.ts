import { describe, expect, test } from "vitest";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const TREE = {
  "in/a.tmpl": "a${A}",
  "in/x/.b.tmpl": "b${A}",
  "in/x.y.tmpl": "c",
  "in/plain": "${NO}",
};
const A = { A: "1" };
const FILES = "find out -type f | LC_ALL=C sort | xargs";

describe("sources", () => {
  test.for([
    ["in -o out", "out/a out/x.y out/x/.b"],
    ["in/:out/ --copy", "out/a out/plain out/x.y out/x/.b"],
    ["in -o out --exclude x --exclude '*.y.*'", "out/a"],
    ["in -o out --copy --exclude '**/*.b.tmpl'", "out/a out/plain out/x.y"],
    ["'in/**/*.tmpl' -o out", "out/a out/x.y out/x/.b"],
    ["'in/{x/.b,a}.tmpl:out'", "out/a out/x/.b"],
    ['"$PWD/in/x/*:out"', "out/.b"],
    ["'./*/[a].tmpl:out'", "out/in/a"],
    ["in/a.tmpl:out/new/name in/x/.b.tmpl:out/", "out/.b out/new/name"],
    ["in/a.tmpl in in -o out", "out/a out/x.y out/x/.b"],
    ["in/x -o out --allow-empty absent -:out/stdin --suffix mpl </dev/null", "out/.b.t out/stdin"],
    ["<(echo x):out/pipe", "out/pipe"],
  ])("%s", ([args, outputs]) => {
    expect(succeeded(sandbox(TREE).sh(`$T ${args} && ${FILES}`, A))).toBe(`${outputs}\n`);
  });

  test("go in the order of their paths", () => {
    expect(succeeded(sandbox(TREE).sh("$T in -o -; $T 'in/**/*.tmpl:/dev/stdout'", A))).toBe(
      "a1cb1a1cb1",
    );
  });

  test("a path that exists is not split at a colon, or read as a glob", () => {
    const box = sandbox({ "a:b/[c].tmpl": "1" });
    expect(succeeded(box.sh("$T a:b; cat a:b/?c?; $T a:b:-; $T 'a:b/[c].tmpl:-'"))).toBe("111");
  });

  test.for(["in", "in --exclude none", "'in/**/*.tmpl'"])(
    "%s follows links, cuts loops and keeps any name",
    (source) => {
      const box = sandbox({ "in/..v1/a.tmpl": "", "in/..v1/sub/é.tmpl": "", "other/c.tmpl": "" });
      const links =
        "cd in; ln -s ..v1 ..data; ln -s ..data/a.tmpl ..data/sub ../other .; ln -s . self; ln -s ../in ../other/back; ln -s absent dangling; touch $'\\xff.tmpl'; cd ..";
      const { bytes } = box.sh(`${links}; $T ${source} -o out && ${FILES}`, { LC_ALL: "C" });
      expect(bytes.toString("latin1")).toBe("out/a out/other/c out/sub/\xc3\xa9 out/\xff\n");
    },
  );

  test("an output directory inside the source is not walked", () => {
    const box = sandbox({ "a.tmpl": "1", a: "old", plain: "" });
    expect(succeeded(box.sh(`$T . -o out --copy; $T . -o out --copy; ${FILES}; cat out/a`))).toBe(
      "out/a out/plain\n1",
    );
  });

  test.for([
    ["$T absent", 1, /absent: error: no such file.*--allow-empty/],
    ["$T in env", 1, /env: error: .*put -- before it/],
    ["mkdir e; $T e", 1, /no \*\.tmpl file/],
    ["$T 'in/*.none'", 1, /no template matches/],
    ["$T in/plain", 2, /in\/plain:- .*in\/plain:DEST .*--rewrite/],
    [
      "$T in in/x.y.tmpl:in/a",
      1,
      /in\/a: error: it would come from both in\/a.tmpl and in\/x.y.tmpl/,
    ],
    ["ln -s x.y in/a; $T in", 1, /also comes from in\/x.y.tmpl/],
    ["ln -s a.tmpl in/a; $T in", 1, /links to the template/],
    ["touch in/a.tmpl.tmpl; $T in", 1, /in\/a.tmpl: error: it is a template/],
    ["$T in/plain:in/plain", 1, /use --rewrite/],
    ["mkdir in/a; $T in", 1, /in\/a: error: the output is a directory/],
    ["$T in -o in/plain/sub", 1, /in\/plain is not a directory/],
    [
      "mkfifo in/f.tmpl; ln -s absent in/l.tmpl; $T in",
      1,
      /f.tmpl: .*FIFO.*\n.*l.tmpl: .*dangling/,
    ],
    ["mkfifo f.tmpl; $T f.tmpl", 1, /FIFO/],
    ["touch in/.tmpl; $T in", 1, /no name left/],
  ])("refuses: %s", ([script, status, message]) => {
    const box = sandbox(TREE);
    expect(refused(box.sh(script, A), status)).toMatch(message);
    expect(box.list()).not.toContain("in/x/.b");
  });
});

describe("writing", () => {
  test("is all or nothing, directories included", () => {
    const box = sandbox({ ...TREE, "in/z.tmpl": "${NO}", "in/a": "old" });
    const before = box.list();
    refused(box.run(["in", "in:out/deep", "in/a.tmpl:-", "--", "echo", "ran"], A));
    expect([box.list(), box.read("in/a")]).toEqual([before, "old"]);
  });

  test("--check writes and runs nothing", () => {
    const box = sandbox(TREE);
    const before = box.list();
    expect(
      succeeded(
        box.run(["--check", "in:out", "in:-", "--wait", "unix://absent", "--", "out/a"], A),
      ),
    ).toBe("");
    expect(refused(box.run(["--check", "in", "--", "absent"], A), 127)).toContain(
      "cannot run absent",
    );
    expect(succeeded(box.run(["--check", "--json", "in"], A))).toBe("[]\n");
    expect(box.list()).toEqual(before);
  });

  test("leaves a right output alone, and replaces one that differs anywhere", () => {
    const long = "x".repeat(300_000);
    const olds = {
      same: `${long}1`,
      longer: `${long}12`,
      shorter: long,
      late: `${long}2`,
      early: `y${long}`,
    };
    const box = sandbox(
      Object.fromEntries(
        Object.entries(olds).flatMap(([name, old]) => [
          [name, old],
          [`${name}.tmpl`, `${long}\${A}`],
        ]),
      ),
    );
    expect(
      succeeded(
        box.sh("touch -d @1000 *; $T .; find . -type f ! -name '*.tmpl' ! -newer same.tmpl", A),
      ),
    ).toBe("./same\n");
    expect(Object.keys(olds).filter((name) => box.read(name) !== olds.same)).toEqual([]);
  });

  test("gives a new file the template's bits, and keeps an old one's", () => {
    const box = sandbox({ "a.tmpl": "${A}", "b.tmpl": "", "c.tmpl": "", "d.tmpl": "" });
    const modes = "stat -c %a a b c d | xargs";
    const script = `chmod 6750 a.tmpl; chmod 666 b.tmpl c.tmpl; chmod 400 d.tmpl; $T .; ${modes}; chmod 600 a; A=2 $T .; ${modes}; $T . --mode 640; ${modes}; $T -:e </dev/null; stat -c %a e`;
    expect(succeeded(box.sh(script, A))).toBe(
      "750 666 666 400\n600 666 666 400\n640 640 640 640\n644\n",
    );
  });

  rootTest("gives a new file the template's owner, and keeps an old one's", () => {
    const box = sandbox({ "a.tmpl": "", "b.tmpl": "", "c.tmpl": "new", c: "old" });
    expect(
      succeeded(box.sh("chown 15:16 b.tmpl; chown 17:18 c; $T .; stat -c %u:%g a b c | xargs")),
    ).toBe("0:0 15:16 17:18\n");
  });

  rootTest("writes through a link only if root or the user owns it", () => {
    const box = sandbox({ "in/a.tmpl": "1", "real/kept": "old" });
    expect(
      succeeded(
        box.sh(
          "ln -s ../real/a in/a; ln -s real out; $T in; $T in/a.tmpl:out/b; cat real/a real/b; readlink in/a",
        ),
      ),
    ).toBe("11../real/a\n");
    expect(
      refused(
        box.sh("ln -sf ../real/kept in/a; chown -h 1500 in/a out; $T in in/a.tmpl:out/kept"),
      ).match(/belongs to uid 1500/g),
    ).toHaveLength(2);
    expect(box.read("real/kept")).toBe("old");
  });

  test("writes into a device or a FIFO", () => {
    const box = sandbox({ "a.tmpl": "1" });
    expect(
      succeeded(box.sh("mkfifo f; cat f & $T a.tmpl:f a.tmpl:/dev/null; wait; test -p f")),
    ).toBe("1");
  });

  rootTest.for([
    ["in a writable directory", "mount --bind real in/a"],
    [
      "in a read-only directory",
      "mount --bind in in; mount -o remount,ro,bind in; mount --bind real in/a",
    ],
  ])("writes a mounted file %s", ([, mounts]) => {
    const box = sandbox({ "in/a.tmpl": "${A}", "in/a": "", real: "longer" });
    succeeded(box.mounted(`${mounts}; $T in`, A));
    expect([box.read("real"), box.list("in")]).toEqual(["1", ["a", "a.tmpl"]]);
  });

  test("--rewrite with --backup renders from the original each time", () => {
    const box = sandbox({ "d/a.js": "${A}", "d/b.js": "${A}" });
    succeeded(
      box.sh(
        "chmod 640 d/a.js; A=1 $T --rewrite --backup .orig 'd/*'; A=2 $T --rewrite --backup .orig 'd/*'",
      ),
    );
    expect([box.read("d/a.js"), box.read("d/a.js.orig"), box.list("d").length]).toEqual([
      "2",
      "${A}",
      4,
    ]);
    expect(
      succeeded(
        box.sh("stat -c %a d/a.js d/a.js.orig; A=3 $T --rewrite d/b.js.orig; cat d/b.js.orig"),
      ),
    ).toBe("640\n640\n3");
  });

  test("a failed --rewrite leaves no backup", () => {
    const box = sandbox({ a: "${NO}" });
    refused(box.run(["--rewrite", "--backup", ".orig", "a"]));
    expect([box.list(), box.read("a")]).toEqual([["a"], "${NO}"]);
  });
});

describe("a stdout too large to hold", () => {
  const text = "x".repeat(3_000_000);
  const files = { a: `$A \${A}${text}`, b: `${text}\${B}`, "c.tmpl": "${A}" };
  const args = ["a:-", "c.tmpl", "-", "b:-"];

  test("comes whole and in order, with each warning once", () => {
    const box = sandbox(files);
    const { status, stdout, stderr } = box.run(args, { A: "1", B: "2" }, "<${A}>");
    expect(stdout === `$A 1${text}<1>${text}2`).toBe(true);
    expect([status, box.read("c"), stderr.match(/warning/g).length]).toEqual([0, "1", 1]);
  });

  test("stays empty after an error at its very end", () => {
    expect(refused(sandbox(files).run(args, { A: "1" }))).toContain("undefined variable B");
  });

  test("changes no file if it cannot be written", () => {
    const box = sandbox(files);
    expect(refused(box.sh("$T -q a:- c.tmpl b:- >/dev/full", { A: "1", B: "2" }))).toBe(
      "tmplexec: error: cannot write to stdout: no space left on device\n",
    );
    expect(box.list()).toEqual(["a", "b", "c.tmpl"]);
  });
});

test("takes a file on stdin from where it stands, and uses it up", () => {
  const box = sandbox({ in: "skipped ${U}\n${A}\n" });
  expect(succeeded(box.sh("{ read -r; $T - -- cat; } <in", { A: "1" }))).toBe("1\n");
});
