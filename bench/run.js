// Prints the tables of docs/performance.md, or those that the arguments name. `make bench` runs it.
// With UPDATE set, it also writes them into that page.
import { statSync } from "node:fs";
import { cpus } from "node:os";
import { T } from "./inputs.js";
import { updatePage } from "./table.js";

const TABLES = ["speed", "memory", "options", "growth", "watching"];

console.log(
  `${cpus().length} cores of ${cpus()[0].model}. The executable is ${statSync(T).size.toLocaleString("en")} bytes.`,
);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : TABLES) {
  await import(`./${name}.js`);
}
if (process.env.UPDATE) updatePage();
