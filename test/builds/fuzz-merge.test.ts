import { expect, test } from "vitest";
import { ENV, NOISE, SECRET, SEEDS, words } from "../support/fuzz.js";
import { damaged, jsonTokens, spaced } from "../support/json.js";
import { random } from "../support/random.js";
import { COMMANDS, sandbox } from "../support/run.js";

const TEXT = NOISE.filter((part) => part !== "\0");
const VALUES = words("${A} ${B} ${E} ${N} ${B|json} ${A|raw}");
const LINE_PARTS = [
  ...words(`a b = = : \\ \\u0061 \\ud83d " ' # ; ! [ ] ${SECRET}`),
  ...[
    "\na=",
    "\nb ",
    "\n  c=",
    "\nexport a=",
    "\n[s]\n",
    "\n[t]\n",
    "\nMatch x\n",
    "\\\n",
    ...TEXT,
  ],
];
const YAML_VALUES = [
  ...words(`1 x '' "a" [] [1] {} {a:} {a} *x ~ \xe9 ${SECRET}`),
  ...[
    "",
    "&x 1",
    "&x {a: 1}",
    "!t x",
    "{a: {b: 1}, }",
    "1 # c",
    "|\n    x",
    ">+\n    x\n",
    "\n  - 1",
  ],
];
const YAML_KEYS = ["\na: ", "\nb: ", "\nc:\n  a: ", "\nd:\n  b: 1\n  c: ", "\n<<: ", "\n? e\n: "];

const lines = (dice, values) => `a=${dice.text([...LINE_PARTS, ...values], 10)}`;
/** Whole lines of files that have blocks, headers, or no line syntax at all. */
const SHAPED_LINES = [
  ...["a 1;", "b {", "}", "<a>", "</a>", "global", "a:", "b: 1", "- a", "a = [", "]", "a b = 1"],
  ...["<?php", "$a = 1;", "[[s]]", "[PHP]", "a =", "b = 1,", "c", "Host *", "c { a 1; }"],
];
const shaped = (dice, values) =>
  dice
    .list(1 + dice.below(4), () => dice.pick(["", "", "  "]) + dice.pick(SHAPED_LINES))
    .map((line) => `${line.replace("1", dice.pick(["1", "2", ...values]))}\n`)
    .join("");
const json = (dice) => {
  const text = spaced(dice, jsonTokens(dice, 3, 3), true).replace(/"[^"\n]*(\d)"/g, '"$1"');
  return Buffer.from(dice.below(6) ? text : damaged(dice, text)).toString("latin1");
};
const yaml = (dice, values) =>
  YAML_KEYS.filter((_, index) => dice.below(index < 4 ? 2 : 12) === 0)
    .map(
      (key) =>
        key + dice.pick([...YAML_VALUES, ...values]) + (dice.below(10) ? "" : dice.pick(TEXT)),
    )
    .join("");

const FORMATS = [
  ["a.ini", lines],
  ["a.properties", lines],
  ["a.env", lines],
  ["sshd_config", lines],
  ["a.conf", shaped],
  ["main.cf", shaped],
  ["a.json", json],
  ["a.yaml", yaml],
];

/** Merges what can be merged, twice. Gives every message, and every output. */
function mergeAll(command, files, outputs) {
  const box = sandbox(files, command);
  const messages = [];
  const left = new Set(outputs);
  const run = () =>
    box.run(
      [...left].map((name) => `${name}.tmpl`),
      ENV,
    );
  for (let result = run(); result.status !== 0; result = run()) {
    const countBefore = left.size;
    expect(result.status, result.stderr).toBe(1);
    messages.push(result.stderr);
    for (const name of left) if (result.stderr.includes(name)) left.delete(name);
    expect(left.size, result.stderr).toBeLessThan(countBefore);
  }
  const read = () => outputs.map((name) => box.bytes(name).toString("latin1"));
  const contents = read();
  expect(left.size).toBeGreaterThan(outputs.length / 10);
  expect(run().stderr).not.toContain("error");
  expect(read()).toEqual(contents);
  return { messages: messages.join(""), contents };
}

test.for(SEEDS.flatMap((seed) => FORMATS.map(([name, make]) => [name, seed, make])))(
  "merges into %s, seed %i",
  ([name, seed, make]) => {
    const dice = random(seed);
    const outputs = dice.list(200, (index) => `d${index}/${name}`);
    const files = {};
    for (const output of outputs) {
      const tag = `\${@merge${dice.pick(["", "", "", "", " missing", " missing", " lines"])}}`;
      const removal = dice.below(4) ? "" : `\n\${@remove "${dice.pick(["b", "c", "d.b", "1"])}"}`;
      files[output] = Buffer.from(make(dice, []), "latin1");
      files[`${output}.tmpl`] = Buffer.from(`${tag}\n${make(dice, VALUES)}${removal}`, "latin1");
    }
    const native = mergeAll(COMMANDS.native, files, outputs);
    expect(native).toEqual(mergeAll(COMMANDS.node, files, outputs));
    expect(native.messages).not.toMatch(new RegExp(`${SECRET}|a bug in tmplexec`));
  },
);
