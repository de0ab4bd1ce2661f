import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

describe("each source has its rank", () => {
  const files = {
    "v.yaml": "{A: vars, B: vars, C: vars, D: vars, E: vars, F: vars}",
    "1.env": "B=one\nC=one\nD=one\nE=one\nF=one",
    "2.env": "C=two",
    "s/D": "secret\n",
    "s/E": "secret\n",
    file: "file\n",
    "t.tmpl": "${A} ${B} ${C} ${D} ${E} ${F} ${G}",
  };
  const sources = [
    "--vars v.yaml -e 1.env --optional-env-file 2.env --optional-env-file absent",
    "--secrets-dir s --set F=set --set-file G=file",
  ].flatMap((options) => options.split(" "));
  const command = ["--", "sh", "-c", "echo ${A-none} $B $C $D $E $F ${G-none}"];
  const run = (...args) => sandbox(files).run([...sources, ...args], { E: "env", F: "env" });

  test("in templates", () => {
    expect(succeeded(run("t.tmpl:-"))).toBe("vars one two secret env set file\n");
  });

  test("and only some reach the command", () => {
    expect(succeeded(run(...command))).toBe("none one two one env set none\n");
  });

  test("and --override lifts env files above the environment", () => {
    expect(succeeded(run("t.tmpl:-", "--override", ...command))).toBe(
      "vars one two one one set file\nnone one two one one set none\n",
    );
  });

  test("and -v shows which won", () => {
    const { stderr } = run("t.tmpl:-", "-v");
    expect(stderr).toMatch(/C comes from 2.env\n/);
    expect(stderr).toMatch(/E comes from the environment\n/);
    expect(stderr).toMatch(/t.tmpl -> <stdout> \(written\)\n/);
  });
});

test("an env file may be a pipe", () => {
  expect(succeeded(sandbox().sh("$T -e <(echo A=1) - <<<'${A}'"))).toBe("1\n");
});

test("no env file is loaded unasked", () => {
  expect(succeeded(sandbox({ ".env": "B=2" }).run(["-"], {}, "${B:-none}"))).toBe("none");
});

test("a large environment gives the same values as a small one", () => {
  const numbers = Array.from({ length: 60 }, (_, index) => index);
  const env = Object.fromEntries(numbers.filter((n) => n % 2).map((n) => [`V${n}`, `=${n}`]));
  const template = [...numbers, ...numbers].map((n) => `\${V${n}:-none}`).join();
  expect(succeeded(sandbox().run(["-"], env, template))).toBe(
    [...numbers, ...numbers].map((n) => (n % 2 ? `=${n}` : "none")).join(),
  );
});

describe("a file of variables with an error", () => {
  const placesOf = (stderr) => stderr.match(/^\S+/gm);
  const run = (content, args, template) =>
    refused(sandbox({ f: content, "d/x": "" }).run([...args, "-"], {}, template));

  test("is reported with the errors of all other files", () => {
    const args = ["-e", "f", "-e", "absent", "--optional-env-file", "d"];
    const stderr = run("A=pa$s3cret\nB B=1", args, "${A|nonsense}");
    expect(placesOf(stderr)).toEqual([
      "f:1:5:",
      "f:2:2:",
      "absent:",
      "d:",
      expect.stringMatching(/^<stdin>:1:/),
    ]);
    expect(stderr).not.toContain("s3cret");
  });

  test("does not hide a variable that it would not have set", () => {
    const stderr = run("A=pa$s3cret\nB B=1\nDB_PASSWORD=s3cret", ["-e", "f"], "${A}${DB_PASWORD}");
    expect(placesOf(stderr)).toEqual(["f:1:5:", "f:2:2:", "<stdin>:1:5:"]);
    expect(stderr).toContain("undefined variable DB_PASWORD (did you mean DB_PASSWORD?)");
  });

  test.for([
    ["is missing", "", ["-e", "absent"]],
    ["is UTF-16 with no mark", Buffer.from("A=1", "utf16le"), ["-e", "f"]],
    ["has a key with no =", "A 1\nB=${A}", ["-e", "f"]],
    ["has a key with no = in the raw format", "A 1", ["--env-format", "raw", "-e", "f"]],
    ["has an open quote", "B='x\nA=1", ["-e", "f"]],
    ["has a quote that the next line closes", 'B="x\nA="1"', ["-e", "f"]],
    ["has a wrong value", "A=$U", ["-e", "f"]],
    ["is broken YAML", "b:\n  c: 1\n A: 2", ["--vars", "f"]],
    ["is broken JSON", '{"A": 1', ["--vars", "f"]],
    ["is a missing --vars file", "", ["--vars", "absent"]],
    ["is a missing --set-file", "", ["--set-file", "A=absent"]],
    ["is a missing secrets directory", "", ["--secrets-dir", "absent"]],
  ])("gives its own error alone if it %s", ([, content, args]) => {
    const stderr = run(content, args, "${A} ${A:?} ${@if not A}${A}${@end}");
    expect(stderr).toMatch(/^((f|absent):.*\n)+$/);
    expect(stderr).not.toContain("undefined variable A");
  });
});

