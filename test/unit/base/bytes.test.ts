import { expect, test } from "vitest";
import { bufferInput, spoolInput } from "../../../src/base/input.js";
import { stepInto } from "../../../src/base/paths.js";
import { CHUNK_SIZE, Spool } from "../../../src/base/spool.js";
import { decodeUtf16, encodeUtf16 } from "../../../src/base/utf16.js";
import { isUtf8 } from "../../../src/base/utf8.js";
import { random } from "../../support/random.js";

test("an input gives the same bytes wherever its window stands", () => {
  const { below, list } = random(1);
  const bytes = Buffer.from(list(3 * CHUNK_SIZE + 5, () => below(256)));
  const spool = new Spool();
  spool.add(bytes.subarray(0, 77));
  spool.add(bytes.subarray(77));
  const input = spoolInput(spool);
  for (const start of list(200, () => below(bytes.length))) {
    const end = Math.min(bytes.length, start + below(2 * CHUNK_SIZE));
    expect(input.at(start)).toBe(bytes[start]);
    expect(input.slice(start, end).equals(bytes.subarray(start, end))).toBe(true);
  }
  expect(input.at(bytes.length)).toBe(-1);
});

test("UTF-8 is judged as a strict decoder judges it", () => {
  const { list, pick, below } = random(2);
  const edges = [
    0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
  ];
  for (const bytes of list(5000, () => Buffer.from(list(1 + below(4), () => pick(edges))))) {
    expect(isUtf8(bytes), bytes.toString("hex")).toBe(Buffer.from(bytes.toString()).equals(bytes));
  }
});

test("UTF-16 comes back whole, lone surrogates included, however it is cut", () => {
  const stored = Buffer.from("\ufeffa😀\ud800é\udc00漢", "utf16le");
  const input = decodeUtf16(bufferInput(stored), "utf16le");
  const chunks = [];
  const drain = encodeUtf16((chunk) => chunks.push(Buffer.from(chunk)), "utf16le");
  for (let i = 0; i < input.size; i++) drain(input.slice(i, i + 1));
  expect(Buffer.concat(chunks)).toEqual(stored);
});

test.for([
  ["a/b", "..", "a"],
  ["a", "..", ""],
  ["", "..", ".."],
  ["..", "..", "../.."],
  ["/", "..", "/"],
  ["/", "a", "/a"],
])("from %j, %j leads to %j", ([directory, name, result]) => {
  expect(stepInto(directory, name)).toBe(result);
});
