// Usage: index.js C-FILE TYPESCRIPT-FILE...
// Prints the C that scriptc emitted for those files, without the clone's path and with the functions
// to optimise for speed marked. No statement changes.
import { readFileSync } from "node:fs";
import { hotNames, markHot } from "./hot.js";
import { withoutRoot } from "./paths.js";

const [emitted, ...sources] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
const unbundled = emitted.indexOf(`"${process.cwd()}/node_modules/`);
if (unbundled >= 0) throw new Error(`not bundled: ${emitted.slice(unbundled).split('"')[1]}`);
process.stdout.write(
  markHot(withoutRoot(emitted, `${process.cwd()}/build/stage`), sources.flatMap(hotNames)),
);
