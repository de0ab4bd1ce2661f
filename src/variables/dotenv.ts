/** The format of the dotenv package, which does the parsing. */
import { fromUnicode, toBytes } from "../base/text.js";
import { characterLength, codePointAt, INVALID_BYTE } from "../base/utf8.js";
import type { EnvFile } from "./env-file.js";
import { NOT_UTF8 } from "./text-file.js";

/**
 * Only dotenv knows whether a byte that is not UTF-8 is in a comment. So each becomes this word
 * and its offset, which is legal in a key too, and the result is searched for it.
 */
const INVALID_MARK = "_tmplexec_invalid_byte_";

/** dotenv would end a line at any CR, so one that is left goes through it as this word. */
const CR_MARK = "_tmplexec_carriage_return_";

const STRAY_CR = "a key holds a carriage return; save the file with one kind of line end";

export async function readDotenv(file: EnvFile): Promise<void> {
  const dotenv = await import("dotenv");
  const text = markInvalidBytes(file.text).split("\r").join(CR_MARK);
  const parsed: Record<string, string> = dotenv.parse(text);
  for (const key of Object.keys(parsed)) {
    const value = parsed[key]!.split(CR_MARK).join("\r");
    const inKey = markedOffset(key);
    const inValue = markedOffset(value);
    if (inKey >= 0) file.error(inKey, "encoding", `the key ${NOT_UTF8}`);
    else if (inValue >= 0) file.error(inValue, "encoding", `the value of ${key} ${NOT_UTF8}`);
    else if (key.includes(CR_MARK)) file.error(0, "invalid-env-file", STRAY_CR);
    file.define(0, key, toBytes(fromUnicode(value)));
  }
  file.document.locateMarks();
}

function markInvalidBytes(text: Buffer): string {
  const parts: string[] = [];
  let copied = 0;
  for (let i = 0; i < text.length; i += characterLength(text, i)) {
    if (codePointAt(text, i) < INVALID_BYTE) continue;
    parts.push(`${text.toString("utf8", copied, i)}${INVALID_MARK}${i}_`);
    copied = i + 1;
  }
  return parts.join("") + text.toString("utf8", copied, text.length);
}

function markedOffset(text: string): number {
  const parts = text.split(INVALID_MARK);
  return parts.length > 1 ? Number(parts[1]!.split("_")[0]!) : -1;
}
