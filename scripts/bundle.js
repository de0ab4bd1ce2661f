// Builds the npm package into lib/: the command line, the library and its types.
import { build } from "esbuild";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import ts from "typescript";

const LIBRARY = "src/library/index.ts";
const shared = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "esm",
  packages: "external",
  logLevel: "warning",
};

rmSync("lib", { recursive: true, force: true });
await build({ ...shared, entryPoints: [LIBRARY], outfile: "lib/index.js" });
// Without the `--`, Node would take an --env-file among our arguments for its own.
const banner = { js: "#!/usr/bin/env -S node --" };
await build({ ...shared, entryPoints: ["src/bin/node.ts"], outfile: "lib/cli.js", banner });

const types = ts.transpileDeclaration(readFileSync(LIBRARY, "utf8"), { fileName: LIBRARY });
writeFileSync("lib/index.d.ts", types.outputText);
