/** A seeded generator, so that a failure can be run again. */
export function random(seed) {
  let state = seed >>> 0 || 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  const pick = (items) => items[below(items.length)];
  const list = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const text = (parts, most) => list(below(most + 1), () => pick(parts)).join("");
  return { below, pick, list, text };
}

const PIECES = [
  ..."'\"\\\n\t\r $`!&<>#:,-[]{}%*?|=;/.~@aZ0",
  "é",
  "漢",
  "😀",
  "  ",
  ": ",
  " #",
  "--",
  "]]>",
  "${X}",
  "\\n",
];
const CONTROLS = ["\x01", "\x08", "\x1a", "\x1b", "\x7f", "\u0085", "\u00a0", "\u2028", "\ufeff"];
const WORDS = [
  "",
  "no",
  "yes",
  "null",
  "~",
  "a: b",
  "- x",
  "0123",
  "1:30",
  "1_000",
  "2026-01-02",
  " x ",
  "x\n",
  "\nx",
  "---",
  "*a",
  "&a",
  "!t",
  "<<",
];

/** Values that break naive quoting. */
export function awkwardValues(seed, count) {
  const { list, text } = random(seed);
  return [
    ...WORDS,
    ...PIECES,
    ...CONTROLS,
    ...list(count, (i) => text(i % 3 ? PIECES : [...PIECES, ...CONTROLS], 8)),
  ];
}

export function asVariables(values) {
  return Object.fromEntries(values.map((value, index) => [`V${index}`, value]));
}
