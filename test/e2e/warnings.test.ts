/** Text that is valid, but likely means something else to its author. */
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { refused, ROOT, sandbox, succeeded } from "../support/run.js";

const ENV = {
  PORT: "8080",
  WORD: "abc",
  M: "rock and roll",
  LAST: "3",
  N: "3",
  QUOTED: '"false"',
  PADDED: "0 ",
  CR: "no\r",
  ON: '"yes"',
};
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
  [asked("QUOTED"), [], "y", '!= ""', asked('QUOTED != ""')],
  [asked("not PADDED"), [], "n", '!= ""', asked('not PADDED != ""')],
  [asked('${"CR"}'), [], "y", '!= ""', asked('${"CR"} != ""')],
  [asked("QUOTED == false"), [], "n", "like", asked("QUOTED like false")],
  ["${B:-x|jsn}", [], "x|jsn", "write json", "${B:-x|jsn | raw}"],
  ["${B:-x|upepr}", [], "x|upepr", "write upper", "${B:-x|upepr | raw}"],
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

test.for([
  "${HOST-localhost}",
  "${WORD:1}",
  "${dir-/srv}",
  asked("M == dev"),
  asked("ON"),
  asked("${PADDED|trim}"),
  "${B:-get|post} ${B:-yaml|yml} ${B:-a|b|htm}",
])("%s is quiet", (template) => {
  succeeded(sandbox().run(["-"], ENV, template));
});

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

test.for([
  ["${A|default:x}", "${NAME:-text}"],
  ['${A | default("x")}', "${NAME:-text}"],
  ["${A|b64enc}", "did you mean base64?"],
])("%s is refused with our spelling", ([template, spelling]) => {
  expect(refused(sandbox().run(["-"], {}, template))).toContain(spelling);
});

describe("in an env file", () => {
  test("a value that builds on its own name and loses", () => {
    const box = sandbox({ e: 'export P="/opt:$P"\nA=${A:-1}\nB=${B:-}b\n' });
    const run = (...args) => box.run([...args, "-"], { P: "/bin", A: "2" }, "${P}");
    const { stdout, stderr } = run("-e", "e");
    expect(stdout).toBe("/bin");
    expect(stderr).toMatch(/^e:1:11: warning: .*--override.*--export 'P=\.\.\.\$\{P\}\.\.\.'\n$/);
    expect(succeeded(run("--override", "-e", "e"))).toBe("/opt:/bin");
    expect(succeeded(run("--export", "P=/opt:${P}"))).toBe("/opt:/bin");
    expect(run("--set", "P=x", "-e", "e").stderr).toMatch(/--set wins; move the line/);
  });

  test.for([
    "`one\nAb=\ntwo three\n+/\nend`",
    "-----BEGIN KEY-----\nab+/\nc/d==\n-----END KEY-----",
    '{\n  "a": 1,\n  "b": [2]\n}',
    "-Xa \\\n  -b c \\\n  -d e",
  ])("the lines of %j get one error, and its fix works", (value) => {
    const run = (text) => sandbox({ e: text }).run(["-e", "e", "-"], {}, "${K} ${Z}");
    expect(refused(run(`K=${value}\nZ=1\nbad key\n`))).toMatch(
      /^e:1:3: error: the value of K goes on .*single quotes.*\ne:\d+:4: error: a key holds .*\n$/,
    );
    expect(succeeded(run(`K='${value}'\nZ=1\n`))).toBe(`${value} 1`);
  });

  test("two values with one backtick each stay two", () => {
    const box = sandbox({ e: "A=`a\nB=b`\n" });
    expect(box.run(["-e", "e", "-"], {}, "${A} ${B}").stdout).toBe("`a b`");
  });
});

test("an empty variable that hides a secret", () => {
  const box = sandbox({ "s/PW": "s3", "s/UNUSED": "x", e: "PW=\n" });
  const run = (env, ...args) => box.run(["--secrets-dir", "s", ...args, "-"], env, "${PW:-d}${PW}");
  for (const { stdout, stderr } of [run({ PW: "" }), run({}, "--override", "-e", "e")]) {
    expect(stdout).toBe("d");
    expect(stderr).toMatch(/^tmplexec: warning: PW is empty .*unset it.*--set PW=\n$/);
  }
  expect(succeeded(run({ UNUSED: "" }))).toBe("s3s3");
  expect(succeeded(run({ PW: "" }, "--set", "PW="))).toBe("d");
  expect(succeeded(run({ PW: "p" }))).toBe("pp");
});

describe("--check on an output that a value breaks", () => {
  const check = (name, text, A, ...args) =>
    sandbox({ [`${name}.tmpl`]: text }).run(["--check", ...args, "."], { A });

  test.for([
    ["a.json", '{"a": "${A}"}', 'x"y'],
    ["a.json", '\ufeff{"a": ${A}} // note', "text"],
    ["a.yaml", "z: 1\n---\na: ${A}\n", "x: y"],
    ["a.yml", "a: ${A}\n", "*x"],
    ["a.xml", '<!-- & --><a b="${A}"/>', "u?a=1&b=2"],
    ["a.xml", "<a>${A}</a>", "x<y"],
  ])("%s: %s", ([name, text, value]) => {
    const { status, stderr } = check(name, text, value);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^\S+\.tmpl: warning: .*--auto-escape.*\n$/);
    succeeded(check(name, text, value, "--auto-escape"));
  });

  test.for([
    ["a.json", '{"a": ${A}, /* c */ "b": 1,}', "[1, 2]"],
    ["a.json", '{"a": ${A}}\n{"b": 1}\n', "null"],
    ["a.yaml", "a: ${A}\n--- # next\nb: !Ref x\n", "no"],
    ["a.xml", "<a>${A}<![CDATA[ & < ]]></a>", "<b>&amp;</b>"],
    ["a.conf", '{"a": "${A}"}', 'x"y'],
  ])("is quiet for %s: %s", ([name, text, value]) => {
    succeeded(check(name, text, value));
  });
});

test("an --only that selects nothing in any template", () => {
  const box = sandbox({ "in/a.tmpl": "${log.dir} ${APP_X}", "in/b.tmpl": "${is_args}" });
  const run = (only, source = "in") => box.run(["--only", only, source], { APP_X: "1" });
  const { status, stderr } = run("app_*");
  expect(status).toBe(0);
  expect(stderr).toMatch(/^in\/a.tmpl: warning: --only selects no .* APP_X .*\n$/);
  succeeded(run("APP_*,UNUSED"));
  succeeded(run("APP_*", "in/b.tmpl"));
  box.write("in/c.tmpl", stderr.match(/\$\{@#.*\}/)[0]);
  succeeded(run("app_*"));
});
