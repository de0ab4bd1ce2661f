import {
  chmodSync,
  chownSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { freePort, listen, silentServer } from "../support/net.js";
import { isNative, refused, rootTest, sandbox, until } from "../support/run.js";
import { updateVolume } from "../support/volume.js";

/** Long enough for a change to be seen and to settle. */
const A_PASS = 1500;
const COUNT_RELOADS = ["--reload", "sh -c 'echo >>reloads'"];

async function watching(box, args, env = {}) {
  const process = box.start(["--watch", ...args], env);
  const text = (name) => (existsSync(`${box.dir}/${name}`) ? box.read(name) : undefined);
  await until(() => text("out/a") !== undefined || process.child.exitCode !== null);
  expect(process.child.exitCode, process.output.stderr).toBe(null);
  return {
    ...process,
    holds: (name, wanted) => until(() => text(name) === wanted, 20_000),
    says: (words) => until(() => process.output.stderr.includes(words), 20_000),
    reloads: () => (text("reloads") ?? "").length,
  };
}

describe("a sidecar renders again when", () => {
  const FILES = {
    "in/a.tmpl":
      '${E}${V}${S}${F}${P}${@include "part"}${@if exists "flag"}!${@end}${O:-}${@if defined N}n${@end}',
    "in/part": "i",
    "x.env": "E=e",
    "v.json": '{"V": "v"}',
    "secrets/S": "s",
    file: "f",
    pointed: "p",
  };
  const ARGS =
    "-e x.env --optional-env-file o.env --vars v.json --secrets-dir secrets --set-file F=file --secret-files in:out";

  test("each kind of input changes", async () => {
    const box = sandbox(FILES);
    const sidecar = await watching(box, ARGS.split(" "), { P_FILE: "pointed" });
    for (const [name, content, output] of [
      ["x.env", "E=E", "Evsfpi"],
      ["v.json", '{"V": "V"}', "EVsfpi"],
      ["secrets/S", "S", "EVSfpi"],
      ["file", "F", "EVSFpi"],
      ["pointed", "P", "EVSFPi"],
      ["in/part", "I", "EVSFPI"],
      ["flag", "", "EVSFPI!"],
      ["o.env", "O=o", "EVSFPI!o"],
      ["secrets/N", "", "EVSFPI!on"],
      ["in/a.tmpl", "new", "new"],
    ]) {
      box.write(name, content);
      await sidecar.holds("out/a", output);
    }
    expect(sidecar.output.stderr).toBe("");
  });

  test("a template is added in a new directory", async () => {
    const box = sandbox({ "in/a.tmpl": "a" });
    const sidecar = await watching(box, ["in:out"]);
    box.write("in/deep/er/b.tmpl", "b");
    await sidecar.holds("out/deep/er/b", "b");
    expect(box.list("out")).toEqual(["a", "deep", "deep/er", "deep/er/b"]);
  });

  test("an editor renames a file into place", async () => {
    const box = sandbox({ "in/a.tmpl": "1", saved: "2" });
    const sidecar = await watching(box, ["in:out"]);
    renameSync(`${box.dir}/saved`, `${box.dir}/in/a.tmpl`);
    await sidecar.holds("out/a", "2");
    expect(sidecar.output.stderr).toBe("");
  });

  test("the kubelet swaps a volume", async () => {
    const box = sandbox();
    updateVolume(`${box.dir}/v`, { "a.tmpl": "${A}", "x.env": "A=1" });
    const sidecar = await watching(box, ["-e", "v/x.env", "v:out"]);
    updateVolume(`${box.dir}/v`, { "a.tmpl": "${B}", "b.tmpl": "b", "x.env": "B=2" });
    await sidecar.holds("out/a", "2");
    await sidecar.holds("out/b", "b");
    expect(sidecar.output.stderr).toBe("");
  });
});

describe("a later pass", () => {
  const FILES = { "in/a.tmpl": "${A}", "in/b.tmpl": "${B}", "x.env": "A=1\nB=1" };
  const ARGS = ["-e", "x.env", "in:out"];

  test("that fails keeps every output, and the next one catches up", async () => {
    const box = sandbox(FILES);
    const sidecar = await watching(box, [...ARGS, ...COUNT_RELOADS]);
    box.write("x.env", "A=2");
    await sidecar.says("in/b.tmpl:1:1: error: undefined variable B");
    expect([box.read("out/a"), box.read("out/b"), sidecar.reloads()]).toEqual(["1", "1", 0]);
    rmSync(`${box.dir}/in/b.tmpl`);
    await sidecar.holds("out/a", "2");
    await sidecar.says("up to date again");
  });

  test("tells of a broken update that came while the start was waiting", async () => {
    const box = sandbox(FILES);
    const port = await freePort();
    const sidecar = await watching(box, [...ARGS, "--wait", `127.0.0.1:${port}`]);
    box.write("x.env", "A=2");
    await listen(silentServer(), port);
    await sidecar.says("in/b.tmpl:1:1: error: undefined variable B");
    box.write("x.env", "A=3\nB=3");
    await sidecar.holds("out/a", "3");
  });

  test("reloads once for a burst, and only if an output has changed", async () => {
    const box = sandbox(FILES);
    const sidecar = await watching(box, ["-v", ...ARGS, ...COUNT_RELOADS]);
    box.write("x.env", "A=1\nB=1\nUNUSED=1");
    await sidecar.says("out/a (unchanged)");
    for (let i = 2; i <= 9; i++) box.write("x.env", `A=${i}\nB=1`);
    await sidecar.holds("out/a", "9");
    // Reloads come before the next pass, so once that has failed they are all counted.
    box.write("x.env", "A=9");
    await sidecar.says("undefined variable B");
    expect(sidecar.reloads()).toBe(1);
  });

  test("does not follow from what the app writes beside the templates", async () => {
    const box = sandbox({ "out/a.tmpl": "ours" });
    const sidecar = await watching(box, ["out"]);
    box.write("out/a", "the app's");
    box.write("out/app.log", "");
    await sleep(A_PASS);
    expect(box.read("out/a")).toBe("the app's");
    // A watcher that had died would have left it too.
    box.write("out/a.tmpl", "still watched");
    await sidecar.holds("out/a", "still watched");
  });

  test("warns at the start of a reload that is no signal and no program", async () => {
    const sidecar = await watching(sandbox({ "in/a.tmpl": "" }), ["in:out", "--reload", "HUPP"]);
    await sidecar.says("warning: --reload: cannot run HUPP");
  });

  test("logs a reload that fails, and goes on", async () => {
    const box = sandbox(FILES);
    const sidecar = await watching(box, [...ARGS, "--reload", "false"]);
    box.write("x.env", "A=2\nB=1");
    await sidecar.says("--reload: false");
    box.write("x.env", "A=3\nB=1");
    await sidecar.holds("out/a", "3");
    expect(sidecar.child.exitCode).toBe(null);
  });

  test("runs no step again", async () => {
    const box = sandbox(FILES);
    const sidecar = await watching(box, [...ARGS, "--setup", "echo setup", "--run", "echo run"]);
    box.write("x.env", "A=2\nB=1");
    await sidecar.holds("out/a", "2");
    sidecar.child.kill("SIGTERM");
    expect(await sidecar.ended).toMatchObject({ status: 0, stdout: "setup\nrun\n", stderr: "" });
  });
});

test("a sidecar ignores the signals that reload apps", async () => {
  const box = sandbox({ "in/a.tmpl": "1" });
  const sidecar = await watching(box, ["in:out"]);
  box.write("in/a.tmpl", "2");
  await sidecar.holds("out/a", "2");
  for (const signal of ["SIGHUP", "SIGUSR1", "SIGUSR2"]) sidecar.child.kill(signal);
  box.write("in/a.tmpl", "3");
  await sidecar.holds("out/a", "3");
  expect(sidecar.output.stderr).toBe("");
});

rootTest.for([
  ["host/x.env v/x.env", "v/x.env", /^v\/x.env: warning: .*mount its folder instead\n$/, "1"],
  ["host/x.env v/x.env", "${V}/x.env", /^<an input>: warning: [^\n]*\n$/, "1"],
  ["host v", "v/x.env", /^$/, "2"],
])("with the mount %s, a rename of %s on the host says %s", ([mount, path, message, value]) => {
  const box = sandbox({ "in/a.tmpl": "${A}", "host/x.env": "A=1", "v/x.env": "", new: "A=2" });
  const { stdout, stderr } = box.mounted(
    `mount --bind ${mount}; $T --watch -e '${path}' in:out & trap "kill $!" EXIT
    holds() { timeout 20 sh -c "until grep -qs $1 out/a; do sleep .05; done"; }
    holds 1; mv new host/x.env
    for pass in b c; do echo "\\\${A}$pass" >in/a.tmpl; holds $pass; done; cat out/a`,
    { V: "v" },
  );
  expect(stderr).toMatch(message);
  expect(stdout).toBe(`${value}c\n`);
});

describe("the start fails", () => {
  test.for([
    [["-"], "stdin"],
    [["--rewrite", "in/a.tmpl"], "--backup"],
    [["in", "-e", "fifo"], "pipe"],
    [["fifo:out"], "pipe"],
    [["in", "--reload", "HUP"], "no command to signal"],
    [["--", "true"], "needs a source"],
  ])("with %j, as wrong usage", ([args, message]) => {
    const box = sandbox({ "in/a.tmpl": "" });
    box.exec(["mkfifo", "fifo"]);
    expect(refused(box.run(["--watch", ...args]), 2)).toContain(message);
  });

  test("on an error in the first pass", () => {
    expect(refused(sandbox({ "in/a.tmpl": "${U}" }).run(["--watch", "in"]))).toContain(
      "undefined variable U",
    );
  });

  test("on a value that would be new at every pass", () => {
    expect(refused(sandbox({ "in/a.tmpl": "${sys.random}" }).run(["--watch", "in"]))).toContain(
      "sys.random",
    );
  });

  test.for([[["in", "--export", "R=${sys.random}"]], [["in:${sys.random}"]]])(
    "on such a value in %j",
    ([args]) => {
      expect(refused(sandbox({ "in/a.tmpl": "" }).run(["--watch", ...args]))).toContain(
        "new at each pass",
      );
    },
  );

  const AS_USER = ["--watch", "--user", "1500:1500", "--run", "echo ran", "-e", "x.env", "in:out"];

  rootTest("if the final user cannot read an input", () => {
    const box = sandbox({ "in/a.tmpl": "", "x.env": "" });
    chmodSync(`${box.dir}/x.env`, 0o600);
    expect(refused(box.run(AS_USER))).toMatch(/^x.env: error: .*permission denied.*--watch/);
  });

  rootTest("if the final user cannot reach an input", () => {
    const box = sandbox({ "in/a.tmpl": '${@if exists "closed/flag"}${@end}', "x.env": "" });
    box.write("closed/flag", "");
    chmodSync(`${box.dir}/closed`, 0o700);
    expect(refused(box.run(AS_USER))).toMatch(/^in\/a.tmpl: error: .*permission denied.*--watch/);
  });

  rootTest("if the final user cannot replace an output", () => {
    const box = sandbox({ "in/a.tmpl": "", "x.env": "", "out/a": "root's" });
    expect(refused(box.run(AS_USER))).toMatch(/^out\/a: error: cannot replace it/);
  });

  test.runIf(!isNative)("beside a command, in a Node build", () => {
    const box = sandbox({ "in/a.tmpl": "" });
    expect(refused(box.run(["--watch", "in", "--", "true"]), 2)).toContain(
      "needs the native executable",
    );
    expect(box.list("in")).toEqual(["a.tmpl"]);
  });
});

rootTest("the watcher is the final user, and its outputs keep their owner", async () => {
  const box = sandbox({ "in/a.tmpl": "1", "out/keep": "" });
  chownSync(`${box.dir}/out`, 1500, 1500);
  const sidecar = await watching(box, ["--user", "1500:1500", "in:out"]);
  box.write("in/a.tmpl", "2");
  await sidecar.holds("out/a", "2");
  expect(readFileSync(`/proc/${sidecar.child.pid}/status`, "utf8")).toContain(
    "Uid:\t1500\t1500\t1500",
  );
  expect(statSync(`${box.dir}/out/a`).uid).toBe(1500);
});

describe.runIf(isNative)("beside a command", () => {
  const APP = [
    "--",
    "bash",
    "--norc",
    "-c",
    'trap "cat out/a >>seen" USR1; echo $$; while read -rt 0.05 || [ $? -gt 128 ]; do :; done; exit 5',
  ];

  test("that keeps our pid and gets the signal, the watcher ends when it does", async () => {
    const box = sandbox({ "in/a.tmpl": "1" });
    const app = await watching(box, ["in:out", "--reload", "USR1", ...APP]);
    await until(() => app.output.stdout === `${app.child.pid}\n`);
    box.write("in/a.tmpl", "2");
    await app.holds("seen", "2");
    app.child.stdin.end();
    // The watcher holds stderr, so this also waits for it to end.
    expect(await app.ended).toMatchObject({ status: 5, stderr: "" });
  });

  test("a --reload program that fails holds the signal back", async () => {
    const box = sandbox({ "in/a.tmpl": "1" });
    const app = await watching(box, [
      "in:out",
      "--reload",
      "USR1",
      "--reload",
      "grep -q good out/a",
      ...APP,
    ]);
    await until(() => app.output.stdout !== "");
    box.write("in/a.tmpl", "bad");
    await app.says("--reload: grep");
    box.write("in/a.tmpl", "good");
    await until(() => box.list().includes("seen") && box.read("seen") !== "");
    expect(box.read("seen")).toBe("good");
  });
});
