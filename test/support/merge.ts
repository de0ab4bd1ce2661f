/** Merges in process, and the properties that every format must have. */
import { expect } from "vitest";
import { Report } from "../../src/diagnostics/report.js";
import { mergeInto } from "../../src/merge/merge.js";

/** An old file's text has these around what the merge may change, and where it may add. */
export const OPEN = "\x01";
export const CLOSE = "\x02";
export const changing = (text = "") => OPEN + text.replaceAll(/[\x01\x02]/g, "") + CLOSE;

const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const saving = (name, edit, encode = Buffer.from, decode = String) => ({
  name,
  edit,
  encode,
  decode,
});
const same = (text) => text;
const crlf = (text) => text.replaceAll("\n", "\r\n");
const marked = (text) => `\ufeff${text}`;

/** The ways in which people save a file. */
export const SAVINGS = [
  saving("UTF-8", same),
  saving("a BOM", marked),
  saving("CRLF", crlf),
  saving("no final line end", (text) => text.replace(/\n([\x01\x02]*)$/, "$1") + changing()),
  saving(
    "UTF-16LE",
    (text) => marked(crlf(text)),
    (text) => Buffer.from(text, "utf16le"),
    (bytes) => bytes.toString("utf16le"),
  ),
  saving("UTF-16BE", marked, utf16be, (bytes) => Buffer.from(bytes).swap16().toString("utf16le")),
  saving(
    "Latin-1",
    same,
    (text) => Buffer.from(text, "latin1"),
    (bytes) => bytes.toString("latin1"),
  ),
];

/** The new bytes, or the errors as `file:line:column: message`. */
export async function attempt(name, old, rendering, onlyMissing = false) {
  const report = new Report();
  const stored = old === undefined ? undefined : Buffer.from(old);
  const bytes = await mergeInto(report, name, name, stored, Buffer.from(rendering), onlyMissing);
  const messages = report
    .take()
    .map(
      ({ position: { file, line, column }, message }) => `${file}:${line}:${column}: ${message}`,
    );
  return { bytes, messages };
}

export async function merged(name, old, rendering, onlyMissing = false) {
  const { bytes, messages } = await attempt(name, old, rendering, onlyMissing);
  expect(messages).toEqual([]);
  return bytes.toString();
}

export async function refusal(name, old, rendering, onlyMissing = false) {
  const { bytes, messages } = await attempt(name, old, rendering, onlyMissing);
  expect(bytes).toBeUndefined();
  return messages.join("\n");
}

const isMapping = (data) => data !== null && typeof data === "object" && !Array.isArray(data);

function mergedData(old, update, onlyMissing) {
  const result = { ...old };
  for (const [key, value] of Object.entries(update ?? {})) {
    if (isMapping(value) && isMapping(result[key]))
      result[key] = mergedData(result[key], value, onlyMissing);
    else if (!onlyMissing || !(key in result)) result[key] = value;
  }
  return result;
}

/**
 * Each case is `{ old, update }`. The result must be the old data with the new keys set, as `read`
 * sees them, must keep every byte outside the marks, and must not change in a second run.
 */
export async function expectSoundMerges(name, cases, read) {
  const runs = [];
  for (const [index, { old: original, update }] of cases.entries()) {
    const { edit, encode, decode } = SAVINGS[index % SAVINGS.length];
    const onlyMissing = index % 4 === 3;
    const text = edit(original);
    const old = text.replaceAll(/[\x01\x02]/g, "");
    const context = JSON.stringify({ old, update, onlyMissing });
    const { bytes, messages } = await attempt(name, encode(old), update, onlyMissing);
    expect(messages, context).toEqual([]);
    const kept = text
      .split(/\x01.*?\x02/s)
      .map((piece) => piece.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&"));
    expect(decode(bytes), context).toMatch(
      new RegExp(
        `^${kept.filter((piece, i) => piece || i === 0 || i === kept.length - 1).join(".*?")}$`,
        "s",
      ),
    );
    if (old.includes("\r\n")) expect(decode(bytes), context).not.toMatch(/[^\r]\n/);
    const again = await attempt(name, bytes, update, onlyMissing);
    expect(again.bytes && decode(again.bytes), context).toBe(decode(bytes));
    runs.push({ texts: [old, update, decode(bytes)], onlyMissing });
  }
  const data = read(runs.flatMap(({ texts }) => texts.map((text) => text.replace(/^\ufeff/, ""))));
  runs.forEach(({ texts, onlyMissing }, index) => {
    const [old, update, result] = data.slice(index * 3);
    expect([old?.unreadable, update?.unreadable], JSON.stringify(texts)).toEqual([
      undefined,
      undefined,
    ]);
    expect(result ?? {}, JSON.stringify(texts)).toEqual(mergedData(old, update, onlyMissing));
  });
}
