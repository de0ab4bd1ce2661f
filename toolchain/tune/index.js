// Usage: index.js C-FILE TYPESCRIPT-FILE...
// Prints the C that scriptc emitted for those files, made quicker.
import { readFileSync } from "node:fs";
import { hotNames, markHot } from "./hot.js";

const [program, ...sources] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
process.stdout.write(markHot(program, sources.flatMap(hotNames)));
