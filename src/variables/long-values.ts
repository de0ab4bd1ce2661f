/**
 * An unquoted value that goes on over several lines, as it may for dotenv or a shell. Compose reads
 * each further line as a statement. Where that fails, one error for the value replaces them all.
 */
import { BACKSLASH, LEFT_BRACE, LEFT_BRACKET, MINUS } from "../base/ascii.js";
import { toBytes } from "../base/text.js";
import type { Checkpoint } from "../diagnostics/report.js";
import type { EnvFile } from "./env-file.js";

export const BACKTICK = 0x60;
const CONTINUED = "\\";

interface OpenValue {
  readonly key: string;
  readonly start: number;
  /** What its last line holds, or `CONTINUED` if each other line ends in a backslash. */
  readonly closer: string;
  readonly before: Checkpoint;
}

export class LongValues {
  private readonly file: EnvFile;
  private open: OpenValue | undefined = undefined;

  constructor(file: EnvFile) {
    this.file = file;
  }

  /** Takes each unquoted value, before any warning about it. */
  notice(key: string, start: number, end: number): void {
    const closer = end === start ? "" : closerOf(this.file.text, start, end);
    if (closer !== "") this.open = { key, start, closer, before: this.file.report.checkpoint() };
  }

  /** The statement at `offset` is wrong. Returns the end of the value that it is part of, or -1. */
  explain(offset: number): number {
    const { file, open } = this;
    this.open = undefined;
    if (open === undefined || file.isOverLimit || !file.wouldShowError()) return -1;
    const end = this.endOf(open);
    if (offset <= open.start || offset >= end) return -1;
    file.report.rollBack(open.before);
    const orDotenv = open.closer === "`" ? ", or use --env-format dotenv" : "";
    const problem = `the value of ${open.key} goes on over several lines`;
    file.error(open.start, "invalid-env-file", `${problem}; put it in single quotes${orDotenv}`);
    file.target.lose(open.key);
    file.loseWords(open.start, end);
    return end;
  }

  private endOf({ start, closer }: OpenValue): number {
    const { file } = this;
    let end = file.lineEnd(start);
    if (closer !== CONTINUED) {
      const found = file.text.indexOf(toBytes(closer), end);
      return found < 0 ? -1 : file.lineEnd(found + 1);
    }
    while (end < file.text.length && file.text[end - 1]! === BACKSLASH) end = file.lineEnd(end + 1);
    return end;
  }
}

/** "" for a value that is complete on its line. @hot */
function closerOf(text: Buffer, start: number, end: number): string {
  const first = text[start]!;
  if (first === BACKTICK) return text.subarray(start + 1, end).includes(BACKTICK) ? "" : "`";
  if (text[end - 1]! === BACKSLASH) return CONTINUED;
  if (first !== MINUS && first !== LEFT_BRACE && first !== LEFT_BRACKET) return "";
  const value = text.toString("latin1", start, end);
  if (first === LEFT_BRACE) return value.endsWith("}") ? "" : "\n}";
  if (first === LEFT_BRACKET) return value.includes("]") ? "" : "\n]";
  return value.startsWith("-----BEGIN ") && !value.includes("-----END ") ? "\n-----END " : "";
}
