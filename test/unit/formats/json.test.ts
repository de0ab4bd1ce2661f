import { expect, test } from "vitest";
import { toUnicode } from "../../../src/base/text.js";
import { JsonRefusal, parseJson, textOfNode } from "../../../src/formats/json.js";
import { SEEDS } from "../../support/fuzz.js";
import { damaged, jsonTokens, parseWellFormed, spaced } from "../../support/json.js";
import { random } from "../../support/random.js";

const parse = (text, dialect = "json") => parseJson(Buffer.from(text), dialect);

function toValue(node) {
  if (node.kind === "array") return node.children.map(toValue);
  if (node.kind === "object")
    return Object.fromEntries(node.children.map((child) => [toUnicode(child.key), toValue(child)]));
  return node.kind === "string" ? toUnicode(node.text) : JSON.parse(node.text);
}

function outcome(action) {
  try {
    return action();
  } catch (error) {
    return error;
  }
}

test.for(SEEDS)("agrees with JSON.parse on valid documents, seed %i", (seed) => {
  const dice = random(seed);
  for (let i = 0; i < 1000; i++) {
    const text = spaced(dice, jsonTokens(dice));
    expect(toValue(parse(text)), text).toEqual(parseWellFormed(text));
  }
});

test.for(SEEDS)("comments and trailing commas change nothing, seed %i", (seed) => {
  const dice = random(seed);
  for (let i = 0; i < 500; i++) {
    const tokens = jsonTokens(dice);
    const text = spaced(dice, tokens, true);
    expect(toValue(parse(text, "jsonc")), text).toEqual(parseWellFormed(tokens.join("")));
  }
});

test.for(SEEDS)("refuses a damaged document exactly when JSON.parse does, seed %i", (seed) => {
  const dice = random(seed);
  for (let i = 0; i < 3000; i++) {
    const text = damaged(dice, spaced(dice, jsonTokens(dice)));
    const [ours, theirs] = [outcome(() => parse(text)), outcome(() => JSON.parse(text))];
    if (ours.fault === "duplicate") continue;
    expect(ours instanceof JsonRefusal, text).toBe(theirs instanceof SyntaxError);
  }
});

test.for(SEEDS)("each span holds its value, key or comma, seed %i", (seed) => {
  const dice = random(seed);
  for (let i = 0; i < 300; i++) {
    const bytes = Buffer.from(spaced(dice, jsonTokens(dice)));
    const visit = (node) => {
      expect(parseWellFormed(bytes.toString("utf8", node.start, node.end))).toEqual(toValue(node));
      if (node.keyStart >= 0)
        expect(parseWellFormed(bytes.toString("utf8", node.keyStart, node.keyEnd))).toBe(
          toUnicode(node.key),
        );
      if (node.comma >= 0)
        expect(bytes.toString("utf8", node.end, node.comma + 1)).toMatch(/^\s*,$/);
      node.children.forEach(visit);
    };
    visit(parseJson(bytes, "json"));
  }
});

test("gives a string without its quotes, and anything else as typed", () => {
  const bytes = Buffer.from('["a\\n", 1.10, 1E+2, null, { "b": [ 1 ] }]');
  const texts = parseJson(bytes, "json").children.map((node) => textOfNode(bytes, node));
  expect(texts).toEqual(["a\n", "1.10", "1E+2", "null", '{ "b": [ 1 ] }']);
});

test("keeps bytes that are not UTF-8", () => {
  expect(parse(Buffer.from('"caf\xe9\\t"', "latin1")).text).toBe("caf\xe9\t");
});

test("passes over a byte order mark", () => {
  expect(parse("\ufeff[]")).toMatchObject({ start: 3, end: 5 });
});

test("nests 64 deep and no deeper", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect(parse(nested(64)).end).toBe(128);
  expect(outcome(() => parse(nested(65)))).toMatchObject({ kind: "limit", offset: 64 });
});

test.for([
  ['{"s3cret": 1, "s3cr\\u0065t": 2}', 14, "defined twice"],
  ['{"a": s3cret}', 6, "expected a value"],
  ['{"a" 1}', 5, "expected a colon"],
  ["{s3cret: 1}", 1, "expected a key"],
  ["[1 2]", 3, "expected a comma or ]"],
  ["[,]", 1, "expected a value"],
  ['["s3cret\n"]', 8, "not closed"],
  ['"C:\\s3cret"', 3, "unknown escape"],
  ["[1] s3cret", 4, "text follows"],
  ["[1 /* s3cret", 3, "comment is never closed"],
  ["", 0, "it ends where a value should be"],
])("refuses %j at byte %i, and shows none of it", ([text, offset, problem]) => {
  const error = outcome(() => parse(text, "jsonc"));
  expect(error).toMatchObject({ offset, message: expect.stringContaining(problem) });
  expect(error.message).not.toContain("s3cret");
});
