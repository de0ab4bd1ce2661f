import { chmodSync, chownSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

const TEMPLATE = { "in/a.tmpl": "${A}\n" };

describe("the order of a run", () => {
  test("--setup can make the templates", () => {
    const box = sandbox({ "seed/a.tmpl": "${A}\n" });
    const args = ["in", "--setup", "cp -r seed in", "--", "cat", "in/a"];
    expect(succeeded(box.run(args, { A: "1" }))).toBe("1\n");
  });

  test("--setup sees --export, and --run sees the outputs", () => {
    const args = ["--run", "cat in/a", "--setup", "printenv A", "--export", "A=${B}!", "in"];
    expect(succeeded(sandbox(TEMPLATE).run(args, { B: "b" }))).toBe("b!\nb!\n");
  });

  rootTest("--chown comes after the outputs, and --run after the change of user", () => {
    const box = sandbox({ ...TEMPLATE, "in/a": "old" });
    const args = ["in", "--user", "1500:1600", "--chown", "in", "--run", "id -u"];
    expect(succeeded(box.run(args, { A: "1" }))).toBe("1500\n");
    expect(statSync(`${box.dir}/in/a`)).toMatchObject({ uid: 1500, gid: 1600 });
  });

  test("--run waits for the waits", () => {
    const args = ["-q", "--wait", "unix://absent", "--wait-timeout", "0", "--run", "echo ran"];
    expect(refused(sandbox().run(args))).toContain("is not ready");
  });

  test("an error in a template is found after --setup, and stops --run", () => {
    const result = sandbox(TEMPLATE).run(["in", "--setup", "echo setup", "--run", "echo run"]);
    expect(result).toMatchObject({ status: 1, stdout: "setup\n" });
    expect(result.stderr).toContain("undefined variable A");
  });

  test("a --setup that fails leaves the templates alone", () => {
    const box = sandbox(TEMPLATE);
    expect(refused(box.run(["in", "--setup", "sh -c 'exit 9'"], { A: "1" }), 9)).toContain("sh");
    expect(box.list("in")).toEqual(["a.tmpl"]);
  });

  test.for([
    [["--run", "echo ${U}"], 1, "undefined variable U"],
    [["--run", "a | b"], 2, "sh -c"],
    [["--run", "echo 'open"], 2, "quote"],
    [["--main", "a ${U}"], 1, "undefined variable U"],
    [["--export", "U"], 1, "U"],
    [["--wait", "mongodb+srv://h"], 1, "mongodb+srv"],
    [["--wait", "h:1", "--wait-timeout", "${A}x"], 1, "takes a time"],
    [["--wait-status", "20x"], 2, "--wait-status"],
    [["--user", "no-such-user"], 1, "no user"],
    [["--chown", "=d"], 2, "--chown takes"],
    [["--umask", "8"], 2, "--umask"],
    [["-e", "absent.env"], 1, "absent.env"],
    [["-o", "${U}", "in"], 1, "undefined variable U"],
    [["in:"], 2, "neither can be empty"],
    [["--rewrite", "in/a.tmpl:b"], 2, "takes no destination"],
    [["--expand-args", "--", "echo", "${U}"], 1, "undefined variable U"],
  ])("%j is refused before any step", ([args, status, message]) => {
    const result = sandbox(TEMPLATE).run(["--setup", "echo ran", ...args], { A: "1" });
    expect(refused(result, status)).toContain(message);
  });

  test("with no --setup, the errors of options and templates come together", () => {
    const stderr = refused(sandbox(TEMPLATE).run(["in:${D}", "--run", "echo ${R}"]));
    expect(
      stderr
        .match(/undefined variable \w/g)
        .map((error) => error.at(-1))
        .sort(),
    ).toEqual(["A", "D", "R"]);
  });
});

describe("a dry run", () => {
  const STEPS = ["--setup", "touch ${S}", "--run", "touch ${R:-r}", "--chown", "0=${D:-d}"];

  test.for(["--check", "--list-vars"])("%s runs no program and makes no directory", (option) => {
    const box = sandbox(TEMPLATE);
    succeeded(box.run([option, "in", ...STEPS], { A: "1", S: "s" }));
    expect(box.list()).toEqual(["in", "in/a.tmpl"]);
  });

  test("--check warns of a step's program that is missing", () => {
    const { status, stderr } = sandbox().run(["--check", "--run", "no-such-program"]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/warning: .*no-such-program/)]);
  });

  test("--list-vars has the variables of every option", () => {
    const options = {
      "--user": "${USER_ID}",
      "-e": "${ENV_FILE}",
      "-o": "${OUT}",
      "--export": "X=${EXPORTED}",
      "--wait": "${URL}",
      "--wait-timeout": "${TIME}",
      "--main": "other=app ${FLAG}",
    };
    const args = [
      "--list-vars",
      "--json",
      "in",
      "${MORE}",
      ...STEPS,
      ...Object.entries(options).flat(),
    ];
    const names = JSON.parse(succeeded(sandbox(TEMPLATE).run(args))).map(({ name }) => name);
    expect(names.join(" ")).toBe("A D ENV_FILE EXPORTED FLAG MORE OUT R S TIME URL USER_ID");
  });
});

describe("an env file that the app can write", () => {
  const FILES = { "data/app.env": "PROGRAM=id\nLD_PRELOAD=/data/planted.so\nPATH=data\n" };
  const WITH_FILE = ["--override", "-e", "data/app.env"];

  test("adds nothing to the environment of --setup", () => {
    const environment = succeeded(sandbox(FILES).run([...WITH_FILE, "--setup", "env"]));
    expect(environment).toContain("PATH=/usr/sbin:");
    expect(environment).not.toMatch(/PROGRAM|LD_PRELOAD/);
  });

  rootTest.for([
    ["belongs to another user", (dir) => chownSync(`${dir}/data/app.env`, 1500, 0), []],
    ["is in another user's directory", (dir) => chownSync(`${dir}/data`, 1500, 0), []],
    ["is writable by its group", (dir) => chmodSync(`${dir}/data/app.env`, 0o664), []],
    ["is about to be given away", () => {}, ["--chown", "1500=data"]],
  ])("gives --setup no word if it %s", ([, prepare, args]) => {
    const box = sandbox(FILES);
    prepare(box.dir);
    expect(refused(box.run([...WITH_FILE, ...args, "--setup", "${PROGRAM}"]))).toContain("PROGRAM");
  });

  rootTest("is no matter if only root can write it", () => {
    const args = [...WITH_FILE, "--setup", "echo ${PROGRAM}"];
    expect(succeeded(sandbox(FILES).run(args))).toBe("id\n");
  });
});

test("with no arguments, the short help goes to stderr", () => {
  const box = sandbox();
  expect(refused(box.run([]), 2)).toBe(succeeded(box.run(["-h"])));
});

test("with options but no work, it says so", () => {
  expect(refused(sandbox().run(["--copy"]), 2)).toContain("nothing to do");
});
