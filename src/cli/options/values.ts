/** The values that options take. A refusal completes "--option ...", and never shows the value. */
import { isDigit, isOneOf } from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { codeAt, containsAny, parseDigits, trimBlanks, wordsOf } from "../../base/text.js";
import { Written } from "../../template/render/written.js";
import type { Pattern } from "../../template/values/pattern.js";
import { namePattern } from "../../template/syntax/syntax.js";
import type { Assignment } from "../../variables/load.js";

export function parseMode(value: string): number {
  const mode = parseDigits(value, 8);
  if (mode < 0 || mode > 0o7777)
    throw new Refusal("usage", "takes octal permission bits, such as 640");
  return mode;
}

export function parseUmask(value: string): number {
  const mask = parseDigits(value, 8);
  if (mask < 0 || mask > 0o777) throw new Refusal("usage", "takes an octal mask, such as 027");
  return mask;
}

export function parseSuffix(value: string): string {
  if (value.includes("/")) throw new Refusal("usage", "takes the end of a file's name, with no /");
  return value;
}

export function parseDelimiter(value: string): string {
  const delimiter = trimBlanks(value);
  if (delimiter === "" || containsAny(delimiter, "\r\n"))
    throw new Refusal("usage", "takes some text on one line");
  return delimiter;
}

export function parseAssignment(written: Written, isFile: boolean): Assignment {
  const equals = written.text.indexOf("=");
  if (equals < 1) throw new Refusal("usage", `takes NAME=${isFile ? "PATH" : "VALUE"}`);
  const value = new Written(written.text.slice(equals + 1));
  value.line = written.line;
  return { name: written.text.slice(0, equals), value, isFile };
}

export function parseNamePatterns(value: string): Pattern[] {
  const isShellFormat = trimBlanks(value).startsWith("$");
  const globs = (isShellFormat ? namesInShellFormat(value) : value.split(","))
    .map((glob) => trimBlanks(glob!))
    .filter((glob) => glob !== "");
  if (globs.length === 0 || containsAny(globs.join(""), isShellFormat ? "{}:" : "${} ")) {
    throw new Refusal(
      "usage",
      "takes names or patterns with commas between them, such as 'APP_*,PORT'",
    );
  }
  return globs.map((glob) => namePattern(glob!));
}

/** envsubst's list, such as `$A ${B}` or `$A,$B`. */
function namesInShellFormat(value: string): string[] {
  const spaced = value.split("$").join(" ").split(",").join(" ");
  return wordsOf(spaced).map((word) =>
    word!.startsWith("{") && word!.endsWith("}") ? word!.slice(1, -1) : word!,
  );
}

/** A time that holds a placeholder is checked once it has been expanded. */
export function checkDuration(value: string): void {
  if (!value.includes("${")) parseDuration(value);
}

/** Milliseconds, from seconds or from parts such as `1m30s` and `500ms`. */
export function parseDuration(value: string): number {
  const text =
    isDigit(codeAt(value, value.length - 1)) && !containsAny(value, "hms") ? `${value}s` : value;
  let total = 0;
  let index = 0;
  while (index < text.length) {
    const start = index;
    while (isOneOf(codeAt(text, index), "0123456789.")) index++;
    const amount = index === start ? NaN : Number(text.slice(start, index));
    const unit = ["ms", "s", "m", "h"].findIndex((name) => text.startsWith(name, index));
    if (unit < 0 || Number.isNaN(amount))
      throw new Refusal("usage", "takes a time such as 30, 30s, 500ms or 1m30s");
    total += amount * [1, 1000, 60000, 3600000][unit]!;
    index += unit === 0 ? 2 : 1;
  }
  return Math.round(total);
}
