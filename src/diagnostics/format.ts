import { isControl } from "../base/ascii.js";
import { hex, toBytes, toUnicode } from "../base/text.js";
import { characterLength, codePointAt, INVALID_BYTE } from "../base/utf8.js";
import type { Position } from "./document.js";
import type { Diagnostic, Severity } from "./report.js";

const LONGEST_TEXT = 2000;
const BOLD = "\x1b[1m";
const RED = "\x1b[1;31m";
const YELLOW = "\x1b[1;33m";
const RESET = "\x1b[0m";

/** A diagnostic as JSON reports and the library give it, in Unicode. */
export interface PlainDiagnostic {
  /** Null if it concerns no file. */
  file: string | null;
  /** Line and column count from 1, in characters. Null if it concerns a whole file. */
  line: number | null;
  column: number | null;
  severity: Severity;
  code: string;
  message: string;
}

/** One line with its line end, and one more for each hint. */
export function formatDiagnostic(diagnostic: Diagnostic, colour: boolean): string {
  const paint = (style: string, text: string): string => (colour ? style + text + RESET : text);
  const place = paint(BOLD, `${formatPosition(diagnostic.position)}:`);
  const severity = paint(diagnostic.severity === "error" ? RED : YELLOW, `${diagnostic.severity}:`);
  let text = `${place} ${severity} ${printable(diagnostic.message)}\n`;
  for (const hint of diagnostic.hints) text += `${paint(BOLD, "tmplexec:")} ${printable(hint)}\n`;
  return text;
}

export function formatPosition({ file, line, column }: Position): string {
  if (file === "") return "tmplexec";
  return line === 0 ? printable(file) : `${printable(file)}:${line}:${column}`;
}

export function toPlain({ position, severity, code, message }: Diagnostic): PlainDiagnostic {
  return {
    file: position.file === "" ? null : toUnicode(position.file),
    line: position.line === 0 ? null : position.line,
    column: position.line === 0 ? null : position.column,
    severity,
    code,
    message: toUnicode(printable(message)),
  };
}

/** Valid UTF-8 on one line of bounded length, so that a file's name cannot forge a log entry. */
export function printable(text: string): string {
  const bytes = toBytes(text);
  let result = "";
  for (let i = 0; i < bytes.length; i += characterLength(bytes, i)) {
    if (i >= LONGEST_TEXT) return `${result}...`;
    const point = codePointAt(bytes, i);
    if (point >= INVALID_BYTE || isControl(point)) result += `\\x${hex(point & 0xff, 2)}`;
    else result += bytes.toString("latin1", i, i + characterLength(bytes, i));
  }
  return result;
}
