// The functions in the C that scriptc emitted.
import { readFileSync } from "node:fs";

const DEFINITION = /^static [^\n=;]*?\b(sc_\w+)\([^\n;]*\{[^]*?^\}/gm;

/** `Class_method` or `name`. Closures and scriptc's helpers have no lasting name. */
export const sourceNameOf = (symbol) => /^sc_(?:f|tr|vm|w)_\w*?_m\d+_(\w+)/.exec(symbol)?.[1];

/** For each function's symbol, the functions without a lasting name that it mentions. */
export function readFunctions(path) {
  const definitions = [...readFileSync(path, "latin1").matchAll(DEFINITION)];
  const unnamed = new Set(definitions.map(([, symbol]) => symbol).filter((s) => !sourceNameOf(s)));
  return new Map(
    definitions.map(([text, symbol]) => [
      symbol,
      text.match(/\bsc_\w+/g).filter((other) => other !== symbol && unnamed.has(other)),
    ]),
  );
}
