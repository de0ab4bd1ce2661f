import { describe, expect, test } from "vitest";
import { awkwardValues } from "../support/random.js";
import { refused, sandbox, succeeded } from "../support/run.js";

function list(format, template, options = [], env = {}) {
  const args = ["--list-vars", "--format", format, ...options, "t.tmpl"];
  return succeeded(sandbox({ "t.tmpl": template }).run(args, env));
}

function fieldOf(field, template) {
  const variables = JSON.parse(list("json", template));
  return Object.fromEntries(variables.map((variable) => [variable.name, variable[field]]));
}

/** Each value as the default of a variable. `--self-vars` can spell any text. */
const withDefaults = (values) =>
  values
    .map((value, i) => `"*V${i}": ${JSON.stringify(value).replaceAll("$", "\\u0024")} \${V${i}}\n`)
    .join("");

/** The values that a comment can hold, each as the description of a variable. */
const descriptions = awkwardValues(2, 150).filter((text) => !/[\r\n{}]/.test(text));
const DESCRIBED = descriptions.map((text, i) => `\${@# ${text}}\n\${D${i}}\n`).join("");

describe("--list-vars --json", () => {
  test("has the first default, as it is written", () => {
    const template = "${A} ${A:-1} ${A:-2} ${B-} ${C:=é${D|url}} ${E:+x} ${!F:-x}";
    expect(fieldOf("default", template)).toEqual({
      A: "1",
      B: "",
      C: "é${D|url}",
      D: null,
      E: null,
      F: null,
    });
  });

  test("has the checks that see the variable's own value", () => {
    const template =
      "${A|int} ${A:-1 | port} ${A|int} ${B|lower|oneof:a,b|json} ${C|part:port|port} ${#D | int}";
    expect(fieldOf("checks", template)).toEqual({
      A: ["int", "port"],
      B: ["oneof:a,b"],
      C: [],
      D: [],
    });
  });

  test.for(["\n", "\r\n"])("takes a description from the line above, or from :? (%j)", (end) => {
    const lines = [
      "${A:?second choice}",
      "  ${@# About}",
      "${@# A}",
      "${sys.cpus} ${A} ${B}",
      "${@# Too far}",
      "",
      "${C}",
      "text ${@# About the text}",
      "${D} ${E:? Why }",
      "${@# Switch}",
      "${@if F}${@end}",
    ];
    expect(fieldOf("description", lines.join(end))).toEqual({
      A: "About A",
      B: null,
      C: null,
      D: null,
      E: "Why",
      F: "Switch",
      "sys.cpus": null,
    });
  });

  test("asks for the one variable whose absence leads to an @error", () => {
    const template =
      '${@if not "${A:-}" like "*@*"}${@error ""}${@end} ${@if B}${@else}${@error ""}${@end}' +
      '${@if not C and not D}${@error ""}${@end} ${@if E}${@error ""}${@end}';
    expect(fieldOf("required", template)).toEqual({
      A: true,
      B: true,
      C: false,
      D: false,
      E: false,
    });
  });

  test("does not ask for what the template supplies", () => {
    const template = "${A:=1}${A} ${@if B}${@set C = 1}${C}${D}${@end}";
    expect(fieldOf("required", template)).toEqual({ A: false, B: false, D: false });
  });
});

