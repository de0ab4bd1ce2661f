import { defineConfig } from "vitest/config";

const project = (name, folder, extra = {}) => ({
  test: {
    name,
    include: [`test/${folder}/**/*.test.ts`],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    ...extra,
  },
});
// One end-to-end suite runs on every build, so that a miscompilation shows.
const endToEnd = (build) => project(build, "e2e", { env: { TEST_BUILD: build } });

export default defineConfig({
  test: {
    projects: [
      project("unit", "unit"),
      ...["native", "node", "arm64", "sanitized"].map(endToEnd),
      project("builds", "builds", { testTimeout: 1_800_000 }),
      project("containers", "containers", { fileParallelism: false, testTimeout: 900_000 }),
      project("cluster", "cluster", {
        globalSetup: "test/cluster/machine.ts",
        maxConcurrency: 3,
        testTimeout: 1_200_000,
        hookTimeout: 1_200_000,
      }),
    ],
  },
});
