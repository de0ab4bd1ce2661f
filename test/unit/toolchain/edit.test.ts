import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { refused, ROOT, sandbox, succeeded } from "../../support/run.js";

const edit = (script) =>
  sandbox({ "a.c": "one\ntwo\n", "a.sed": script }, [
    process.execPath,
    `${ROOT}/toolchain/edit.js`,
  ]).run(["a.c", "a.sed"]);

test("applies each command in order", () => {
  const script = "# why\ns/one/1/\n\n/^1$/a\\\n#added\\\nmore\n/two/ {\n  s/t/T/\n}\n";
  expect(succeeded(edit(script))).toBe("1\n#added\nmore\nTwo\n");
});

test.for(["s/three/3/", "/three/d", "/three/a\\\nadded", "/two/ {\n  s/x/y/\n}"])(
  "fails, naming its line, when %j matches nothing among commands that do",
  (stale) => {
    expect(refused(edit(`s/one/1/\n${stale}\ns/two/2/\n`))).toBe(
      "a.sed:2: this edit changes nothing in a.c\n",
    );
  },
);

test("a stale edit of the runtime stops the build", () => {
  const box = sandbox({
    "toolchain/edits/console.sed": "s/no such text/x/\n",
    "toolchain/node_modules/@scriptc/runtime/src/scr_console.c": "int unit;\n",
    "o/scr_runtime.h": "",
    "toolchain/package.json": '{"type": "module"}',
    "toolchain/edit.js": readFileSync(`${ROOT}/toolchain/edit.js`),
  });
  const { status, stderr } = box.exec(
    [
      "make",
      "-f",
      `${ROOT}/toolchain/native.mk`,
      "LANE=sanitized",
      "OBJ=o",
      "--old-file=o/scr_runtime.h",
      "o/scr_console.o",
    ],
    { PATH: process.env.PATH },
  );
  expect(stderr).toContain("toolchain/edits/console.sed:1: this edit changes nothing");
  expect(status).toBe(2);
});

test("every script is named for something that the build compiles", () => {
  const units = readFileSync(`${ROOT}/toolchain/native.mk`, "utf8")
    .replaceAll("\\\n", "")
    .match(/(?<=^\w+_UNITS [:+]=).*/gm)
    .flatMap((list) => list.trim().split(/\s+/));
  const scripts = ["program", "runtime", ...units].map((unit) => `${unit}.sed`);
  expect(scripts).toEqual(expect.arrayContaining(readdirSync(`${ROOT}/toolchain/edits`)));
});
