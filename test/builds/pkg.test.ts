import { expect, test } from "vitest";
import { refused, ROOT, sandbox, succeeded } from "../support/run.js";

const PKG = [`${ROOT}/dist/tmplexec-node`];

test("does the main job, with its packages inside, and keeps the pid", async () => {
  const box = sandbox({ "in/a.tmpl": "${A}${B} ", e: "A=1", v: "B: 2" }, PKG);
  const { child, ended } = box.start([
    "--env-format",
    "dotenv",
    "--env-file",
    "e",
    "--vars",
    "v",
    "in/*.tmpl",
    "--",
    "sh",
    "-c",
    "cat in/a; echo $$",
  ]);
  expect(succeeded(await ended)).toBe(`12 ${child.pid}\n`);
});

test("fails as the native build does", () => {
  expect(refused(sandbox({}, PKG).run(["-", "--", "echo"], {}, "${A}"))).toBe(
    "<stdin>:1:1: error: undefined variable A\n",
  );
  expect(refused(sandbox({}, PKG).run(["-e", "absent", "--", "echo"]))).toContain(
    "absent: error: cannot read the env file",
  );
});
