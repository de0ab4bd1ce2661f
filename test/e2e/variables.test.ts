import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

test("each source has its rank, and only some reach the command", () => {
  const box = sandbox({
    "v.yaml": "{A: vars, B: vars, C: vars, D: vars, E: vars, F: vars}",
    "1.env": "B=one\nC=one\nD=one\nE=one\nF=one",
    "2.env": "C=two",
    "s/D": "secret\n",
    "s/E": "secret\n",
    file: "file\n",
    "t.tmpl": "${A} ${B} ${C} ${D} ${E} ${F} ${G}",
  });
  const args = [
    "t.tmpl:-",
    "--vars",
    "v.yaml",
    "-e",
    "1.env",
    "--optional-env-file",
    "2.env",
    "--optional-env-file",
    "absent",
    "--secrets-dir",
    "s",
    "--set",
    "F=set",
    "--set-file",
    "G=file",
  ];
  const command = ["--", "sh", "-c", "echo ${A-none} $B $C $D $E $F ${G-none}"];
  const env = { E: "env", F: "env" };
  expect(succeeded(box.run([...args, ...command], env))).toBe(
    "vars one two secret env set file\nnone one two one env set none\n",
  );
  expect(succeeded(box.run([...args, "--override", ...command], env))).toBe(
    "vars one two one one set file\nnone one two one one set none\n",
  );
  const { stderr } = box.run([...args, "-v"], env);
  expect(stderr).toMatch(/C comes from 2.env\n/);
  expect(stderr).toMatch(/E comes from the environment\n/);
  expect(stderr).toMatch(/t.tmpl -> <stdout> \(written\)\n/);
});

test("an env file may be a pipe, and none is loaded unasked", () => {
  expect(succeeded(sandbox({ ".env": "B=2" }).sh("$T -e <(echo A=1) - <<<'${A} ${B:-none}'"))).toBe(
    "1 none\n",
  );
});

test("reports the errors of all files at once", () => {
  const box = sandbox({
    "a.env": "A=pa$s3cret\nB B=1\nDB_PASSWORD=s3cret",
    "d/x": "",
    "t.tmpl": "${A}${DB_PASWORD}",
  });
  const stderr = refused(
    box.run(["-e", "a.env", "-e", "absent", "--optional-env-file", "d", "t.tmpl", "--", "echo"]),
  );
  expect(stderr.match(/^\S+/gm)).toEqual([
    "a.env:1:5:",
    "a.env:2:2:",
    "absent:",
    "d:",
    "t.tmpl:1:5:",
  ]);
  expect(stderr).toContain("undefined variable DB_PASWORD (did you mean DB_PASSWORD?)");
  expect(stderr).not.toContain("s3cret");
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

  test.runIf(format !== "JSON")("with a code page in a comment", () => {
    expect(
      succeeded(run(Buffer.concat([Buffer.from("# \xe9\n", "latin1"), Buffer.from(text)]))),
    ).toBe(result);
  });
});

describe("--vars", () => {
  const run = (content, template) =>
    sandbox({ f: content }).run(["--vars", "f", "-"], {}, template);

  test("takes scalars as typed, and flattens", () => {
    const yaml =
      "base: &b {port: 0123, v: 1.10}\ndb:\n  <<: *b\n  v: !!float 2.0\nzones: [no, &s se]\nnone:\nnil: ~\nz: *s\n";
    expect(
      succeeded(run(yaml, "${db_port} ${db_v} ${base_v} ${zones} [${none}] ${nil} ${z}")),
    ).toBe("0123 2.0 1.10 no,se [] ~ se");
    expect(
      succeeded(run('{"n": 12345678901234567890.0, "t": true, "l": []}', "${n} ${t} [${l}]")),
    ).toBe("12345678901234567890.0 true []");
    expect(succeeded(run("# nothing\n", "x"))).toBe("x");
  });

  test.for([
    ["é: 1\nb: [s3cret", /^f:2:\d+: error: not valid JSON or YAML/],
    ["a_b: 1\na: {b: s3cret}", /^f:2:5: error: a_b is defined twice/],
    ["a: [{b: s3cret}]", /^f:1:5: error: the list a/],
    ["- s3cret", /keys and values/],
    ["a: *s3cret", /no anchor/],
    ["a: 1\n---\nb: s3cret", /multiple docs/],
    ["a: &a {b: *a}", /limit of 64/],
  ])("refuses %j", ([content, message]) => {
    const stderr = refused(run(content, ""));
    expect(stderr).toMatch(message);
    expect(stderr).not.toContain("s3cret");
  });
});

describe("secrets", () => {
  const files = { "s/PW": "s3cret\r\n", "s/TWO": "x\n\n" };

  test("lose one line end, and stay out of the environment", () => {
    const script = "echo ${PW-none}";
    const result = sandbox(files).run(
      ["--secret-files", "-", "--", "sh", "-c", script],
      { PW_FILE: "s/PW", TWO_FILE: "s/TWO", UNUSED_FILE: "absent" },
      "[${PW}][${TWO}]",
    );
    expect(succeeded(result)).toBe("[s3cret][x\n]none\n");
  });

  test("cannot smuggle a variable to the command behind a NUL", () => {
    const box = sandbox({ "s/PW": "x\0B=1", e: "A=${PW}" });
    expect(refused(box.run(["--secrets-dir", "s", "-e", "e", "--", "env"]))).toContain(
      "A holds a NUL byte",
    );
  });

  test("come from a Kubernetes volume", () => {
    const box = sandbox({ "s/..v1/PW": "s3cret" });
    expect(
      succeeded(
        box.sh("ln -s ..v1 s/..data; ln -s ..data/PW s/PW; $T --secrets-dir s - <<<'${PW}'"),
      ),
    ).toBe("s3cret\n");
  });

  test.for([
    [[], { PW_FILE: "s/PW" }, "add --secret-files"],
    [["--secret-files"], { PW_FILE: "s/PW", PW: "s3cret" }, "both PW and PW_FILE are set"],
    [
      ["--secret-files"],
      { PW_FILE: "s3cret" },
      "cannot read PW from the file that PW_FILE names: no such file",
    ],
    [["--secrets-dir", "absent"], {}, "absent: error: cannot read the secrets directory"],
  ])("refuse %j with %j", ([args, env, message]) => {
    const stderr = refused(sandbox(files).run([...args, "-"], env, "${PW}"));
    expect(stderr).toContain(message);
    expect(stderr).not.toContain("s3cret");
  });
});
