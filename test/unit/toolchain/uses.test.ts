import { expect, test } from "vitest";
import { usesIn } from "../../../toolchain/packages/uses.js";

test("finds the exports that are used of each imported package", () => {
  const source = `
    async function a() { const p = await import("one"); p.x(other.y); return () => p.default.z; }
    async function b() { const { v, w: renamed } = await import("two"); p.notThis; }
    async function c() { await import("./ours.js"); await import("node:fs"); }`;
  expect(usesIn(source).map((use) => use.join(" "))).toEqual([
    "one x",
    "one default",
    "two v",
    "two w",
  ]);
});

test("refuses an import whose uses it cannot find", () => {
  expect(() => usesIn('(await import("one")).x();')).toThrow('give import("one") a name');
});
