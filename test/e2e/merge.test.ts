/** `@merge` from the command line. The formats' rules are tested in process, under unit/merge. */
import { chmodSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { refused, sandbox, succeeded } from "../support/run.js";

const FORMATS = [
  ["a.ini", "; é\n[s]\nk = 1\n", "[s]\nk = ${V}\nn = 3\n", "; é\n[s]\nk = 2\nn = 3\n"],
  ["a.properties", "\\u00e9 1\n", "é=${V}\n", "é=2\n"],
  [
    "a.json",
    '{\n\t"é": {"k": 1.10}\n}\n',
    '{"é": {"n": ${V}}}',
    '{\n\t"é": {"k": 1.10, "n": 2}\n}\n',
  ],
  [
    "a.yaml",
    "é:\n    k: 1 # é\n",
    "é:\n  k: ${V}\n  n:\n  - x\n",
    "é:\n    k: 2 # é\n    n:\n    - x\n",
  ],
];

const merging = (name, old, keys, tag = "${@merge}") =>
  sandbox({ ...(old !== undefined && { [name]: old }), [`${name}.tmpl`]: `${tag}\n${keys}` });
const asUtf16 = (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");

test.for(FORMATS)(
  "%s gets its keys, and a second run leaves the file alone",
  ([name, old, keys, wanted]) => {
    const box = merging(name, old, keys);
    const identity = () => {
      const { ino, mtimeNs } = statSync(`${box.dir}/${name}`, { bigint: true });
      return [ino, mtimeNs];
    };
    succeeded(box.run(["."], { V: "2" }));
    expect(box.read(name)).toBe(wanted);
    const before = identity();
    succeeded(box.run(["."], { V: "2" }));
    expect(identity()).toEqual(before);
  },
);

test.for(FORMATS)("%s stays UTF-16 with CRLF", ([name, old, keys, wanted]) => {
  const box = merging(name, asUtf16(old), keys);
  succeeded(box.run(["."], { V: "2" }));
  expect(box.bytes(name)).toEqual(asUtf16(wanted));
});

test("a UTF-16 template merges into a UTF-8 file", () => {
  const box = sandbox({ "a.conf": "k=1\n", "a.conf.tmpl": asUtf16("${@merge}\nk=${V}\n") });
  succeeded(box.run(["."], { V: "é" }));
  expect(box.read("a.conf")).toBe("k=é\n");
});

test("a missing output is made", () => {
  const box = merging("a.conf", undefined, "k=${V}\n");
  succeeded(box.run(["."], { V: "2" }));
  expect(box.read("a.conf")).toBe("k=2\n");
});

test("missing sets only the keys that the output lacks", () => {
  const box = merging("users", "ann old\n", "ann ${V}\nbob ${V}\n", "${@merge missing}");
  succeeded(box.run(["."], { V: "new" }));
  expect(box.read("users")).toBe("ann old\nbob new\n");
});

test("the output keeps its mode", () => {
  const box = merging("a.conf", "k=1\n", "k=2\n");
  chmodSync(`${box.dir}/a.conf`, 0o600);
  succeeded(box.run(["."]));
  expect(statSync(`${box.dir}/a.conf`).mode & 0o777).toBe(0o600);
});

test.for([
  ["a placeholder", "k=${V}\n"],
  ["an escaping filter", "k=${V|shell}\n"],
  ["raw", "k=${V|raw}\n"],
  ["a default", "k=${U:-${V}}\n"],
  ["@set", '${@set W = "${V}"}\nk=${W}\n'],
  ["a loop's item", "${@for I in V}k=${I}${@end}\n"],
  ["a loop's join", 'k=${@for I in 1..2 join "${V}"}${I}${@end}\n'],
  ["an include", '${@include "part"}\n'],
])("a line end in a value is refused through %s", ([, keys]) => {
  const box = merging("a.conf", "k=1\n", keys);
  box.write("part", "k=${V}\n");
  const message = refused(box.run(["."], { V: "s3cret\nadmin=yes" }));
  expect(message).toMatch(/:\d+:\d+: error: .*line end/);
  expect(message).not.toContain("s3cret");
  expect(box.read("a.conf")).toBe("k=1\n");
});

test("a value before the tag is guarded too", () => {
  const box = sandbox({ "a.conf": "k=1\n", "a.conf.tmpl": "k=${V}\n${@merge}\n" });
  expect(refused(box.run(["."], { V: "2\nadmin=yes" }))).toContain("line end");
});

test("a value adds no key to JSON, with no option or filter", () => {
  const box = merging("a.json", '{"k": 1}', '{"k": "${V}"}');
  const V = '", "admin": "yes';
  succeeded(box.run(["."], { V }));
  expect(JSON.parse(box.read("a.json"))).toEqual({ k: V });
});

test("an output that cannot be parsed stays, and so does every other", () => {
  const box = merging("a.json", '{"k": s3cret}', '{"k": 2}');
  box.write("b.tmpl", "b");
  expect(refused(box.run(["."]))).toBe("./a.json:1:7: error: not valid JSON: expected a value\n");
  expect(box.list()).toEqual(["a.json", "a.json.tmpl", "b.tmpl"]);
  expect(box.read("a.json")).toBe('{"k": s3cret}');
});

test("--check finds an output that cannot be merged", () => {
  const box = merging("a.yaml", "a: 1\n---\nb: 2\n", "a: 2\n");
  expect(refused(box.run(["--check", "."]))).toContain("several documents");
});

test("YAML merges at the deepest level that is allowed", () => {
  const nested = (leaf) => `${"{k: ".repeat(64)}${leaf}${"}".repeat(64)}\n`;
  const box = merging("a.yaml", nested(1), nested(2));
  succeeded(box.run(["."]));
  expect(box.read("a.yaml")).toBe(nested(2));
});

test("YAML far past that level is an error, not a crash", () => {
  const box = merging("a.yaml", `k: ${"[".repeat(5000)}${"]".repeat(5000)}\n`, "k: 2\n");
  expect(refused(box.run(["."]))).toContain("deeper than the limit of 64");
});

test("a key that is added beside one in another case gets a warning", () => {
  const box = merging("a.conf", "Port 1\n", "port 2\n");
  expect(box.run(["a.conf.tmpl"]).stderr).toMatch(/^a.conf:1:1: warning: .* only in case/);
  expect(box.read("a.conf")).toBe("Port 1\nport 2\n");
});

test("@remove takes a key that placeholders name, from a loop, an include or above @merge", () => {
  const template =
    '${@remove "a"}\n${@merge}\n${@for K in KEYS}${@remove "${K}"}${@end}\n${@include "part"}\n';
  const box = sandbox({ "a.conf": "a 1\nb 1\nc 1\nd 1\ne 1\n", "a.conf.tmpl": template });
  box.write("part", '${@remove "d"}\n${@if not KEYS}${@remove "e"}${@end}\n');
  succeeded(box.run(["a.conf.tmpl"], { KEYS: "b,c" }));
  expect(box.read("a.conf")).toBe("e 1\n");
});

test.for([
  ["a.json", '{"a": {"b": 1, "c": 2}}', '{"a": {"b": 1}}'],
  ["a.yaml", "x: [1]\ny: 2\na:\n  b: 1\n  c:\n  - 2\nz: 3\n", "x: [1]\ny: 2\na:\n  b: 1\nz: 3\n"],
])("@remove takes a path from %s", ([name, old, wanted]) => {
  const box = merging(name, old, '${@remove "a.${K}"}\n');
  succeeded(box.run(["."], { K: "c" }));
  expect(box.read(name)).toBe(wanted);
  expect(box.run(["--list-vars", "."]).stdout).toContain("K");
});

test("outside a merge, @remove is an error, or text where an unknown tag is", () => {
  const box = sandbox({ "a.tmpl": '${@remove "k"}\n' });
  expect(refused(box.run(["a.tmpl"]))).toContain("@remove works only with @merge");
  succeeded(box.run(["--undefined", "ignore", "a.tmpl"]));
  expect(box.read("a")).toBe('${@remove "k"}\n');
  box.write("a", "k 1\n");
  box.write("a.tmpl", '${@merge}\n${@remove "k"}\n');
  succeeded(box.run(["--undefined", "ignore", "a.tmpl"]));
  expect(box.read("a")).toBe("");
});

test("@merge lines adds each line once", () => {
  const box = merging(
    "php.ini",
    "[PHP]\nextension=a\n",
    "[PHP]\nextension=${V}\n",
    "${@merge lines}",
  );
  for (const V of ["a", "b", "b"]) succeeded(box.run(["."], { V }));
  expect(box.read("php.ini")).toBe("[PHP]\nextension=a\nextension=b\n");
});

test("a warning about a value has its placeholder's position, and not the value", () => {
  const box = merging("my.cnf", "[client]\n", "[client]\npassword = ${V}\n");
  const { stderr } = box.run(["my.cnf.tmpl"], { V: "s3cret#1" });
  expect(stderr).toMatch(/^my.cnf.tmpl:3:12: warning: V: .* quotes/);
  expect(stderr).not.toContain("s3cret");
});

test("a missing JSON output from which keys are only removed is an empty object", () => {
  const box = sandbox({ "a.json.tmpl": '${@merge}\n${@remove "a"}\n' });
  succeeded(box.run(["."]));
  succeeded(box.run(["."]));
  expect(box.read("a.json")).toBe("{}\n");
});

test("a quoted value that seems to go on over other keys gets a warning", () => {
  const box = sandbox({ "app.tmpl": '${@merge}\nOPTS="c"\n', app: 'OPTS="a\nb=1"\n' });
  expect(box.run(["."]).stderr).toMatch(/app:1:1: warning: the quote that starts this value/);
  box.write("app", 'OPTS="a\n-b"\nX=1\n');
  succeeded(box.run(["."]));
  expect(box.read("app")).toBe('OPTS="c"\nX=1\n');
});
