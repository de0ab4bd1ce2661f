// Prints NOTICES: the licence of everything that is linked into the native executable.
import { readdirSync, readFileSync } from "node:fs";

const RUNTIME = "toolchain/node_modules/@scriptc/runtime";
const read = (path) => readFileSync(path, "utf8").replaceAll("\r", "").trim();
const between = (text, first, last) =>
  text.slice(text.indexOf(first), text.indexOf(last) + last.length);

const mitTerms = read("LICENSE").replace(/^[^]*?(?=Permission)/, "");
const libucontext = between(
  read(`${RUNTIME}/src/scr_musl.c`),
  "Copyright",
  "use of this software.",
);
const notices = [
  ["The scriptc runtime, with the changes in toolchain/edits", read(`${RUNTIME}/LICENSE`)],
  ["Mbed TLS", "Copyright The Mbed TLS Contributors. Used under the Apache License 2.0, above."],
  ["QuickJS-ng", read(`${RUNTIME}/vendor/quickjs-ng/LICENSE`)],
  ["Ryu", `Copyright 2018 Ulf Adams\n\n${read(`${RUNTIME}/vendor/ryu/LICENSE-Boost`)}`],
  ["zlib", read(`${RUNTIME}/vendor/zlib/LICENSE`)],
  ["libucontext", libucontext.replace(/^ \* ?/gm, "")],
  ["musl", `Copyright 2005-2020 Rich Felker, et al.\n\n${mitTerms}`],
];

for (const [path, { dev, version }] of Object.entries(
  JSON.parse(read("package-lock.json")).packages,
)) {
  if (path === "" || dev) continue;
  const file = readdirSync(path).find((name) => /^licen[cs]e/i.test(name));
  notices.push([`${path.split("node_modules/").pop()} ${version}`, read(`${path}/${file}`)]);
}

console.log(
  "The tmplexec executable contains the following software. scripts/notices.js writes this file.",
);
for (const [name, text] of notices)
  console.log(`\n${"=".repeat(80)}\n${name}\n${"=".repeat(80)}\n\n${text}`);
