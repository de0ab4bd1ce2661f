// Usage: index.js C-FILE TYPESCRIPT-FILE...
// Prints the C that scriptc emitted for those files: quicker, smaller, and the same in every clone.
import { readFileSync } from "node:fs";
import { callAwaitedDirectly } from "./awaits.js";
import { dropNeedlessCounting } from "./counting.js";
import { hotNames, markHot } from "./hot.js";
import { withoutRoot } from "./paths.js";

const [emitted, ...sources] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));
const program = dropNeedlessCounting(callAwaitedDirectly(withoutRoot(emitted, process.cwd())));
process.stdout.write(markHot(program, sources.flatMap(hotNames)));
