/** Merges in process, and the properties that every format must have. */
import { expect } from "vitest";
import { Output } from "../../src/base/output.js";
import { Report } from "../../src/diagnostics/report.js";
import { Merge } from "../../src/merge/merge.js";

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

const TAG = /^[ \t]*\$\{@remove "(.*)"\}\r?\n|\$\{(\w+)(?:\|(\w+))?\}/gm;

/**
 * The new bytes, and the messages as `file:line:column: message`. The template may have `${@remove "KEY"}`
 * lines, and `${NAME}` or `${NAME|filter}` for one of `values`, where the filter only marks the value.
 */
export async function attempt(name, old, template, mode = "merge", values = {}) {
  const report = new Report();
  const merge = new Merge(report, name, name, mode);
  const chunks = [];
  const output = new Output(Buffer.alloc(256), (chunk) => chunks.push(Buffer.from(chunk)));
  const writer = merge.writerFor(output, false, () => (old === undefined ? old : Buffer.from(old)));
  const source = Buffer.from(template);
  let written = 0;
  for (const { 0: tag, 1: key, 2: variable, 3: filter, index } of source
    .toString("latin1")
    .matchAll(TAG)) {
    writer.text(source, written, index);
    written = index + tag.length;
    const value = {
      bytes: key === undefined ? Buffer.from(values[variable]) : Buffer.from(key, "latin1"),
      isIndented: false,
      refuse: (reason) => report.error("template", "unsafe-value", reason),
      warn: (doubt) => report.warn("template", "merge", doubt),
    };
    if (key !== undefined) writer.remove(value);
    else writer.filtered(value, filter ?? "");
  }
  writer.text(source, written, source.length);
  writer.finish();
  const bytes = report.failed() ? undefined : await merge.result(Buffer.concat(chunks));
  const messages = report
    .take()
    .map(
      ({ position: { file, line, column }, message }) => `${file}:${line}:${column}: ${message}`,
    );
  return { bytes, messages };
}

export async function merged(name, old, ...template) {
  const { bytes, messages } = await attempt(name, old, ...template);
  expect(messages).toEqual([]);
  return bytes.toString();
}

export async function refusal(name, old, ...template) {
  const { bytes, messages } = await attempt(name, old, ...template);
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
    const mode = onlyMissing ? "merge-missing" : "merge";
    const text = edit(original);
    const old = text.replaceAll(/[\x01\x02]/g, "");
    const context = JSON.stringify({ old, update, onlyMissing });
    const { bytes, messages } = await attempt(name, encode(old), update, mode);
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
    const again = await attempt(name, bytes, update, mode);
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
