import { execFileSync, spawnSync } from "node:child_process";
import { beforeAll, expect, test } from "vitest";
import { ROOT, sandbox, succeeded } from "../support/run.js";

const PROGRAM = `${ROOT}/build/allocator-test`;

beforeAll(() => {
  const sources = ["test/builds/allocator.c", "src/host/native/allocator.c"];
  const flags = ["-O2", "-fno-builtin", "-D_GNU_SOURCE", "-static", "-w"];
  execFileSync("musl-gcc", [...flags, ...sources, "-o", PROGRAM]);
});

test.for([
  ["blocks are aligned, apart, zeroed if asked, and keep their bytes when resized", "churn"],
  ["a block of any size wastes at most a quarter", "sizes"],
  ["a large block goes back to the system when shrunk or freed", "large"],
  ["repeated work takes no more memory", "flat"],
  ["a request that cannot be met fails, and spoils nothing", "refusal"],
])("%s", ([, check]) => {
  expect(succeeded(sandbox({}, [PROGRAM]).run([check]))).toBe("");
});

const [SMALL, LARGE] = [100, 1 << 20];
const HEADER_BYTES = [-8, -7, -6, -5, -4, -3, -2, -1];

test.for([
  ...["free-twice", "resize-freed", "free-inside", "copy-header"].flatMap((mistake) => [
    [mistake, SMALL, 0],
    [mistake, LARGE, 0],
  ]),
  ...HEADER_BYTES.flatMap((at) => [
    ["damage", SMALL, at],
    ["damage-freed", SMALL, at],
    ["damage", LARGE, at],
    ["damage", LARGE, at - 8],
  ]),
  ["overflow", SMALL, 0],
  ["redirect", SMALL, 0],
])("aborts on %s, for %i bytes, at %i", (args) => {
  const script = 'ulimit -c 0; exec "$0" "$@"';
  const { signal, stderr } = spawnSync("sh", ["-c", script, PROGRAM, ...args.map(String)]);
  expect(`${stderr}`).toBe("tmplexec: internal error: memory was freed twice, or overwritten\n");
  expect(signal).toBe("SIGABRT");
});

test("the links between free blocks are masked by a secret of each process", () => {
  const secret = () => succeeded(sandbox({}, [PROGRAM]).run(["secret"]));
  expect(secret()).not.toBe(secret());
});
