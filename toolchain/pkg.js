// Builds the Node program into one executable, with the Node that runs this script inside it.
import { build } from "esbuild";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const entry = resolve("build/pkg/tmplexec.cjs");
await build({
  entryPoints: ["src/bin/node.ts"],
  outfile: entry,
  bundle: true,
  platform: "node",
  logLevel: "warning",
});

// pkg's command line would download a Node binary. Its sea function can use this one.
const sea = createRequire(import.meta.url)("@yao-pkg/pkg/lib-es5/sea").default;
const target = {
  nodeRange: `node${process.versions.node}`,
  platform: process.platform,
  arch: process.arch,
};
await sea(entry, {
  useLocalNode: true,
  targets: [{ ...target, output: resolve(process.argv[2]) }],
});
