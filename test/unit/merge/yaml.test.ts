import { expect, test } from "vitest";
import { changing, expectSoundMerges, merged, refusal } from "../../support/merge.js";
import { random } from "../../support/random.js";
import { readWithPyYaml } from "../../support/readers.js";

const IN_FLOW = ["1", '"1"', "no", "'it''s'", "a b", "~", "[1,  2]", "[]", "!!str 5", '"\\u00e9"'];
const INLINE = [...IN_FLOW, "a, b", "http://h/?a=[1]", "x#y"];
/** `@` is the end of a line of the value's own, and the indentation of the next. */
const SPANNING = [
  ...[" |@one@  two@# three", " |-@one", " |+@one\n", " >@one@two\n@three", " |2@ lead"],
  ...["@- 1@- a: 1@  b: [2]@-", "@- |@  text", " [@1,@2 ]", ' "one@two"', " one@two", "@below"],
];

function flowMaps(dice, depth) {
  const updates = [];
  const members = dice.list(dice.below(3), (index) => {
    const role = dice.below(depth > 0 ? 3 : 2);
    const inner = role === 2 ? flowMaps(dice, depth - 1) : { old: dice.pick(IN_FLOW) };
    if (role > 0) updates.push([`k${index}`, inner.updates]);
    return `k${index}: ${role === 1 ? changing(inner.old) : inner.old}`;
  });
  const added = dice.list(dice.below(2), (index) => [`new${index}`]);
  const padding = dice.pick(["", " "]);
  const room = added.length > 0 ? changing() : "";
  return {
    old: `{${room}${padding}${members.join(", ")}${room}${padding}}`,
    updates: [...updates, ...added],
  };
}

/** An old mapping, and the keys to set in it, each with those to set below it. */
function blockMaps(dice, depth, indentation) {
  const updates = [];
  const note = () => dice.pick(["", "", "  # é"]);
  const between = () => dice.pick(["", "", "", "\n", "# note\n", `${indentation}# note\n`]);
  const inner = indentation + dice.pick(["  ", "    "]);
  const members = dice.list(1 + dice.below(3), (index) => {
    const key = indentation + dice.pick([`k${index}`, `"k${index}"`]);
    const kind = dice.below(depth > 0 ? 5 : 3);
    if (kind >= 3) {
      const nested = (kind === 3 ? blockMaps : flowMaps)(dice, depth - 1, inner);
      updates.push([`k${index}`, nested.updates]);
      return kind === 3 ? `${key}:${note()}\n${nested.old}` : `${key}: ${nested.old}${note()}`;
    }
    const isSet = dice.below(2);
    const mark = isSet ? changing : (text) => text;
    if (isSet) updates.push([`k${index}`, undefined, kind === 0]);
    // A block scalar that ends the file with no line end gets a `-` when lines are added below it.
    const spanning = dice.pick(SPANNING).replace(/(?<=[|>])[+2]?(?=@)/, (sign) => changing(sign));
    if (kind === 2) return `${key}:${mark(spanning.replaceAll("@", `\n${inner}`))}`;
    return `${key}:${mark(kind === 0 ? "" : ` ${dice.pick([...INLINE, "é"])}`)}${note()}${mark("")}`;
  });
  const added = dice.list(dice.below(3), (index) => [`new${index}`]);
  const text = members.map((member) => between() + member).join("\n");
  return { old: text + (added.length > 0 ? changing() : ""), updates: [...updates, ...added] };
}

function spellUpdates(dice, updates, indentation) {
  const inner = indentation + dice.pick([" ", "  ", "     "]);
  const spell = ([key, below, wasEmpty]) => {
    const head = `\n${indentation}${key}:`;
    if (below?.length === 0) return `${head} {}`;
    if (below) return head + spellUpdates(dice, below, inner);
    // `missing` fills an empty value with a mapping, which the judge's plain rule does not know.
    const kind = dice.below(wasEmpty ? 4 : 5);
    if (kind === 4) return head + spellUpdates(dice, [["x"], ["z"]], inner);
    if (kind === 3) return head + dice.pick(SPANNING).replaceAll("@", `\n${inner}  `);
    return `${head} ${dice.pick([...INLINE, ""])}${dice.pick(["", " # why"])}`;
  };
  return updates.map(spell).join("");
}

test("PyYAML reads the old data with the new keys set, however the file was saved", async () => {
  const dice = random(Number(process.env.FUZZ_SEED ?? 1));
  const cases = dice.list(700, () => {
    const { old, updates } = blockMaps(dice, 2, dice.pick(["", "", " "]));
    const text = `${dice.pick(["", "---\n"])}${old}\n${dice.pick(["", "", "\n# end\n", "...\n"])}`;
    return {
      // The blank lines below a `|+` are part of its value.
      old: text.replace(/(?<=\+\x02?\n *one\n[\x01\x02]*)\n+(?=\n)/g, (blanks) => changing(blanks)),
      update: `${spellUpdates(dice, updates, "")}\n`,
    };
  });
  await expectSoundMerges("a.yaml", cases, readWithPyYaml);
});

