// Usage: script.js C-FILE NAMES-FILE
// Prints a linker script that puts the named functions side by side. The kernel maps code 64 KiB at
// a time, so a start is quicker and smaller if its functions are not spread over the whole file.
// A name that is missing or out of date costs only that.
import { readFileSync } from "node:fs";
import { readFunctions, sourceNameOf } from "./functions.js";

/** gcc merges the helpers that are alike, so which of them a start runs cannot be told. */
const ALWAYS = "startup. hot. sc_retain sc_rretain sc_rel sc_rrel sc_new sc_rnew scr_*retain".split(
  " ",
);

const functions = readFunctions(process.argv[2]);
const placed = new Set();

/** Closures and helpers go with the first function that mentions them. */
function place(symbol) {
  if (placed.has(symbol)) return;
  placed.add(symbol);
  functions.get(symbol)?.forEach(place);
}

place("sc_f__x25_main");
const named = [...functions.keys()].map((symbol) => [sourceNameOf(symbol), symbol]);
for (const name of readFileSync(process.argv[3], "utf8").trim().split("\n")) {
  const ours = named.filter(([each]) => each === name).map(([, symbol]) => symbol);
  // musl has many of its functions under a second name.
  (ours.length > 0 ? ours : [name, `__${name}`]).forEach(place);
}

// gcc adds a suffix to a function's copies.
const sections = [
  "*allocator.o(.text.*) *process.o(.text.*) *libc.a:__init_tls.lo(.text.*)",
  ...ALWAYS.map((start) => `*(.text.${start}*)`),
  ...[...placed].map((symbol) => `*(.text.${symbol} .text.${symbol}.*)`),
];
console.log(`SECTIONS { .text.start : {\n${sections.join("\n")}\n} } INSERT BEFORE .text;`);
