import { describe, expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const run = (content, template = "", name = "f") =>
  sandbox({ [name]: content }).run(["--vars", name, "-"], {}, template);

test("YAML's scalars are taken as typed, and its keys are flattened", () => {
  const yaml =
    "base: &b {port: 0123, v: 1.10}\ndb:\n  <<: *b\n  v: !!float 2.0\nzones: [no, &s se]\nnone:\nnil: ~\nz: *s\n";
  const template = "${db_port} ${db_v} ${base_v} ${zones} [${none}] ${nil} ${z}";
  expect(succeeded(run(yaml, template))).toBe("0123 2.0 1.10 no,se [] ~ se");
});

test("JSON's scalars are taken as typed, and its keys are flattened", () => {
  const json = '{"n": 12345678901234567890.0, "t": true, "l": [], "o": {"l": ["\\u00e9", null]}}';
  expect(succeeded(run(json, "${n} ${t} [${l}] ${o_l}"))).toBe(
    "12345678901234567890.0 true [] é,null",
  );
});

test.for([
  ["!!omap [a: 1, b: 2]", '[{"a":1},{"b":2}]'],
  ["!!pairs\n  - a: 1\n  - a: 2", '[{"a":1},{"a":2}]'],
  ["!!binary aGk=", "aGk="],
])("the tag in %j changes nothing", ([value, text]) => {
  expect(succeeded(run(`x: ${value}\n`, "${x}"))).toBe(text);
});

test("a file may hold nothing but a comment", () => {
  expect(succeeded(run("# nothing\n", "x"))).toBe("x");
});

test("JSON may have comments and trailing commas", () => {
  const json = '// top\n{\n  "a": "//x", /* one */\n  "b": 2 // two\n, "c": [3, 4,],\n}\n';
  expect(succeeded(run(json, "${a} ${b} ${c}"))).toBe("//x 2 3,4");
});

test.for([
  ["flow YAML in a .json file", "v.json", "{a: 1, 'b': x y}", "1 x y"],
  ["JSON with a YAML comment", "v.json", '{"a": 1, # one\n "b": 2}', "1 2"],
  ["JSON in a .yaml file", "v.yaml", '{"a": 1, /* one */ "b": 2}', "1 2"],
  ["block YAML with quoted keys", "v.json", '"a": 1\n"b": 2 // 3', "1 2 // 3"],
  ["paths in flow YAML", "v.json", '{"a": //host/share, "b": ls /*}', "//host/share ls /*"],
])("the content decides the format: %s", ([, name, content, result]) => {
  expect(succeeded(run(content, "${a} ${b}", name))).toBe(result);
});

test("a pipe may hold JSON", () => {
  expect(succeeded(sandbox().sh(`$T --vars <(echo '{"a": 1,}') - <<<'\${a}'`))).toBe("1\n");
});

describe.for([
  ["JSON", (depth) => `${'{"k":'.repeat(depth)}1${"}".repeat(depth)}`],
  ["flow YAML", (depth) => `${"{k: ".repeat(depth)}1${"}".repeat(depth)}`],
  [
    "block YAML",
    (depth) => `${Array.from(Array(depth), (_, i) => `\n${" ".repeat(i)}k:`).join("")} 1`,
  ],
])("%s", ([, nested]) => {
  test("may nest 64 deep", () => {
    expect(succeeded(run(nested(64), `\${${Array(64).fill("k").join("_")}}`))).toBe("1");
  });

  test.for([65, 1500])("may not nest %i deep", (depth) => {
    expect(refused(run(nested(depth)))).toMatch(/^f.*: error: .* limit of 64\n$/);
  });
});

test.for([
  ['{"l": [{"a": 1.10, /* c */ "b": ["é\\n", null,]}, 2]}', '[{"a":1.10,"b":["é\\n",null]},2]'],
  ['{"l": [[], {}]}', "[[],{}]"],
  [
    "l:\n- {a: 1.10, b: 0123, c: '7', d: no, e: True, f: ~, g: !!str 8}\n- 'x\"'",
    '[{"a":1.10,"b":"0123","c":"7","d":"no","e":true,"f":null,"g":"8"},"x\\""]',
  ],
  ["b: &b {x: 1, y: 2}\nl: [*b, {<<: *b, x: 3}]", '[{"x":1,"y":2},{"x":3,"y":2}]'],
  ["l: [a: 1]", '[{"a":1}]'],
])("the list in %j becomes its JSON text", ([content, text]) => {
  expect(succeeded(run(content, "${l}"))).toBe(text);
});

test("aliases cannot multiply a list past the limit", () => {
  const levels = Array.from(Array(30), (_, i) => `l${i + 1}: &l${i + 1} [*l${i}, *l${i}]`);
  const yaml = [`l0: &l0 ${"x".repeat(100_000)}`, ...levels].join("\n");
  expect(refused(run(yaml))).toContain("limit of 16 MiB");
});

test.for([
  ["é: 1\nb: [s3cret", /^f:2:\d+: error: not valid JSON or YAML/],
  ['{"é": "s3cret"\n "b": 2}', /^f:2:2: error: not valid JSON: expected a comma or }\n$/],
  ['{"a": 1,\n "a": "s3cret"}', /^f:2:2: error: a is defined twice\n$/],
  ['{"a_b": 1,\n "a": {"b": "s3cret"}}', /^f:2:8: error: a_b is defined twice\n$/],
  ["a_b: 1\na: {b: s3cret}", /^f:2:5: error: a_b is defined twice/],
  ["a: [{b: 1, b: s3cret}]", /^f:1:12: error: this key is defined twice/],
  ['{"a": 2 // s3cret\n, b: 1}', /^f:2:3: error: .*only JSON can have .* comments/],
  ["{a: /* s3cret */ 1}", /only JSON can have .* comments/],
  ["/* s3cret */ {a: 1}", /only JSON can have .* comments/],
  ["- s3cret", /keys and values/],
  ['["s3cret"]', /keys and values/],
  ["[a]: s3cret", /a key must be plain text/],
  ["a: {<<: [s3cret]}", /only a map can be merged/],
  ["a: *s3cret", /no anchor/],
  ["a: 1\n---\nb: s3cret", /multiple docs/],
  ["a: &a {b: *a}", /limit of 64/],
])("%j is refused", ([content, message]) => {
  const stderr = refused(run(content));
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain("s3cret");
});
