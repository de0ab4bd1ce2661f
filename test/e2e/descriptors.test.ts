import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const FILES = { "a.tmpl": "x\n", "bad.tmpl": "${NO}" };

describe("a destination that names a descriptor", () => {
  test.for([
    ["/dev/stderr", 2],
    ["/dev/fd/2", 2],
    ["/dev/fd/7", 7],
    ["/proc/self/fd/7", 7],
  ])("%s is written where it stands in a file", ([name, fd]) => {
    const box = sandbox(FILES);
    succeeded(box.sh(`{ echo first >&${fd}; $T a.tmpl:${name}; echo last >&${fd}; } ${fd}>log`));
    expect(box.read("log")).toBe("first\nx\nlast\n");
  });

  test.for(["/dev/stdout", "/dev/stderr"])("may be reached by an output's link to %s", (name) => {
    const box = sandbox(FILES);
    succeeded(box.sh(`ln -s ${name} a; { echo first; $T a.tmpl; echo last; } >log 2>&1`));
    expect(box.read("log")).toBe("first\nx\nlast\n");
  });

  rootTest("works in a user namespace where /dev is someone else's", () => {
    const box = sandbox(FILES);
    const script = "unshare --user --map-user 1500 $T a.tmpl:/dev/stderr 2>&1";
    expect(succeeded(box.sh(script))).toBe("x\n");
  });

  test("gets nothing if a later template fails", () => {
    const box = sandbox(FILES);
    refused(box.sh("$T a.tmpl:/dev/fd/7 bad.tmpl 7>log"));
    expect(box.read("log")).toBe("");
  });

  test("that is closed is an error, and no file changes", () => {
    const box = sandbox(FILES);
    expect(refused(box.run(["a.tmpl", "a.tmpl:/dev/fd/200"]))).toBe(
      "tmplexec: error: cannot write to descriptor 200: bad file descriptor\n",
    );
    expect(box.list()).toEqual(["a.tmpl", "bad.tmpl"]);
  });
});

describe("a template whose size is not its length", () => {
  test.for([
    ["in /sys", "/sys/devices/system/cpu/possible", "$T $F:-"],
    ["in /sys, on stdin", "/sys/devices/system/cpu/possible", "$T - <$F"],
    ["in /proc", "/proc/version", "$T $F:-"],
  ])("%s is read to its end", ([, F, script]) => {
    expect(succeeded(sandbox().sh(script, { F }))).toBe(readFileSync(F, "utf8"));
  });
});
