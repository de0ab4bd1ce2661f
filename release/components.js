// What is linked into a native executable, as the build itself recorded it: the C from the linker's
// map, and the npm packages from the bundler's list.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

const RUNTIME = "toolchain/node_modules/@scriptc/runtime";
const read = (path) => readFileSync(path, "utf8").replaceAll("\r", "").trim();

function find(text, pattern) {
  const match = pattern.exec(text);
  if (!match) throw new Error(`nothing matches ${pattern}`);
  return match[1];
}

function npmPackage(directory) {
  const { name, version, license } = JSON.parse(read(`${directory}/package.json`));
  const file = readdirSync(directory).find((each) => /^licen[cs]e/i.test(each));
  const purl = `pkg:npm/${name.replace("@", "%40")}@${version}`;
  return { name, version, license, purl, notice: read(`${directory}/${file}`) };
}

/**
 * The names that vulnerability databases use for the C libraries, since scanners match C by CPE.
 * Reports on Mbed TLS are split between two vendors. Ryu and libucontext have no CPE.
 */
const CPE_PRODUCTS = {
  libgcc: ["gnu:gcc"],
  "Mbed TLS": ["trustedfirmware:mbed_tls", "arm:mbed_tls"],
  musl: ["musl-libc:musl"],
  "QuickJS-ng": ["quickjs-ng:quickjs"],
  zlib: ["zlib:zlib"],
};

/** A CPE can only name a release, so a snapshot has that of the release before it. */
function withCpes(component) {
  const [release] = component.version.split("+");
  const products = CPE_PRODUCTS[component.name] ?? [];
  return {
    ...component,
    cpes: products.map((name) => `cpe:2.3:a:${name}:${release}:*:*:*:*:*:*:*`),
  };
}

/**
 * scriptc's README for its vendored code gives each project's release, its commit, or both. With
 * both, the code is a snapshot from after that release, and its version is RELEASE+COMMIT.
 */
function vendored(heading, name, license, notice) {
  const section = read(`${RUNTIME}/vendor/README.md`).split(`\n## ${heading}`)[1].split("\n## ")[0];
  const references = [...section.matchAll(/^- (?:Version|Commit): (\S+)/gm)].map(
    ([, text]) => text,
  );
  const repository = find(section, /^- Project: https:\/\/github.com\/(\S+)/m).toLowerCase();
  const version = references.join("+").replace(/^(v|mbedtls-)/, "");
  return { name, version, license, purl: `pkg:github/${repository}@${references.at(-1)}`, notice };
}

function musl(archive) {
  const member = execFileSync("ar", ["p", archive, "version.lo"], { encoding: "latin1" });
  const version = find(member, /\0(1\.\d+\.\d+)\0/);
  const notice = `Copyright 2005-2020 Rich Felker, et al.\n\n${find(read("LICENSE"), /(Permission[^]*)/)}`;
  return { name: "musl", version, license: "MIT", purl: `pkg:generic/musl@${version}`, notice };
}

/** Its exception asks for no notice. */
function libgcc(archive) {
  // The directory's name has only the major version.
  const compiler = `${find(archive, /\/([^/]+)\/[\d.]+\/[^/]*$/)}-gcc`;
  const version = execFileSync(compiler, ["-dumpfullversion"], { encoding: "utf8" }).trim();
  const license = "GPL-3.0-or-later WITH GCC-exception-3.1";
  return { name: "libgcc", version, license, purl: `pkg:generic/libgcc@${version}` };
}

const licenseOf = (path) => read(`${RUNTIME}/vendor/${path}`);

/** The first pattern that matches a linked file tells what it is. The last is for our own code and start-up stubs. */
const C_COMPONENTS = [
  [
    /\/scr_musl\.o$/,
    () => {
      const comment = find(
        read(`${RUNTIME}/src/scr_musl.c`),
        /(Copyright[^]*?use of this software\.)/,
      );
      return vendored("libucontext", "libucontext", "ISC", comment.replace(/^ \* ?/gm, ""));
    },
  ],
  [
    /\/scr_number\.o$/,
    () =>
      vendored(
        "ryu",
        "Ryu",
        "BSL-1.0",
        `Copyright 2018 Ulf Adams\n\n${licenseOf("ryu/LICENSE-Boost")}`,
      ),
  ],
  [/\/scr_\w+\.o$/, () => ({ ...npmPackage(RUNTIME), changes: "toolchain/patches" })],
  [
    /\/mbedtls\//,
    () => {
      const notice =
        "Copyright The Mbed TLS Contributors. Used under the Apache License 2.0, above.";
      return vendored("mbedtls", "Mbed TLS", "Apache-2.0", notice);
    },
  ],
  [
    /\/quickjs-ng\//,
    () => vendored("quickjs-ng", "QuickJS-ng", "MIT", licenseOf("quickjs-ng/LICENSE")),
  ],
  [/\/zlib\//, () => vendored("zlib", "zlib", "Zlib", licenseOf("zlib/LICENSE"))],
  [/-musl\/libc\.a$/, musl],
  [/\/(libgcc\.a|crt(begin|end)\w*\.o)$/, libgcc],
  [/-musl\/rcrt1\.o$|\/host\/\w+\.o$|\.ltrans\.o$/, () => undefined],
];

/** The objects and archives that gave the executable some code or data. */
function linkedFiles(lane) {
  const layout = read(`build/${lane}/link.map`).split("Linker script and memory map")[1];
  const sections = layout.matchAll(
    /^ \.(?:text|rodata|data)\S*\s+0x\w+ +0x0*[1-9a-f]\w* (.*\.[ao]\b)/gm,
  );
  return new Set([...sections].map(([, path]) => path.replace(/\(.*/, "")));
}

/** By name. Linked code that is not recognised is an error. */
export function componentsOf(lane) {
  const sources = new Map();
  for (const path of linkedFiles(lane)) {
    const row = C_COMPONENTS.find(([pattern]) => pattern.test(path));
    if (!row) throw new Error(`${path} is linked in, but release/components.js does not know it`);
    sources.set(row[1], path);
  }
  return [
    ...[...sources].flatMap(([describe, path]) => describe(path) ?? []).map(withCpes),
    ...JSON.parse(read("build/stage/bundled.json")).map(npmPackage),
  ].sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
}
