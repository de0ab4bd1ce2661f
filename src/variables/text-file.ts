/** Env and `--vars` files, however an editor saved them. */
import { CR, LF } from "../base/ascii.js";
import { bufferInput } from "../base/input.js";
import { Refusal } from "../base/refusal.js";
import { byteAt } from "../base/text.js";
import { decodeUtf16, detectEncoding } from "../base/utf16.js";
import { Document } from "../diagnostics/document.js";
import type { Report } from "../diagnostics/report.js";

export const NOT_UTF8 = "holds bytes that are not UTF-8; save the file as UTF-8";

const BOM_LEAD = 0xef;

/** A document whose window is the whole text: UTF-8 with no byte order mark, and LF line ends. */
export function openTextFile(name: string, content: Buffer, report: Report): Document | undefined {
  let text = content;
  const isText = report.attempt(name, "read the file", () => {
    text = normalizeLines(decode(content));
  });
  return isText ? new Document(name, bufferInput(text)) : undefined;
}

/** The runtime's own decoder is many times quicker than `isUtf8`, and puts U+FFFD for a bad byte. */
export function hasInvalidBytes(text: Buffer): boolean {
  return !Buffer.from(text.toString("utf8"), "utf8").equals(text);
}

function decode(content: Buffer): Buffer {
  const stored = bufferInput(content);
  const encoding = detectEncoding(stored);
  let text = content;
  if (encoding !== "bytes") {
    const input = decodeUtf16(stored, encoding);
    text = input.slice(0, input.size);
  }
  if (!text.includes(0)) return text;
  throw new Refusal(
    "encoding",
    "the file holds NUL bytes; if it is UTF-16 with no byte order mark, save it as UTF-8",
  );
}

/** Files joined by `cat` bring their byte order marks along, so any line may start with one. */
function normalizeLines(text: Buffer): Buffer {
  if (!text.includes(CR) && !text.includes(BOM_LEAD)) return text;
  const lineEnd = text.includes(LF) ? LF : CR;
  const lines = Buffer.alloc(text.length);
  let length = 0;
  for (let start = 0; start < text.length;) {
    while (startsWithBom(text, start)) start += 3;
    const found = text.indexOf(lineEnd, start);
    const stop = found < 0 ? text.length : found;
    let end = stop;
    while (end > start && text[end - 1]! === CR) end--;
    if (end > start) length += text.copy(lines, length, start, end);
    if (found >= 0) {
      lines[length] = LF;
      length++;
    }
    start = stop + 1;
  }
  return lines.subarray(0, length);
}

function startsWithBom(text: Buffer, index: number): boolean {
  return (
    byteAt(text, index) === BOM_LEAD &&
    byteAt(text, index + 1) === 0xbb &&
    byteAt(text, index + 2) === 0xbf
  );
}
