/** Text that is valid, but likely means something else to its author. */
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { refused, ROOT, sandbox, succeeded } from "../support/run.js";

const ENV = { PORT: "8080", WORD: "abc", M: "rock and roll", LAST: "3", N: "3" };
const UNDERSCORES = ["--left-delim", "__", "--right-delim", "__"];
const asked = (condition) => `\${@if ${condition}}y\${@else}n\${@end}`;

describe.for([
  ["${db-password}", [], "password", ":-", "${db:-password}"],
  ["__REPO-USER__", UNDERSCORES, "USER", ":-", "__REPO:-USER__"],
  ["${PORT:80}", [], "", ":-", "${PORT: 80}"],
  ["${PORT:2}", [], "80", "${N: 2}", "${PORT: 2}"],
  ["${WORD:8}", [], "", ":-", "${WORD:8:1}"],
  [asked("M == rock and roll"), [], "y", "quotes", asked('M == "rock and roll"')],
  [asked("N == 1 OR N == 3"), [], "n", "one text", asked('N == "1 OR N == 3"')],
  [asked("N === 3"), [], "n", "one text", asked('N == "= 3"')],
  [asked("N == ${LAST} * 1"), [], "n", "@calc", asked('N == "${LAST} * 1"')],
  [asked("N == LAST"), [], "n", "quotes", asked('N == "LAST"')],
])("%s", ([template, options, result, advice, silent]) => {
  test("gives what a shell user expects, with a warning", () => {
    const { status, stdout, stderr } = sandbox().run([...options, "-"], ENV, template);
    expect({ status, stdout }).toEqual({ status: 0, stdout: result });
    expect(stderr).toMatch(/^<stdin>:1:\d+: warning: [^\n]*\n$/);
    expect(stderr).toContain(advice);
  });

  test(`is silenced by ${silent}`, () => {
    expect(succeeded(sandbox().run([...options, "-"], ENV, silent))).toBe(result);
  });
});

test("--undefined keep names ignore when an operator acts on a script's own variable", () => {
  const { stdout, stderr } = sandbox().run(["--undefined", "keep", "-"], {}, "[${x+1}]");
  expect(stdout).toBe("[]");
  expect(stderr).toContain("--undefined ignore");
});

test.for(["${HOST-localhost}", "${WORD:1}", "${dir-/srv}", asked("M == dev")])(
  "%s is quiet",
  (template) => {
    succeeded(sandbox().run(["-"], ENV, template));
  },
);

test.for([
  ["${PORT:80}", [], ":-"],
  ["${db-password}", ["--secrets-dir", "secrets"], '${"db-password"}'],
  ["${db_password}", ["--secrets-dir", "secrets"], '"db-password"'],
  ["${U}", ["--undefined", "empty", "--no-empty"], "unset"],
])("the error of %s %j names %s", ([template, options, advice]) => {
  const box = sandbox({ "secrets/db-password": "s3" });
  expect(refused(box.run([...options, "-"], {}, template))).toContain(advice);
});

test("a computed name is a value, and is never shown", () => {
  const stderr = refused(sandbox().run(["-"], { I: "hunter2" }, '${"URL_${I}"}'));
  expect(stderr).toContain("is undefined");
  expect(stderr).not.toContain("hunter2");
});

test("--list-vars shows a quoted name as it is written", () => {
  expect(succeeded(sandbox().run(["--list-vars", "-"], {}, '${"tls.crt"}'))).toMatch(/^"tls.crt" /);
});

test("no template among the examples gets a warning", () => {
  const found = execFileSync("find", [`${ROOT}/examples`, "-name", "*.tmpl"], { encoding: "utf8" });
  const templates = found.trim().split("\n");
  expect(templates.length).toBeGreaterThan(5);
  const sources = templates.map((path, i) => `${path}:out/${i}/`);
  const reports = JSON.parse(sandbox().run(["--check", "--json", ...sources]).stdout);
  expect(reports.filter(({ severity }) => severity === "warning")).toEqual([]);
});
