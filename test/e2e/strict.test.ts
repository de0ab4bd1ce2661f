import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { STRICT_CODES } from "../../src/diagnostics/strict.js";
import { refused, ROOT, rootTest, sandbox, succeeded } from "../support/run.js";

const DOUBTFUL = { "in/a.tmpl": "$PORT\n", "in/b.tmpl": "${PORT}\n" };
const PORT = { PORT: "1" };

test.for([
  [["--strict", "-q"], {}],
  [[], { TMPLEXEC_STRICT: "1" }],
  [["--strict", "--check"], {}],
])("%j %j makes a warning an error, and nothing is written or run", ([args, env]) => {
  const box = sandbox(DOUBTFUL);
  const stderr = refused(box.run([...args, "in", "--", "echo", "ran"], { ...PORT, ...env }));
  expect(stderr).toMatch(/^in\/a.tmpl:1:1: error: .* \(--strict\)\n$/);
  expect(box.list("in")).toEqual(["a.tmpl", "b.tmpl"]);
});

test("a JSON report has it as an error, with its own code", () => {
  const { status, stdout } = sandbox(DOUBTFUL).run(["--strict", "--check", "--json", "in"], PORT);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([{ severity: "error", code: "bare-variable" }]);
});

test.for([
  ["a misspelt variable", "TMPLEXEC_SUFIX=x $T"],
  ["a hook that is not executable", "$T --run hooks/"],
  ["a glob with no shell", "$T --run 'rm -f *.pid'"],
])("%s stops the run before any step", ([, command]) => {
  const box = sandbox({ "a.tmpl": "", "hooks/h": "" });
  refused(box.sh(`${command} --strict --setup 'echo step' a.tmpl -- echo ran`));
  expect(box.list()).not.toContain("a");
});

test("a name that the command gets from another source stops the run before the write", () => {
  const box = sandbox({ "a.tmpl": "${K}", "s/K": "1", env: "K=2" });
  const stderr = refused(box.sh("$T --strict --secrets-dir s -e env a.tmpl -- echo ran"));
  expect(stderr).toMatch(/^[^\n]*error: templates get K[^\n]*\n$/);
  expect(box.list()).not.toContain("a");
});

test.for(["--rewrite in", "--check in --run absent"])("the status for %s is 1", (options) => {
  refused(sandbox({ "in/a.tmpl": "" }).sh(`$T --strict ${options}`));
});

rootTest("a warning stays one once the outputs are in place, at a restart too", () => {
  const box = sandbox({ "a.tmpl": "", "data/f": "" });
  const start = (source) => box.sh(`$T --strict ${source} --chown 15=data -- echo ran`);
  succeeded(box.sh("ln data/f outside"));
  for (const { stdout, stderr } of [start("a.tmpl"), start("a.tmpl")])
    expect([stdout, stderr]).toEqual(["ran\n", expect.stringContaining("data: warning: left")]);
  expect(refused(start(""))).toContain("data: error: left");
});

test("a warning stays one when --main skips the job", () => {
  const args = ["--strict", "--main", "db", "--", "echo", "ran"];
  const { stdout, stderr } = sandbox().run(args, { TMPLEXEC_SUFIX: "x" });
  expect([stdout, stderr]).toEqual(["ran\n", expect.stringContaining("warning: TMPLEXEC_SUFIX")]);
});

test("the manual lists the codes that it covers", () => {
  const [, listed] = readFileSync(`${ROOT}/docs/security.md`, "utf8").match(
    /The codes are (.*?)\./,
  );
  expect(listed.replaceAll("`", "").split(", ")).toEqual(STRICT_CODES);
});
