import { expect, test } from "vitest";
import { loadSearch, matchLines, NO_PARTNER } from "../../../src/cli/reports/line-matcher.js";
import { random } from "../../support/random.js";

const search = await loadSearch();

/** Asserts that the pairs are equal lines in order, and counts them. */
function countMatches(before, after, searcher = search) {
  const pairs = matchLines(searcher, before, after)
    .map((partner, index) => [index, partner])
    .filter(([, partner]) => partner !== NO_PARTNER);
  const wrong = pairs.filter(
    ([index, partner], i) => before[index] !== after[partner] || partner <= pairs[i - 1]?.[1],
  );
  expect(wrong).toEqual([]);
  return pairs.length;
}

function longestCommon(before, after) {
  let row = Array(after.length + 1).fill(0);
  for (const line of before) {
    const next = [0];
    after.forEach((other, i) =>
      next.push(line === other ? row[i] + 1 : Math.max(row[i + 1], next[i])),
    );
    row = next;
  }
  return row.at(-1);
}

test("a small diff is the shortest", () => {
  const { below, list } = random(1);
  for (let round = 0; round < 300; round++) {
    const kinds = 2 + below(20);
    const [before, after] = list(2, () => list(below(40), () => `${below(kinds)}`));
    expect(countMatches(before, after)).toBe(longestCommon(before, after));
  }
});

test.for([5, 100, 1e9])("many edits among %d kinds of line keep nearly all the rest", (kinds) => {
  const { below, list } = random(kinds);
  const before = list(20_000, () => `${below(kinds)}`);
  const other = () => before[below(before.length)];
  const after = before.flatMap((line) => [[], [other()], [other(), line]][below(30)] ?? [line]);
  expect(countMatches(before, after)).toBeGreaterThan(18_400);
});

test("a long block that moves costs only its own lines", () => {
  const before = Array.from({ length: 10_000 }, (_, i) => `${i}`);
  expect(countMatches(before, [...before.slice(1000), ...before.slice(0, 1000)])).toBe(9000);
});

test("files with nothing alike but their lines end the search early", () => {
  const { below, list } = random(2);
  const [before, after] = list(2, () => list(100_000, () => `${below(500)}`));
  let searches = 0;
  countMatches(before, after, (...args) => (searches++, search(...args)));
  expect(searches).toBeLessThan(100);
});
