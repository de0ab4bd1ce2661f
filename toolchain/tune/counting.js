// scriptc counts a reference at every read, which would take half of a run's instructions and a
// third of our code. `make test-sanitized` shows a count that is dropped wrongly.
import { analyseEffects } from "./effects.js";
import { parse, print } from "./functions.js";
import { borrowParameters } from "./parameters.js";
import { borrowTemporaries } from "./temporaries.js";

export function dropNeedlessCounting(text) {
  const program = parse(text);
  const ours = program.functions.filter(({ name }) => name.startsWith("sc_f_"));
  const canOverwrite = analyseEffects(program.functions);
  const borrowers = borrowParameters(text, ours);
  for (const each of ours) borrowTemporaries(each, borrowers, canOverwrite);
  return print(program);
}
