import { statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { refused, rootTest, sandbox, succeeded } from "../support/run.js";

describe("a source", () => {
  test.for([
    ["both sides", ["${IN}/a.tmpl:${OUT:-out}/${NAME:-main}.conf"], { IN: "in" }, "out/main.conf"],
    ["--out", ["in", "-o", "${OUT}"], { OUT: "out" }, "out/a"],
    ["a colon in a value", ["in:${OUT}"], { OUT: "o:p" }, "o:p/a"],
    ["a glob beside a value", ["${IN}/*.tmpl:out"], { IN: "in" }, "out/a"],
    ["a variable from an env file", ["-e", "x.env", "in:${FROM_FILE}"], {}, "filed/a"],
    ["a condition", ["in:${@if LIVE}live${@else}test${@end}"], {}, "test/a"],
    [
      "the default syntax, whatever templates use",
      ["--only", "X", "--left-delim", "<", "in:${OUT}"],
      { OUT: "out" },
      "out/a",
    ],
  ])("takes %s", ([, args, env, output]) => {
    const box = sandbox({ "in/a.tmpl": "text", "x.env": "FROM_FILE=filed" });
    succeeded(box.run(args, env));
    expect(box.read(output)).toBe("text");
  });

  test("is not split at a colon in a value", () => {
    const box = sandbox({ "a/x.tmpl": "", "a:b/y.tmpl": "" });
    succeeded(box.run(["${IN}"], { IN: "a:b" }));
    expect(box.list()).toEqual(["a", "a/x.tmpl", "a:b", "a:b/y", "a:b/y.tmpl"]);
  });

  test("is no glob by a value", () => {
    const box = sandbox({ "*/a.tmpl": "star", "other/a.tmpl": "other" });
    expect(succeeded(box.run(["${IN}/*.tmpl:-"], { IN: "*" }))).toBe("star");
  });

  test("means stdin or stdout if its value is -", () => {
    expect(succeeded(sandbox().run(["${IN}:${OUT}"], { IN: "-", OUT: "-" }, "text"))).toBe("text");
  });

  test.for(["${IN}", "${IN}:${OUT}"])("%s is taken as written where it exists", (source) => {
    const box = sandbox({ "${IN}/a.tmpl": "text", "${OUT}/keep": "" });
    succeeded(box.run([source], { IN: "x", OUT: "y" }));
    expect(box.read(`${source.split(":").at(-1)}/a`)).toBe("text");
  });

  test.for([[["${P}"]], [["in:file/${P}"]], [["in", "-o", "file/${P}"]], [["in", "-e", "${P}"]]])(
    "%j is shown as written in an error",
    ([args]) => {
      const stderr = refused(sandbox({ "in/a.tmpl": "", file: "" }).run(args, { P: "s3cret" }));
      expect(stderr).toContain("${P}");
      expect(stderr).not.toContain("s3cret");
    },
  );
});

describe("the path of variables", () => {
  const FILES = { "d/x.env": "A=env", "d/v.json": '{"A": "vars"}', "d/s/A": "secret" };

  test.for([
    [["-e", "${D}/x.env"], "env"],
    [["--optional-env-file", "${D}/x.env"], "env"],
    [["--vars", "${D}/v.json"], "vars"],
    [["--secrets-dir", "${D}/s"], "secret"],
    [["--set-file", "A=${D}/s/A"], "secret"],
    [["--set", "A=${D}"], "${D}"],
  ])("%j gives %s", ([args, value]) => {
    expect(succeeded(sandbox(FILES).run([...args, "--set", "D=d", "-"], {}, "${A}"))).toBe(value);
  });

  test("cannot use an env file's variable", () => {
    const box = sandbox({ ...FILES, "first.env": "D=d" });
    const args = ["-e", "first.env", "-e", "${D}/x.env", "--", "true"];
    expect(refused(box.run(args))).toContain("undefined variable D");
  });
});

describe("an empty result", () => {
  test.for([
    [["${E}"], "path"],
    [["in:${E}"], "path"],
    [["in", "-o", "${E}"], "path"],
    [["in", "-e", "${E}"], "path"],
    [["in", "--vars", "${E}"], "path"],
    [["in", "--chown", "0=${E}"], "path"],
    [["in", "--user", "${E}"], "user"],
    [["in", "--user", "${E}:1"], "user"],
    [["in", "--user", "1:${E}"], "group"],
    [["in", "--wait", "h:1", "--wait-timeout", "${E}"], "time"],
    [["in", "--expand-args", "--", "${E|words}"], "command"],
  ])("of %j is an error", ([args, what]) => {
    const box = sandbox({ "in/a.tmpl": "" });
    expect(refused(box.run(args, { E: "" }))).toContain(`leaves the ${what} empty`);
    expect(box.list()).toEqual(["in", "in/a.tmpl"]);
  });

  test.for(["--optional-env-file", "--wait"])("skips %s", (option) => {
    expect(succeeded(sandbox().run([option, "${U:-}", "--", "echo", "ran"]))).toBe("ran\n");
  });
});

test("--wait-timeout can come from an env file", () => {
  const args = ["-e", "x.env", "--wait", "unix://absent", "--wait-timeout", "${T}"];
  expect(refused(sandbox({ "x.env": "T=10ms" }).run(args))).toContain("is not ready");
});

describe("users", () => {
  rootTest("a default that hides the user of an env file is a warning", () => {
    const box = sandbox({ other: "PUID=1500", same: "PUID=0" });
    const args = ["--user", "${PUID:-0}", "--", "id", "-u"];
    const { stdout, stderr } = box.run(["-e", "other", ...args]);
    expect(stdout).toBe("0\n");
    expect(stderr).toMatch(/warning: the user \$.PUID:-0. is chosen before env files/);
    expect(stderr).not.toContain("1500");
    expect(box.run(["-e", "same", ...args])).toMatchObject({ stdout: "0\n", stderr: "" });
    expect(succeeded(box.run(["-e", "other", "--set", "PUID=1500", ...args]))).toBe("1500\n");
  });

  rootTest("take their ids from variables", () => {
    const args = ["--user", "${PUID:-1000}:${PGID:-1000}", "--", "sh", "-c", "id -u; id -g"];
    expect(succeeded(sandbox().run(args, { PUID: "1500" }))).toBe("1500\n1000\n");
  });

  test("are shown as written when unknown", () => {
    const stderr = refused(sandbox().run(["--user", "${U}", "--", "true"], { U: "s3cret" }));
    expect(stderr).toContain("${U}");
    expect(stderr).not.toContain("s3cret");
  });

  rootTest.for([
    ["d", 1500, 1600],
    ["1700=d", 1700, 1600],
    ["1700:1800=d", 1700, 1800],
    [":1800=d", 1500, 1800],
    ["${U:=1700}:${G:-1800}=${D:=d}", 1700, 1800],
  ])("--chown %s gives %i:%i", ([chown, uid, gid]) => {
    const box = sandbox();
    succeeded(box.run(["--user", "1500:1600", "--chown", chown]));
    expect(statSync(`${box.dir}/d`)).toMatchObject({ uid, gid });
  });

  rootTest("--chown takes an = after a slash as part of the path", () => {
    const box = sandbox();
    succeeded(box.run(["--user", "1500:1600", "--chown", "d/a=b"]));
    expect(statSync(`${box.dir}/d/a=b`).uid).toBe(1500);
  });

  rootTest("--chown needs one", () => {
    const box = sandbox();
    expect(refused(box.run(["--chown", "d"]), 2)).toContain("no user to give d to");
    expect(box.list()).toEqual([]);
  });

  rootTest("are the command's in the facts", () => {
    const args = ["--user", "1500:1600", "-"];
    expect(succeeded(sandbox().run(args, {}, "${sys.uid}:${sys.gid}"))).toBe("1500:1600");
  });
});

rootTest("a directory that no option names is called the directory of the path as written", () => {
  const script = "mkdir ro; mount -t tmpfs -o ro none ro; $T 'a.tmpl:${C}'";
  expect(refused(sandbox({ "a.tmpl": "" }).mounted(script, { C: "ro/s3cret" }))).toContain(
    "${C}: error: cannot write in the directory of ${C}: read-only file system",
  );
});
