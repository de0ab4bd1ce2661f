import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT, sandbox, succeeded } from "../../support/run.js";

const PATCH = "Why.\n\n--- a/u.c\n+++ b/u.c\n@@ -1,3 +1,3 @@\n one\n-two\n+2\n three\n";

function patched(unit) {
  const box = sandbox({
    "toolchain/patches/a.patch": PATCH,
    "toolchain/node_modules/@scriptc/runtime/src/u.c": unit,
    "toolchain/package.json": "{}",
  });
  const make = `make -sf ${ROOT}/toolchain/native.mk LANE=sanitized OBJ=o o/runtime.stamp`;
  return box.sh(`${make} && cat o/runtime/u.c`);
}

test("a patch is applied to a copy of the runtime", () => {
  expect(succeeded(patched("one\ntwo\nthree\n"))).toBe("one\n2\nthree\n");
});

test.for(["one\n2\nthree\n", "1\ntwo\nthree\n"])(
  "a patch that misfits %j stops the build",
  (unit) => {
    const { status, stderr } = patched(unit);
    expect(stderr).toContain("toolchain/patches/a.patch does not fit");
    expect(status).toBe(2);
  },
);

test.for(readdirSync(`${ROOT}/toolchain/patches`))("%s starts with its reason", (name) => {
  expect(readFileSync(`${ROOT}/toolchain/patches/${name}`, "utf8")).toMatch(/^[A-Z][^]+\.\n\n--- /);
});
