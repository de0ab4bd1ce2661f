import { expect, test } from "vitest";
import { isNative, refused, rootTest, sandbox, succeeded, until } from "../support/run.js";

const TREE = {
  "in/a.tmpl": "${A}",
  "in/b.tmpl": "${A}".padEnd(300_000),
  "out/a": "old",
  "out/b": "old",
};
const A = { A: "new" };
const STATE = "echo $?; ls -A out | xargs; cat out/a out/b";
const UNTOUCHED = "1\na b\noldold";

rootTest("a full disk", () => {
  const mount = "mv out kept; mkdir out; mount -t tmpfs -o size=64k none out; cp kept/* out";
  const { stdout, stderr } = sandbox(TREE).mounted(`${mount}; $T in:out -- echo ran; ${STATE}`, A);
  expect([stdout, stderr]).toEqual([
    UNTOUCHED,
    "out/b: error: cannot write the file: no space left on device\n",
  ]);
});

test("a limit on file size", () => {
  const { stdout, stderr } = sandbox(TREE).sh(
    `(ulimit -f 100; $T in:out -- echo ran); ${STATE}`,
    A,
  );
  expect([stdout, stderr]).toEqual([UNTOUCHED, expect.stringContaining("file too large")]);
});

rootTest("a read-only mount, which is fine once the outputs are right", () => {
  const box = sandbox(TREE);
  const mount = "mount --bind out out; mount -o remount,ro,bind out";
  const { stdout, stderr } = box.mounted(`${mount}; $T in:out -- echo ran; ${STATE}`, A);
  expect([stdout, stderr]).toEqual([
    UNTOUCHED,
    expect.stringMatching(/^out\/a: .*read-only file system.*--out.*volume.*\n$/),
  ]);
  expect(succeeded(box.mounted(`$T in:out; ${mount}; $T in:out -- echo ran`, A))).toBe("ran\n");
});

rootTest("one read-only file among writable ones", () => {
  const mount = "mount --bind out/b out/b; mount -o remount,ro,bind out/b";
  expect(sandbox(TREE).mounted(`${mount}; $T in:out -- echo ran; ${STATE}`, A).stdout).toBe(
    UNTOUCHED,
  );
});

const unprivileged = "setpriv --bounding-set -dac_override,-dac_read_search,-chown,-fowner";

rootTest("one mounted file that belongs to someone else", () => {
  const mount = "chown 1500 out/b; mount --bind out/b out/b";
  const { stdout } = sandbox(TREE).mounted(
    `${mount}; ${unprivileged} $T in:out -- echo ran; ${STATE}`,
    A,
  );
  expect(stdout).toBe(UNTOUCHED);
});

rootTest("no permission", () => {
  const box = sandbox(TREE);
  const { stdout, stderr } = box.sh(
    `chown -R 1500 out; ${unprivileged} $T in:out -- echo ran; ${STATE}`,
    A,
  );
  expect([stdout, stderr]).toEqual([
    UNTOUCHED,
    expect.stringContaining("cannot write in out: permission denied"),
  ]);
  expect(refused(box.sh(`chmod 0 in/b.tmpl; ${unprivileged} $T in`, A))).toContain(
    "in/b.tmpl: error: cannot read the file: permission denied",
  );
});

test.for([
  ["full", ">/dev/full", "no space left"],
  ["a pipe with no reader", "> >(exit)", "broken pipe"],
  // Node puts /dev/null in the place of a closed descriptor.
  ...(isNative ? [["closed", ">&-", "bad file descriptor"]] : []),
])("a stdout that is %s", ([, redirection, cause]) => {
  const { stdout, stderr } = sandbox(TREE).sh(
    `$T in:out in:- -- touch out/ran ${redirection}; ${STATE}`,
    A,
  );
  expect([stdout, stderr]).toEqual([
    UNTOUCHED,
    expect.stringContaining(`cannot write to stdout: ${cause}`),
  ]);
});

test("a closed stderr stops nothing, and gets into no output", () => {
  const box = sandbox({ "a.tmpl": "$PORT" });
  expect(box.sh("$T -v a.tmpl -- cat a 2>&-", { PORT: "1" })).toMatchObject({
    status: 0,
    stdout: "$PORT",
  });
});

test("twenty runs at once", async () => {
  const names = Array.from({ length: 30 }, (_, i) => `d${i % 3}/${i}`);
  const box = sandbox(
    Object.fromEntries(names.map((name) => [`in/${name}.tmpl`, "${A}\n".repeat(20_000)])),
  );
  const runs = Array.from({ length: 20 }, (_, i) => box.start(["in:out"], { A: `run ${i}` }).ended);
  for (const run of await Promise.all(runs)) succeeded(run);
  expect(box.list("out")).toHaveLength(names.length + 3);
  for (const name of names) {
    const text = box.read(`out/${name}`);
    expect(text === text.slice(0, text.indexOf("\n") + 1).repeat(20_000)).toBe(true);
  }
});

/** A run that has staged its files, and then cannot finish: nobody reads the FIFO that it writes. */
async function stalledRun(box) {
  box.sh("mkfifo fifo");
  const before = box.list("out");
  const run = box.start(["in:out", "in/a.tmpl:fifo", "--", "touch", "out/ran"], A);
  await until(() => box.list("out").filter((name) => !before.includes(name)).length === 2);
  return run;
}

test("SIGTERM while writing", async () => {
  const slow = `\${@for I in L}\${@for J in L}\${A|upper}\${@end}\${@end}`;
  const box = sandbox({ ...TREE, "in/c.tmpl": slow });
  const { child, ended } = box.start(["in:out", "--", "touch", "out/ran"], {
    ...A,
    L: "x,".repeat(900),
  });
  await until(() => box.list("out").length > 2);
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ signal: "SIGTERM" });
  expect(box.sh(`false; ${STATE}`).stdout).toBe(UNTOUCHED);
});

test("SIGKILL while writing, again and again, leaves no pile", async () => {
  const box = sandbox(TREE);
  for (let i = 0; i < 3; i++) {
    const { child, ended } = await stalledRun(box);
    child.kill("SIGKILL");
    await ended;
    expect([box.list("out").length, box.read("out/a"), box.read("out/b")]).toEqual([
      4,
      "old",
      "old",
    ]);
  }
  succeeded(box.run(["in:out"], A));
  expect(box.list("out")).toEqual(["a", "b"]);
});

rootTest.runIf(isNative)(
  "a run in another container does not sweep a live run's files",
  async () => {
    const box = sandbox(TREE);
    const { ended } = await stalledRun(box);
    succeeded(box.sh("unshare --pid --fork $T in:out", { A: "other" }));
    expect(box.sh("cat fifo").stdout).toBe("new");
    succeeded(await ended);
    expect(box.list("out")).toEqual(["a", "b", "ran"]);
  },
);
