/** Whatever a value holds, it sets the key that the template names and no other, or is refused. */
import { expect, test } from "vitest";
import { Report } from "../../../src/diagnostics/report.js";
import { Merge } from "../../../src/merge/merge.js";
import { written } from "../../support/escape.js";
import { awkwardValues } from "../../support/random.js";
import { readWithConfigParser, readWithJava, readWithPyYaml } from "../../support/readers.js";

const guarded = (name, template, values, autoEscapes = false) =>
  written(
    (output) =>
      new Merge(new Report(), name, name, "merge").writerFor(output, autoEscapes, () => undefined),
    template,
    values,
  );

const VALUES = [
  ...awkwardValues(4, 300),
  ...["1\nadmin=yes", "1\n[admin]", "x\\", "1\nadmin: yes", "1, admin: yes", "{admin: yes}"],
  ...['", "admin": "yes', '1, "admin": 1', '{"admin": 1}', "', admin: '"],
];
const readJava = (texts) => readWithJava(texts.map((text) => [Buffer.from(text), "UTF-8"]));
const readJson = (texts) => texts.map((text) => JSON.parse(text));
const keysOf = (data) =>
  data?.constructor === Object
    ? Object.entries(data).map(([key, inner]) => [key, keysOf(inner)])
    : [];

test.for([
  ["a.properties", "a=@\nb @@\nc=@\\\n  d\nz=1\n", readJava],
  ["a.ini", "[s]\na=@\nb: x@\nz=1\n", readWithConfigParser],
  ["a.json", '{"a": @, "b": "@", "z": 1}', readJson],
  ["a.yaml", "a: @\nb: {c: @, d: '@'}\ne: \"@\"\nz: 1\n", readWithPyYaml],
])("%s: %j", ([name, template, read]) => {
  const values = VALUES.flatMap((text) => [text, { text, filter: "html" }]);
  const results = values.map((value) => guarded(name, template, [value]));
  const texts = results.filter(({ reasons }) => reasons.length === 0).map(({ text }) => text);
  expect(texts.length).toBeGreaterThan(values.length / 3);
  const [wanted, ...found] = read([template.replaceAll("@", "1"), ...texts]).map(keysOf);
  found.forEach((keys, index) => expect(keys.sort(), texts[index]).toEqual(wanted.sort()));
});

test.for([
  ["a.conf", "k=@\n", "a = b # [c] 'd \\\\"],
  ["a.conf", "db.@.url=1\n", "main"],
  ["a.conf", "@k=1\n", ""],
  ["a.conf", "@\nk=1\n", ""],
  ["a.conf", "[@]\n", "a b"],
  ["a.conf", "@\n", { text: "k = 1", filter: "raw" }],
  ["a.env", "K=@\n", { text: "'it'\\''s'", filter: "shell" }],
  ["a.env", "K=@\n", { text: '"a \\" b"', filter: "json" }],
  ["a.yaml", "a: @\n", "db.example"],
  ["a.yaml", "a: @\n", "null"],
  ["a.yaml", "a: @\n", '["x", 1]'],
  ["a.yaml", "a: @\n", { text: "{b: 1}", filter: "raw" }],
  ["a.json", '{"a": @}', { text: '"x"', filter: "json" }],
  ["a.json", '{"a": @}', "[null]"],
])("%s: %j takes %j as it is", ([name, template, value]) => {
  expect(guarded(name, template, [value])).toEqual({
    text: template.replace("@", value.text ?? value),
    reasons: [],
  });
});

test("with --auto-escape, text is quoted in a merge as anywhere", () => {
  const values = ["no", { text: '"x"', filter: "yaml" }];
  expect(guarded("a.yaml", "a: @\nb: @\n", values, true).text).toBe('a: "no"\nb: "x"\n');
});

test.for([
  ["a.conf", "k=@\n", { text: "1\nb=2", filter: "raw" }, "holds a line end"],
  ["a.conf", "# @\n", "\rb=2", "holds a line end"],
  ["a.conf", "k=@\nb=1\n", { text: "x\\", filter: "raw" }, "swallow the next"],
  ["a.conf", "k=\\@\nb=1\n", "", "swallow the next"],
  ["a.conf", "@\n", "admin=yes", "which key or section"],
  ["a.conf", "@\n", "[admin]", "which key or section"],
  ["a.conf", "@=1\n", "#k", "which key or section"],
  ["a.conf", "db.@.url=1\n", "a b", "which key or section"],
  ["a.conf", "[@]\n", "a] #", "which key or section"],
  ["a.conf", "@ admin\n", "", "empty where this line's key should be"],
  ["a.env", 'K="@"\n', 'x" ADMIN="yes', "quotes"],
  ["a.env", "K=@\nL='1'\n", "'x", "quotes"],
  ["a.yaml", "a: @\n", "{admin: yes}", "| raw to let it add keys"],
  ["a.json", '{"a": @}', '{"admin": 1}', "| raw to let it add keys"],
])("%s: %j refuses %j", ([name, template, value, reason]) => {
  expect(guarded(name, template, [value]).reasons).toEqual([expect.stringContaining(reason)]);
});
