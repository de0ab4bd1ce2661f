// Usage: record.js EXECUTABLE-WITH-SYMBOLS C-FILE
// Prints the functions that a plain start runs, and then those that the quick start and a script add.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { readFunctions, sourceNameOf } from "./functions.js";

const functions = [...readFunctions(process.argv[3])];
const cwd = mkdtempSync(join(tmpdir(), "tmplexec-order-"));
const quickstart = resolve("examples/quickstart");
for (const name of ["a.conf.tmpl", "b.conf.tmpl"])
  writeFileSync(join(cwd, name), "server ${PATH} ${B:-b} $host;\n");

writeFileSync(
  join(cwd, "script"),
  "#!/tmplexec --script\nstrict\nset A=1\nexport B=${A}\n${@if A}\nrender .:lines\n${@end}\n",
);

/** A closure is listed as the function that makes it, which gcc may have inlined out of sight. */
function namesFor(symbol) {
  if (!symbol.startsWith("sc_")) return symbol;
  if (!/_fn\d+$/.test(symbol)) return sourceNameOf(symbol) ?? [];
  return functions.filter(([, used]) => used.includes(symbol)).flatMap(([by]) => namesFor(by));
}

function functionsRunBy(...args) {
  const callgrind = ["--tool=callgrind", "--dump-before=execve", "--callgrind-out-file=calls"];
  const options = { cwd, env: { PATH: process.env.PATH }, stdio: "ignore" };
  execFileSync("valgrind", [...callgrind, resolve(process.argv[2]), ...args], options);
  const calls = readFileSync(join(cwd, args.includes("--") ? "calls.1" : "calls"), "utf8");
  return calls
    .match(/(?<=^c?fn=\(\d+\) )[a-z_]\w*/gim)
    .flatMap(namesFor)
    .sort();
}

const names = new Set([
  ...functionsRunBy(".:plain", "--", "true"),
  ...functionsRunBy("a.conf.tmpl:one"),
  ...functionsRunBy("-e", `${quickstart}/app.env`, `${quickstart}/conf:quick`, "--", "true"),
  ...functionsRunBy("--script", "script", "--", "true"),
]);
rmSync(cwd, { recursive: true });
console.log([...names].join("\n"));
