import { expect, test } from "vitest";
import { toArguments } from "../support/cases.js";
import { REFUSALS, RENDERS, VARIABLES } from "../support/logic-cases.js";
import { refused, sandbox, succeeded } from "../support/run.js";

test.for(RENDERS)("renders %j", ([template, result, options]) => {
  expect(succeeded(sandbox().run([...toArguments(options), "-"], VARIABLES, template))).toBe(
    result,
  );
});

test.for(REFUSALS)("refuses %j", ([template, errors, options]) => {
  const { status, stdout } = sandbox().run(
    [...toArguments(options), "--check", "--json", "-"],
    VARIABLES,
    template,
  );
  expect(JSON.parse(stdout).map(({ line, column, code }) => `${line}:${column} ${code}`)).toEqual(
    errors,
  );
  expect(status).toBe(1);
});

test("reads the same across the edge of its window", () => {
  const piece = "\n  ${@for I in L}\n${I}\\\\${A}$host${U:-x | json}\\${A}\n  ${@end}\n";
  const result = `\n${'\\1$host"x"${A}\n'.replace(/.+\n/, (line) => `a${line}b${line}`)}`;
  const pads = Array.from({ length: piece.length + 2 }, (_, i) => "#".repeat(128 * 1024 - i));
  const box = sandbox(
    Object.fromEntries(pads.map((pad, i) => [`in/${i}.tmpl`, pad + piece + pad + piece])),
  );
  succeeded(box.run(["in", "--escape", "backslash"], { A: "1", L: "a,b" }));
  expect(pads.filter((pad, i) => box.read(`in/${i}`) !== pad + result + pad + result)).toHaveLength(
    0,
  );
});

test("copies bytes exactly, and writes UTF-16 as UTF-16", () => {
  const bigEndian = (text) => Buffer.from(text, "utf16le").swap16();
  const box = sandbox({
    "in/a.tmpl": Buffer.from("\xef\xbb\xbfcaf\xe9\0\r\n${A}", "latin1"),
    "in/b.tmpl": bigEndian("\ufeff😀${A}\r\n"),
    "in/empty.tmpl": "",
  });
  succeeded(box.run(["in"], { A: "ü" }));
  expect(box.bytes("in/a").toString("latin1")).toBe("\xef\xbb\xbfcaf\xe9\0\r\n\xc3\xbc");
  expect(box.bytes("in/b")).toEqual(bigEndian("\ufeff😀ü\r\n"));
  expect(box.read("in/empty")).toBe("");
});

test("warns once a file of a bare name, and of a filter inside a word", () => {
  const box = sandbox({
    "a.tmpl": "$HOME $host $PORT $PORT",
    "b.tmpl": "$PORT ${U:-a|json}${PORT#8|int}",
  });
  const env = { HOME: "/", host: "h", PORT: "80" };
  const { status, stderr } = box.run(["a.tmpl", "b.tmpl"], env);
  expect(stderr.match(/^\S+ warning/gm)).toEqual([
    "a.tmpl:1:13: warning",
    "b.tmpl:1:1: warning",
    "b.tmpl:1:7: warning",
    "b.tmpl:1:19: warning",
  ]);
  expect(status).toBe(0);
  succeeded(box.run(["-q", "a.tmpl"], env));
});

test("keeps one file's := from the next", () => {
  const box = sandbox({ "in/a.tmpl": "${N:-0}${N:=1}${N:-0}", "in/b.tmpl": "${N:-0}" });
  expect(succeeded(box.run(["in:-"]))).toBe("0110");
});

test("includes are relative, share variables, and stay inside", () => {
  const box = sandbox({
    "in/a.tmpl":
      '${@for I in L}\n${@include "parts/p"}\n${@end}\n${@if U}${@include "absent"}${@end}',
    "in/parts/p": '\ufeff${I}${@include "../q"}\n',
    "in/q": "!",
    "bad/cycle.tmpl": '${@include "loop"}',
    "bad/loop": '\n${@include "cycle.tmpl"}',
    "bad/out.tmpl": '${@include "../in/q"}${@include "link"}${@include "absent"}',
  });
  expect(succeeded(box.run(["in:-"], { L: "a,b" }))).toBe("a!\nb!\n");
  expect(refused(box.sh("ln -s ../in/q bad/link; $T bad")).split("\n")).toEqual([
    expect.stringMatching(/^bad\/loop:2:1: error: include cycle/),
    expect.stringMatching(/^bad\/out.tmpl:1:1: .* outside the source directory bad$/),
    expect.stringMatching(/^bad\/out.tmpl:1:22: .* outside/),
    expect.stringMatching(/^bad\/out.tmpl:1:40: .* no such file/),
    "",
  ]);
});

test("--self-vars defines names for its own file, below the environment", () => {
  const pairs = ' "*a": "x\\"\\u00e9", "*n" : 1.10, "*b": "low"';
  const box = sandbox({ "a.tmpl": "${a} ${n} ${b}" + pairs, "b.tmpl": " ${a:-none}" });
  expect(
    succeeded(box.run(["--self-vars", "*", "-o", "-", "a.tmpl", "b.tmpl"], { b: "env" })),
  ).toBe(`x"é 1.10 env${pairs} none`);
});

test("--list-vars lists what is used, without failing or writing", () => {
  const box = sandbox({
    "t.tmpl":
      "${A} ${B:-${C}}\n${@if D}${E}${@end}${@for I in A}${I}${@end}${@for K, V in X_*}${@end}",
  });
  const list = JSON.parse(succeeded(box.run(["--list-vars", "--json", "t.tmpl"], { B: "s3cret" })));
  expect(list.map(({ name, required, set }) => `${name} ${required} ${set}`)).toEqual([
    "A true false",
    "B false true",
    "C false false",
    "D false false",
    "E false false",
    "X_* false false",
  ]);
  expect(list[0].locations).toEqual([
    { file: "t.tmpl", line: 1, column: 1 },
    { file: "t.tmpl", line: 2, column: 20 },
  ]);
  expect(succeeded(box.run(["--list-vars", "-"], { B: "1" }, "${B}"))).toBe(
    "B  required  set    <stdin>:1:1\n",
  );
  expect(box.list()).toEqual(["t.tmpl"]);
});
