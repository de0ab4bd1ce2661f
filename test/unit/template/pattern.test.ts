import { expect, test } from "vitest";
import { Pattern } from "../../../src/template/values/pattern.js";

test.for([
  ["a*c", "abbc", true],
  ["a*c", "abcd", false],
  ["?", "é", true],
  ["[!a-c]x", "dx", true],
  ["[]a]", "]", true],
  ["[a-]", "-", true],
  ["[[:digit:][:upper:]]", "É", true],
  ["[[:alpha:]]", "€", false],
  ["\\*", "a", false],
  ["[a", "[a", true],
  ["", "", true],
])("%j against %j is %s", ([pattern, value, matches]) => {
  expect(new Pattern(Buffer.from(pattern)).matches(Buffer.from(value))).toBe(matches);
});
