/**
 * Finds, in a check, a JSON, YAML or XML output that a value has broken. An output that is just as
 * wrong with its values escaped is its template's own doing, as JSON Lines or a Helm chart is.
 */
import { isLetter, isOneOf, LESS } from "../../base/ascii.js";
import { Builder } from "../../base/builder.js";
import { bufferInput } from "../../base/input.js";
import { MERGE_LIMIT } from "../../base/limits.js";
import { byteAt, toText } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { JsonRefusal, parseJson } from "../../formats/json.js";
import { readYaml, SEVERAL_DOCUMENTS } from "../../formats/yaml.js";
import type { Format } from "../../template/escape/formats.js";

const AMPERSAND = 0x26;

/** A rendering in memory. One that is too large to parse is dropped. */
export class Capture {
  isWhole = true;
  private readonly builder = new Builder(MERGE_LIMIT);

  add(chunk: Buffer): void {
    if (this.builder.length + chunk.length > MERGE_LIMIT.max) this.isWhole = false;
    if (this.isWhole) this.builder.add(chunk);
  }

  bytes(): Buffer {
    const bytes = this.builder.view();
    return bytes.subarray(bufferInput(bytes).bomLength());
  }
}

export interface Renderings {
  readonly format: Format;
  readonly plain: Buffer;
  /** Undefined if `--auto-escape` would refuse a value. */
  readonly escaped: Buffer | undefined;
}

export function canBeEscaped(format: Format): boolean {
  return format === "json" || format === "yaml" || format === "xml";
}

export async function warnIfBroken(
  renderings: Renderings,
  label: string,
  report: Report,
): Promise<void> {
  const { format, plain, escaped } = renderings;
  if (await isValid(format, plain)) return;
  if (escaped !== undefined && !(await isValid(format, escaped))) return;
  const problem = `a value makes the output invalid ${format.toUpperCase()}`;
  const fix =
    escaped === undefined
      ? "add --auto-escape, which will say where quotes are needed"
      : `add --auto-escape, or use the ${format} filter`;
  report.warn(label, "invalid-output", `${problem}; ${fix}`);
}

async function isValid(format: Format, bytes: Buffer): Promise<boolean> {
  if (format === "xml") return !hasStrayMarkup(bytes);
  if (format === "json") return isJson(bytes);
  // The reader stops at a second document, so each is given to it alone.
  for (const text of bytes.toString("utf8").split("\n---")) {
    const { faults } = await readYaml(text);
    if (faults.some(({ message }) => message !== SEVERAL_DOCUMENTS)) return false;
  }
  return true;
}

/** Many programs take comments in their JSON. */
function isJson(bytes: Buffer): boolean {
  try {
    parseJson(bytes, "jsonc");
    return true;
  } catch (error) {
    if (error instanceof JsonRefusal) return error.fault !== "syntax";
    throw error;
  }
}

/** An `&` that starts no entity, or a `<` that starts no tag, outside comments and CDATA. */
function hasStrayMarkup(bytes: Buffer): boolean {
  const text = toText(bytes);
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! === AMPERSAND) {
      let end = i + 1;
      while (isLetter(byteAt(bytes, end)) || isOneOf(byteAt(bytes, end), "#0123456789_.-")) end++;
      if (end === i + 1 || !isOneOf(byteAt(bytes, end), ";")) return true;
    } else if (bytes[i]! === LESS) {
      const next = byteAt(bytes, i + 1);
      if (!isLetter(next) && next < 0x80 && !isOneOf(next, "/!?_:")) return true;
      const closer = text.startsWith("<!--", i) ? "-->" : text.startsWith("<![", i) ? "]]>" : ">";
      const end = text.indexOf(closer, i);
      if (end < 0 || (closer === ">" && next !== 0x21 && text.slice(i + 1, end).includes("<")))
        return true;
      if (closer !== ">") i = end;
    }
  }
  return false;
}
