// Usage: bundle.js DIRECTORY TYPESCRIPT-FILE...
// Writes each npm package that those files import into DIRECTORY/node_modules, as one module with
// only the exports that they use. The engine compiles a package each time that a run loads it, so
// less text is less time. DIRECTORY/bundled.json lists the packages that gave code.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join, relative, resolve } from "node:path";
import { esbuild, ts } from "../locked.js";
import { usesIn } from "./uses.js";

const require = createRequire(import.meta.url);

/** The engine has none of Node's modules. Packages get this for `os`, a port of `path`, and else nothing. */
const OS = 'module.exports = { cpus: () => [], platform: () => "linux" };';

/** CommonJS cannot be shaken, so the halves of fast-glob that `sync` never calls are named. */
const UNUSED = /(fast-glob|@nodelib\/fs\.\w+)\/out\/(providers|readers|utils)\/(async|stream)\.js$/;

const withoutNode = {
  name: "without-node",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[a-z]/ }, ({ path }) => {
      const name = path.replace(/^node:/, "");
      if (name === "path") return { path: require.resolve("path-browserify") };
      return isBuiltin(path) ? { path: name, namespace: "node" } : undefined;
    });
    onLoad({ filter: /^/, namespace: "node" }, ({ path }) => ({
      contents: path === "os" ? OS : "module.exports = {};",
    }));
    onLoad({ filter: UNUSED }, () => ({ contents: "module.exports = {};" }));
  },
};

/** Where the installed package's types are, as an import from `directory`. */
function typesOf(name, directory) {
  const options = { moduleResolution: ts.ModuleResolutionKind.Bundler };
  const { resolvedModule } = ts.resolveModuleName(name, resolve("src/index.ts"), options, ts.sys);
  return relative(directory, resolvedModule.resolvedFileName).replace(/\.d\.(.?)ts$/, ".$1js");
}

/** Writes one import, such as `yaml` or `diff/lib/a.js`, and gives the files that its code came from. */
async function bundle(name, exports, directory) {
  const exporting = (from) => `export { ${exports.join(", ")} } from "${from}";\n`;
  mkdirSync(directory, { recursive: true });
  const { metafile } = await esbuild.build({
    stdin: { contents: exporting(name), resolveDir: "." },
    outfile: join(directory, "index.js"),
    bundle: true,
    minify: true,
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    legalComments: "none",
    inject: [require.resolve("./globals.js")],
    plugins: [withoutNode],
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(join(directory, "index.d.ts"), exporting(typesOf(name, directory)));
  const [{ inputs }] = Object.values(metafile.outputs);
  return Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
}

/** Each import has a directory of its own name, to which its package's manifest leads. */
function writeManifest(name, imports, directory) {
  const paths = imports.map((each) => `.${each.slice(name.length)}`);
  const entry = (path) => [path, { types: `${path}/index.d.ts`, default: `${path}/index.js` }];
  const manifest = { name, type: "module", exports: Object.fromEntries(paths.map(entry)) };
  writeFileSync(join(directory, "package.json"), JSON.stringify(manifest));
}

const [stage, ...sources] = process.argv.slice(2);
const uses = sources.flatMap((path) => usesIn(readFileSync(path, "utf8")));
const files = [];
for (const [name, pairs] of Map.groupBy(uses, ([name]) => name)) {
  const exports = [...new Set(pairs.map(([, used]) => used))].sort();
  files.push(...(await bundle(name, exports, join(stage, "node_modules", name))));
}
const imports = new Set(uses.map(([name]) => name));
for (const [name, own] of Map.groupBy(imports, (each) => each.match(/^(@[^/]+\/)?[^/]+/)[0]))
  writeManifest(name, own, join(stage, "node_modules", name));
const packages = files.flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
writeFileSync(join(stage, "bundled.json"), JSON.stringify([...new Set(packages)].sort()));
