// Usage: index.js C-FILE TYPESCRIPT-FILE...
// Prints the C that scriptc emitted for those files, made quicker and smaller.
import { readFileSync } from "node:fs";
import { dropNeedlessCounting } from "./counting.js";
import { hotNames, markHot } from "./hot.js";

const [program, ...sources] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
process.stdout.write(markHot(dropNeedlessCounting(program), sources.flatMap(hotNames)));
