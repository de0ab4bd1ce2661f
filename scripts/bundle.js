// Builds the npm package into lib/: the command line, the library and its types.
import { build } from "esbuild";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import ts from "typescript";

const LIBRARY = "src/library/index.ts";
// Without a `--`, Node would take an --env-file among our arguments for its own, and BusyBox's env
// cannot pass one. So the command's second line is a shell script, and to Node a comment. A shell
// adds variables, and dash drops those with names like `a.b`, so it hands Node the environment
// that it got itself, in parts that each fit a variable.
const LAUNCHER = [
  "for TMPLEXEC_ENVIRON in $(command -p base64 -w 65536 2>&- </proc/$$/environ)",
  'do export "TMPLEXEC_ENVIRON_$((TMPLEXEC_ENVIRON_COUNT += 1))=$TMPLEXEC_ENVIRON"',
  "done",
  'exec node -- "$0" "$@"',
];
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
const banner = { js: `#!/bin/sh\n":" //; ${LAUNCHER.join("; ")}` };
await build({ ...shared, entryPoints: ["src/bin/node.ts"], outfile: "lib/cli.js", banner });

const types = ts.transpileDeclaration(readFileSync(LIBRARY, "utf8"), { fileName: LIBRARY });
writeFileSync("lib/index.d.ts", types.outputText);