describe("an undefined name", () => {
  const files = { "s/db-password": "x", "s/a.b-c.d": "x", e: "A=${db_password}" };
  const run = (template, ...args) =>
    refused(sandbox(files).run(["--secrets-dir", "s", ...args, "-"], {}, template));

  test.for([
    ["${db_password}", '${"db-password"}'],
    ["${DB_PASWORD}", '${"db-password"}'],
    ["${A_B_C_D}", '${"a.b-c.d"}'],
  ])("such as %s gets the suggestion %s", ([template, suggestion]) => {
    expect(run(template)).toContain(`(did you mean ${suggestion}?)`);
  });

  test("in an env file gets a suggestion too", () => {
    expect(run("", "-e", "e")).toContain('db_password (did you mean ${"db-password"}?)');
  });
});

describe("an unquoted value that Compose reads oddly", () => {
  const run = (content) => sandbox({ f: content }).run(["-e", "f", "-"], {}, "${K}");

  test.for([
    ["K=   # s3cret", "# s3cret", /not as a comment.*--env-format dotenv/],
    ["K=a\t# s3cret", "a\t# s3cret", /not as a comment.*quotes/],
    ["K=`a s3cret`", "`a s3cret`", /backticks.*--env-format dotenv/],
    ["K=s3cret\\\nmore", "s3cret\\", /ends in a backslash.*quotes/],
  ])("such as %j is taken with a warning", ([content, value, message]) => {
    const { status, stdout, stderr } = run(content);
    expect({ status, stdout }).toEqual({ status: 0, stdout: value });
    expect(stderr).toMatch(/^f:1:\d+: warning: the value of K .*\n$/);
    expect(stderr).toMatch(message);
    expect(stderr).not.toContain("s3cret");
  });

  test.for([
    ["K='' # note", ""],
    ["K=#fff", "#fff"],
    ["K=a#b # note", "a#b"],
    ["K='`a b`'", "`a b`"],
    ['K="C:\\\\"', "C:\\"],
  ])("is not seen in %j", ([content, value]) => {
    expect(succeeded(run(content))).toBe(value);
  });
});

describe.for(["compose", "raw", "dotenv"])("in a %s file with LF line ends", (format) => {
  const run = (content) =>
    succeeded(sandbox({ f: content }).run(["--env-format", format, "-e", "f", "-"], {}, "${K}"));

  test("a lone CR is text", () => {
    expect(run("K=a\rb\nL=1\n")).toBe("a\rb");
  });

  test("line ends that were converted twice are line ends", () => {
    expect(run("K=a\r\r\nL=1\r\r\n")).toBe("a");
  });
});

describe.for([
  ["compose", ["--env-format", "compose", "-e"], "# café\nA=café\nB='x\ny'\n", "café|x\ny"],
  ["raw", ["--env-format", "raw", "-e"], "# café\nA=café\nB=x y\n", "café|x y"],
  ["dotenv", ["--env-format", "dotenv", "-e"], "# café\nA=café\nB='x\ny'\n", "café|x\ny"],
  ["YAML", ["--vars"], "# café\nA: café\nB: |-\n  x\n  y\n", "café|x\ny"],
  ["JSON", ["--vars"], '{\n\t"A": "café",\n\t"B": "x\\ny"\n}\n', "café|x\ny"],
])("a %s file as people save it", ([format, args, text, result]) => {
  const run = (content) => sandbox({ f: content }).run([...args, "f", "-"], {}, "${A}|${B}");

  test.for([
    ["BOM and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["a BOM on every line, as from cat", text.replaceAll(/^/gm, "\ufeff")],
    ["CR", text.replaceAll("\n", "\r")],
    ["no final line end", text.trimEnd()],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ])("with %s", ([, content]) => {
    expect(succeeded(run(content))).toBe(result);
  });

  test("names the cause if it cannot be read", () => {
    expect(refused(run(Buffer.from(text, "latin1")))).toMatch(/^f:\d:\d+: error: .*not UTF-8.*\n$/);
    expect(refused(run(Buffer.from(text, "utf16le")))).toMatch(/^f: error: .*UTF-16/);
  });

  test("with a code page in a comment", () => {
    const comment = Buffer.from(format === "JSON" ? "// \xe9\n" : "# \xe9\n", "latin1");
    expect(succeeded(run(Buffer.concat([comment, Buffer.from(text)])))).toBe(result);
  });
});
