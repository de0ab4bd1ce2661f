import { expect, test } from "vitest";
import { changing, expectSoundMerges, merged, refusal } from "../../support/merge.js";
import { random } from "../../support/random.js";

const VALUES = [
  "1.10",
  "null",
  "true",
  '"a\\"b"',
  '"\\u00e9"',
  "[]",
  "[1,  2]",
  '[\n {"a": 1},\n[2]\n]',
];

/** An old object, and an update that sets some of its keys and adds others. */
function objects(dice, depth) {
  const gap = () => dice.pick(["", "", " ", "\n", "\n  ", "\n\t"]);
  const anyValue = () =>
    depth > 0 && dice.below(4) === 0 ? objects(dice, depth - 1).update : dice.pick(VALUES);
  const updates = [];
  const members = dice.list(dice.below(4), (index) => {
    const role = dice.pick(["kept", "set", depth > 0 ? "nested" : "set"]);
    const pair =
      role === "nested"
        ? objects(dice, depth - 1)
        : { old: changing(dice.pick(VALUES)), update: anyValue() };
    if (role !== "kept") updates.push(`"${dice.pick(["k", "\\u006b"])}${index}": ${pair.update}`);
    return `${gap()}"k${index}"${gap()}:${gap()}${role === "kept" ? dice.pick([...VALUES, '"é"']) : pair.old}`;
  });
  const added = dice.list(dice.below(3), (index) => `"new${index}":${gap()}${anyValue()}`);
  const room = added.length > 0 ? changing() : "";
  return {
    old: `{${members.join(`${gap()},`)}${room}${gap()}${room}}`,
    update: `{${[...added, ...updates].join(`,${gap()}`)}}`,
  };
}

test("JSON.parse reads the old data with the new keys set, however the file was saved", async () => {
  const dice = random(1);
  const cases = dice
    .list(700, () => objects(dice, 3))
    .map(({ old, update }) => ({ old: `${old}\n`, update }));
  await expectSoundMerges("a.json", cases, (texts) => texts.map((text) => JSON.parse(text)));
});

test.for([
  [
    "new keys follow the file's indentation",
    '{\n\t"a": 1\n}\n',
    '{\n  "b": {\n    "c": [1,2]\n  }\n}',
    '{\n\t"a": 1,\n\t"b": {\n\t\t"c": [1,2]\n\t}\n}\n',
  ],
  ["a file on one line stays on one", '{"a":1}', '{"b": {\n"c": 2}}', '{"a":1,"b":{"c":2}}'],
  [
    "an empty object opens up",
    '{\n  "a": {}\n}',
    '{"a": {"b": 1}}',
    '{\n  "a": {\n    "b": 1\n  }\n}',
  ],
  [
    "a comment stays with its member",
    '{\n  "a": 1 // one\n}',
    '{"b": 2}',
    '{\n  "a": 1, // one\n  "b": 2\n}',
  ],
  [
    "a trailing comma stays last",
    '{\n  "a": 1, /* x */\n}',
    '{"b": 2}',
    '{\n  "a": 1, /* x */\n  "b": 2,\n}',
  ],
  [
    "the rendering's comments are left out",
    '{"a": 1}',
    '{"a": [1, /* x */ 2,]} // y',
    '{"a": [1, 2]}',
  ],
  [
    "an equal value keeps its spelling",
    '{"a": [ "\\u0041" ]}',
    '{"a": ["A"]}',
    '{"a": [ "\\u0041" ]}',
  ],
  ["a value replaces an object", '{"a": {"b": 1}}', '{"a": null}', '{"a": null}'],
  ["a blank rendering sets nothing", '{"a": 1}', "\n", '{"a": 1}'],
  ["an empty file takes the rendering", "", '{"a": 1}\n', '{"a": 1}\n'],
])("%s", async ([, old, update, wanted]) => {
  expect(await merged("a.json", old, update)).toBe(wanted);
});

test.for([
  ['{\n  "a": s3cret\n}', "{}", "a.json:2:8: not valid JSON: expected a value"],
  ['{"s3cret": 1, "s3cret": 2}', "{}", "a.json:1:15: a key is defined twice in one JSON object"],
  ["[1]", '{"a": 1}', "a.json:1:1: only an object can be merged, as nothing else has keys"],
  [undefined, '{\n"a" 1}', "a.json (as rendered):2:5: not valid JSON: expected a colon"],
])("%j with %j is refused at its position", async ([old, update, message]) => {
  expect(await refusal("a.json", old, update)).toBe(message);
});