test.for([
  [
    "a value changes between its blanks and its comment",
    "a:   1   # c\n",
    "a: 2",
    "a:   2   # c\n",
  ],
  [
    "a comment stays on the line of a key that gets a block",
    "a: 1 # c\n",
    "a:\n  - x\n",
    "a: # c\n  - x\n",
  ],
  [
    "a block moves to its key's column",
    "a:\n    b: 1\n",
    "a:\n c: |\n  x\n",
    "a:\n    b: 1\n    c: |\n     x\n",
  ],
  [
    "a block that would take in a comment is quoted",
    "a: 1\n    # c\n",
    "a: |\n  x\n",
    'a: "x\\n"\n    # c\n',
  ],
  [
    "braces get their new keys in braces",
    "a: {}\n",
    "a:\n  b:\n    - x, y\n",
    'a: {b: ["x, y"]}\n',
  ],
  ["an equal value keeps its quotes", "a: 'h'\n", "a: h\n", "a: 'h'\n"],
  ["a number replaces text that looks like it", "a: '1'\n", "a: 1\n", "a: 1\n"],
  ["a file of comments takes its first keys", "# c\n", "a:\n  b: 1\n", "# c\na:\n  b: 1\n"],
  ["a last block scalar gains no line end", "a: |\n  x", "b: 1\n", "a: |-\n  x\nb: 1\n"],
  ["a scalar replaces an alias", "a: &x 1\nb: *x\n", "b: 2\n", "a: &x 1\nb: 2\n"],
  [
    "a key from << is overridden in place",
    "a: &x {k: 1}\nb:\n  <<: *x\n",
    "b: {k: 2}",
    "a: &x {k: 1}\nb:\n  <<: *x\n  k: 2\n",
  ],
  [
    "shared keys that are right already are no obstacle",
    "a: &x {k: 1}\nb: *x\n",
    "b: {k: 1}",
    "a: &x {k: 1}\nb: *x\n",
  ],
  ["a key is the same however it is escaped", "é: 1\n", '"\\u00e9": 2', "é: 2\n"],
])("%s", async ([, old, update, wanted]) => {
  expect(await merged("a.yml", old, update)).toBe(wanted);
});

test("missing counts a key from << as there, and an empty value as lacking its keys", async () => {
  const old = "a: &x {k: 1}\nb:\n  <<: *x\nc:\n";
  expect(await merged("a.yml", old, "b: {k: 2}\nc:\n  k: 3\n", "merge-missing")).toBe(
    `${old}  k: 3\n`,
  );
});

test.for([
  ["a: 1\n---\nb: 2\n", "a: 2", "a.yml:2:1: a file of several documents"],
  [
    "a: &x {k: 1}\nb: *x\n",
    "b: {k: 2}",
    "a.yml:2:4: a key to set or remove is reached through an alias",
  ],
  ["a: &x {m: {k: 1}}\nb: {<<: *x}\n", "b: {m: {j: 2}}", "reached through an alias"],
  ["a: &x {k: 1}\nb: *x\n", "a: {k: 2}", "a.yml:1:7: an alias shares this value"],
  ["a: [&x 1]\nb: *x\n", "a: 2", "an alias shares this value"],
  ["é: 1\nb: 'é' s3cret\n", "a: 2", "a.yml:2:8: not valid YAML"],
  ["s3cret: 1\ns3cret: 2\n", "a: 2", "a.yml:2:1: a key is defined twice"],
  ["- 1\n", "a: 2", "only a mapping can be merged"],
  ["a: 1\rb: 2\r", "a: 2", "a CR with no LF"],
  ["? a\n: 1\n", "a: 2", "no colon on its line"],
  ["---\n...\n", "a: 2", "without changing other data"],
  [`a: ${"[".repeat(64)}${"]".repeat(64)}`, "a: 2", "deeper than the limit of 64"],
  ["a: 1\n", "b: &x 1\nc: *x\n", "a.yml (as rendered):2:4: an anchor or alias cannot be merged"],
  ["a: 1\n", "b: 1\nb: 2\n", "a.yml (as rendered):2:1: a key is defined twice"],
])("%j with %j is refused", async ([old, update, message]) => {
  const messages = await refusal("a.yml", old, update);
  expect(messages).toContain(message);
  expect(messages).not.toContain("s3cret");
});
