/** Env and `--vars` files, however an editor saved them. */
import { CR, LF } from "../base/ascii.js";
import { bufferInput } from "../base/input.js";
import { Refusal } from "../base/refusal.js";
import { byteAt } from "../base/text.js";
import { decodeUtf16, detectEncoding } from "../base/utf16.js";
import { Document } from "../diagnostics/document.js";
import type { Report } from "../diagnostics/report.js";

export const NOT_UTF8 = "holds bytes that are not UTF-8; save the file as UTF-8";

/** A document whose window is the whole text: UTF-8 with no byte order mark, and LF line ends. */
export function openTextFile(name: string, content: Buffer, report: Report): Document | undefined {
  let text = content;
  const isText = report.attempt(name, "read the file", () => {
    text = normalize(content);
  });
  return isText ? new Document(name, bufferInput(text)) : undefined;
}

function normalize(content: Buffer): Buffer {
  const stored = bufferInput(content);
  const encoding = detectEncoding(stored);
  const input = encoding === "bytes" ? stored : decodeUtf16(stored, encoding);
  const text = input.slice(input.bomLength(), input.size);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const byte = text[i]!;
    if (byte === 0) {
      throw new Refusal(
        "encoding",
        "the file holds NUL bytes; if it is UTF-16 with no byte order mark, save it as UTF-8",
      );
    }
    if (byte === CR && byteAt(text, i + 1) === LF) continue;
    text[length] = byte === CR ? LF : byte;
    length++;
  }
  return text.subarray(0, length);
}
