/** UTF-16 is converted to UTF-8 on the way in, and back on the way out, with no loss. */
import { Builder } from "./builder.js";
import { type Input, spoolInput } from "./input.js";
import { OUTPUT_LIMIT } from "./limits.js";
import type { Drain } from "./output.js";
import { Refusal } from "./refusal.js";
import { CHUNK_SIZE, Spool } from "./spool.js";
import { NO_BYTES } from "./text.js";
import { decodeSequence } from "./utf8.js";

export type Encoding = "bytes" | "utf16le" | "utf16be";

/** What the byte order mark says. */
export function detectEncoding(input: Input): Encoding {
  const first = input.at(0);
  if (first !== 0 && first < 0xfe) return "bytes";
  if (input.matches(0, "\xff\xfe\0\0") || input.matches(0, "\0\0\xfe\xff")) {
    throw new Refusal("encoding", "the file is UTF-32; save it as UTF-8");
  }
  if (input.matches(0, "\xff\xfe")) return "utf16le";
  return input.matches(0, "\xfe\xff") ? "utf16be" : "bytes";
}

export function decodeUtf16(input: Input, encoding: Encoding): Input {
  if (input.size % 2 !== 0) {
    throw new Refusal("encoding", "the file starts as UTF-16 but ends in half a character");
  }
  const high = encoding === "utf16be" ? 0 : 1;
  const unitAt = (offset: number): number =>
    input.at(offset + high) * 256 + input.at(offset + 1 - high);
  const spool = new Spool();
  const chunk = new Builder(OUTPUT_LIMIT);
  for (let offset = 0; offset < input.size; offset += 2) {
    let point = unitAt(offset);
    const next = point >= 0xd800 && point < 0xdc00 ? unitAt(offset + 2) : 0;
    if (next >= 0xdc00 && next < 0xe000) {
      point = joinSurrogates(point, next);
      offset += 2;
    }
    chunk.addCodePoint(point);
    if (chunk.length >= CHUNK_SIZE) {
      spool.add(chunk.view());
      chunk.clear();
    }
  }
  spool.add(chunk.view());
  return spoolInput(spool);
}

/** Wraps `drain` so that it gets UTF-16. The chunks must be UTF-8, cut anywhere. */
export function encodeUtf16(drain: Drain, encoding: Encoding): Drain {
  const units = new Builder(OUTPUT_LIMIT);
  const addUnit = (unit: number): void => {
    units.addByte(encoding === "utf16be" ? unit >> 8 : unit & 0xff);
    units.addByte(encoding === "utf16be" ? unit & 0xff : unit >> 8);
  };
  let unfinished = NO_BYTES;
  return (chunk: Buffer): void => {
    const bytes = Buffer.concat([unfinished, chunk]);
    let index = 0;
    while (index < bytes.length) {
      const lead = bytes[index]!;
      const length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
      if (index + length > bytes.length) break;
      const point = length === 1 ? lead : decodeSequence(bytes, index, length);
      if (point >= 0x10000) addUnit(0xd800 + ((point - 0x10000) >> 10));
      addUnit(point >= 0x10000 ? 0xdc00 + (point & 0x3ff) : point);
      index += length;
    }
    unfinished = bytes.subarray(index);
    drain(units.view());
    units.clear();
  };
}

export function joinSurrogates(high: number, low: number): number {
  return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}
