import { execFileSync } from "node:child_process";
import { beforeAll, expect, test } from "vitest";
import { ROOT, sandbox, succeeded } from "../support/run.js";

const PROGRAM = `${ROOT}/build/allocator-test`;

beforeAll(() => {
  const sources = ["test/builds/allocator.c", "src/host/native/allocator.c"];
  const flags = ["-O2", "-fno-builtin", "-D_GNU_SOURCE", "-static", "-Wl,--wrap=pthread_create"];
  execFileSync("musl-gcc", [...flags, ...sources, "-o", PROGRAM]);
});

test.for([
  ["blocks are aligned, apart, zeroed if asked, and keep their bytes when resized", "churn"],
  ["a block of any size wastes at most a quarter", "sizes"],
  ["threads can allocate at once", "threads"],
  ["a child can allocate, though forked while another thread did", "forks"],
  ["a large block goes back to the system when shrunk or freed", "large"],
  ["repeated work takes no more memory", "flat"],
  ["a request that cannot be met fails, and spoils nothing", "refusal"],
])("%s", ([, check]) => {
  expect(succeeded(sandbox({}, [PROGRAM]).run([check]))).toBe("");
});
