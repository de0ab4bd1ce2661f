import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { ROOT } from "./run.js";

/** Bundles one entry point of a released commit, and gives the bundle's path. */
export async function buildReleased(commit, entry) {
  const directory = `${ROOT}/build/released/${commit.slice(0, 7)}`;
  mkdirSync(directory, { recursive: true });
  const archive = execFileSync("git", ["archive", commit, "src", "package.json"], {
    cwd: ROOT,
    maxBuffer: 1 << 26,
  });
  execFileSync("tar", ["-x", "-C", directory], { input: archive });
  const outfile = `${directory}/bundle.js`;
  await build({
    entryPoints: [`${directory}/${entry}`],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  return outfile;
}