describe("--format env", () => {
  const template =
    "${Z} ${@if TLS}${CERT}${@else}${PLAIN}${@end} ${N:-${sys.cpus}} ${URL}" +
    '${@set OWN = 1}${OWN}${@for K, V in APP_*}${K}${@end} ${"a b"}';
  const exported = ["--export", "URL=db://${HOST:-db}"];

  test("is in order of use, without facts and own names", () => {
    expect(list("env", template, exported).split("\n\n")).toEqual([
      "# HOST=db",
      "Z",
      "# TLS=",
      "# CERT=",
      "PLAIN",
      "# N=${sys.cpus}",
      "# Any number of variables named APP_*",
      '# "a b" is required. Set it with --set or --vars.\n',
    ]);
  });

  test.for(["env", "markdown"])("%s does not depend on what is set or written", (format) => {
    const box = sandbox({ "t.tmpl": `\${@once}${template}`, t: "", e: "TLS=1\nZ=s3cret" });
    const sources = ["-e", "e", "-e", "missing", "--set", "N=s3cret", ...exported];
    const args = ["--list-vars", "--format", format, ...sources, "t.tmpl"];
    const env = { TLS: "1", HOST: "s3cret", APP_S3CRET: "1" };
    expect(succeeded(box.run(args, env))).toBe(list(format, template, exported));
  });

  test("needs none of the image's users", () => {
    const users = ["--user", "no-such-user", "--chown", "no-such-owner=data"];
    expect(list("env", "${A}", users)).toBe("A\n");
  });

  test("refuses a source that it cannot find with nothing set", () => {
    const box = sandbox({ "in/t.tmpl": "${A}" });
    const run = (source) => box.run(["--list-vars", "--format", "env", source], { DIR: "in" });
    expect(refused(run("${DIR}"))).toContain("give a default with :-");
    expect(succeeded(run("${DIR:-in}"))).toBe("# DIR=in\n\nA\n");
  });

  test.for(["compose", "dotenv"])("sets nothing when it is read as %s", (format) => {
    const awkward = `${DESCRIBED}\${@# x\u2028EVIL=1}\n\${export}\${A:-x\u2028EVIL=1}\${B:-\0\x01}`;
    const box = sandbox({ "t.tmpl": withDefaults(awkwardValues(1, 150)) + awkward });
    box.write("latin1.tmpl", Buffer.from("${@# \xe9}\n${C:-\xe9}", "latin1"));
    succeeded(box.sh("$T --list-vars --format env --self-vars '*' . >e"));
    const read = (...options) => succeeded(box.run([...options, "--", "env"]));
    expect(read("--env-format", format, "-e", "e")).toBe(read());
  });

  test("gives each default once its # is removed", () => {
    const values = awkwardValues(1, 200).filter(
      (text) => !/[\0-\b\x1a\x1b\x7f\x85\u2028]/.test(text),
    );
    const template = `${withDefaults(values)}\${LAST:-it's \${V1}}`;
    const example = list("env", template, ["--self-vars", "*"]);
    const box = sandbox({ e: example.replace(/^# /gm, "") });
    const names = [...values.map((_, i) => `V${i}`), "LAST"];
    const printed = succeeded(box.run(["-e", "e", "--", "printenv", "-0", ...names]));
    expect(printed.split("\0")).toEqual([...values, `it's ${values[1]}`, ""]);
  });
});

describe("--format markdown", () => {
  /** The cells as GitHub's reader gives them. Any markup but a code span stays, and so fails a test. */
  function cellsOf(table) {
    const extensions = ["table", "autolink", "strikethrough"].flatMap((name) => ["-e", name]);
    const html = succeeded(sandbox().exec(["cmark-gfm", "--unsafe", ...extensions], {}, table));
    const entities = { lt: "<", gt: ">", quot: '"', amp: "&" };
    const textOf = (cell) =>
      cell
        .replace(/^<code>([^<]*)<\/code>$|<a href="mailto:[^"]*">([^<]*)<\/a>/g, "$1$2")
        .replaceAll("<", "MARKUP")
        .replace(/&(\w+);/g, (_, name) => entities[name]);
    const rows = html.split("<tr>").slice(2);
    return rows.map((row) =>
      [...row.matchAll(/<td>(.*?)<\/td>/gs)].map(([, cell]) => textOf(cell)),
    );
  }

  /** A control character is shown by its number. */
  const shown = (text) =>
    text.replace(
      /\p{Cc}/gu,
      (c) => `\\x${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
    );

  test("keeps defaults as text", () => {
    const values = [...awkwardValues(3, 200), "a\\|b", "`a`", "http://a/_b|*"];
    const rows = cellsOf(list("markdown", withDefaults(values), ["--self-vars", "*"]));
    expect(rows).toEqual(values.map((value, i) => [`V${i}`, shown(value) || "empty", "", ""]));
  });

  test("keeps descriptions as text", () => {
    const more = ["<b>a</b> &amp; [a](b) *a* _a_ ~~a~~ A_B", "http://a.b/*c* www.a.b/*c*"];
    const template = DESCRIBED + more.map((text, i) => `\${@# ${text}}\n\${M${i}}\n`).join("");
    expect(cellsOf(list("markdown", template)).map((row) => row[3])).toEqual(
      [...descriptions, ...more].map((text) => shown(text.replace(/^[ \t]+|[ \t]+$/g, ""))),
    );
  });
});

describe("--check -v", () => {
  const notes = ({ status, stdout, stderr }) => {
    expect([status, stdout], stderr).toEqual([0, ""]);
    expect(stderr).not.toContain("s3cret");
    const lines = stderr
      .replace(/tmplexec: |\.\//g, "")
      .trim()
      .split("\n");
    return lines.filter((line) => !line.includes(" comes from "));
  };

  test("says what would become of each output", () => {
    const templates = { "a.tmpl": "1", "b.tmpl": "1", "c.tmpl": "1", "d.tmpl": "${@skip}" };
    const box = sandbox({
      ...templates,
      "e.conf.tmpl": "${@merge}\na=1\n",
      "e.conf": "a=1\nb=2\n",
      a: "1",
      b: "12",
    });
    expect(notes(box.run(["--dry-run", "-v", "."]))).toEqual([
      "a.tmpl -> a (unchanged)",
      "b.tmpl -> b (would change)",
      "c.tmpl -> c (would be created)",
      "d.tmpl -> d (skipped)",
      "e.conf.tmpl -> e.conf (unchanged)",
    ]);
    expect(box.read("b")).toBe("12");
  });

  test("says which defaults were taken and how conditions came out, once for each place", () => {
    const template =
      "${A:-x} ${E:-x} ${S:-x} ${!S:-x}\n${@for I in 1..4}\n${@if I == 1}\n${@elif A}\n${@if S}${@end}\n${@else}\n${@end}\n${@end}";
    const args = ["--check", "-v", "--export", "X=${B:-1}", "-"];
    expect(notes(sandbox().run(args, { E: "", S: "s3cret" }, template))).toEqual([
      "--export X:1:1: B is unset, so the default is taken",
      "<stdin>:1:1: A is unset, so the default is taken",
      "<stdin>:1:9: E is empty, so the default is taken",
      "<stdin>:1:25: the variable that it names is unset, so the default is taken",
      "<stdin>:3:1: @if is true",
      "<stdin>:3:1: @if is false",
      "<stdin>:4:1: @elif is false",
      "<stdin>:6:1: @else is taken",
      "<stdin> -> <stdout> (checked)",
    ]);
  });

  test("says which variables of env files had no effect", () => {
    const box = sandbox({
      one: "A=s3cret\nB=1\nC=1\nD=1\nD=2\nUNUSED=1\nBARE\nPW_FILE=pw\nINNER=1\n",
      two: "B=${INNER}\n",
      pw: "s3cret",
      "t.tmpl": "${A}${B}${C}${D}${BARE}${PW}",
    });
    const args = ["--check", "-v", "--secret-files", "-e", "one", "-e", "two", "--set", "C=2", "."];
    expect(notes(box.run(args, { A: "2", BARE: "1" })).sort()).toEqual([
      "A from one is overridden by the environment",
      "B from one is overridden by two",
      "C from one is overridden by --set",
      "D from one is overridden by a later line",
      "UNUSED from one is not used by any template or option",
      "t.tmpl -> t (would be created)",
    ]);
  });

  test("explains a check that fails, but not a real run", () => {
    const run = (...args) => sandbox().run([...args, "-v", "-"], {}, "${@if not A}${B}${@end}");
    expect(refused(run("--check"))).toContain("@if is true");
    expect(refused(run())).not.toContain("@if");
  });
});

describe("a script", () => {
  const script = [
    "set FIXED=1",
    "${@# Who gets mail}",
    "${@if not MAIL}",
    '${@error "set MAIL"}',
    "${@end}",
    "${@if MIGRATE}",
    "run echo ${TO} ${FIXED}",
    "run echo ${TO}",
    "${@end}",
  ].join("\n");
  const run = (args, env) => sandbox({ s: script }).run([...args, "--script", "s", "true"], env);

  test("has its settings listed, with each place of use", () => {
    expect(succeeded(run(["--list-vars", "--format", "env"], { MIGRATE: "1" }))).toBe(
      "# Who gets mail\nMAIL\n\n# MIGRATE=\n\n# TO=\n",
    );
    expect(succeeded(run(["--list-vars"]))).toMatch(/^TO .* s:7:10 s:8:10$/m);
  });

  test("has each of its conditions explained", () => {
    expect(run(["--check", "-v"], { MAIL: "1" }).stderr).toContain(
      "tmplexec: s:3:1: @if is false\ntmplexec: s:6:1: @if is false\n",
    );
  });
});

test.for([
  [["--format", "env"], "--format env needs --list-vars"],
  [["--check", "--format", "markdown"], "--format markdown needs --list-vars"],
  [["--format", "json"], "needs --check or --list-vars"],
  [["--list-vars", "--format", "yaml"], "takes one of text, json, env, markdown"],
  [["--diff", "--json"], "--diff and --json"],
  [["--diff", "--list-vars"], "--diff and --list-vars"],
])("%j is refused", ([options, message]) => {
  expect(refused(sandbox().run([...options, "-"]), 2)).toContain(message);
});
