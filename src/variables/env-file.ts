import { isNamePart, isOneOf, LF } from "../base/ascii.js";
import { EXPANDED_LIMIT } from "../base/limits.js";
import type { Code } from "../base/refusal.js";
import { findCharacter, INVALID_BYTE } from "../base/utf8.js";
import type { Document } from "../diagnostics/document.js";
import type { Report } from "../diagnostics/report.js";
import type { Variables } from "../template/evaluate/scope.js";
import type { UndefinedMode } from "../template/syntax/syntax.js";
import { hasInvalidBytes, NOT_UTF8 } from "./text-file.js";
import type { Variable } from "./variable.js";

/** What an env file is read against, and where its variables go. */
export interface EnvTarget {
  /** The values that win so far, this file's earlier lines included. */
  readonly variables: Variables;
  readonly undefinedMode: UndefinedMode;
  /** The value that a bare key takes. */
  readonly inherited: (name: string) => Buffer | undefined;
  readonly define: (name: string, value: Buffer) => void;
  /** The variable that would win over this file's own of that name, or undefined. */
  readonly stronger: (name: string) => Variable | undefined;
  /** An error hides whether the file sets this name, or any name, so using it is no further error. */
  readonly lose: (name: string) => void;
  readonly loseAll: () => void;
}

/** An env file being read, with what the readers of all formats share. */
export class EnvFile {
  readonly document: Document;
  readonly text: Buffer;
  readonly target: EnvTarget;
  readonly report: Report;
  /** Set once the values pass their limit, after which nothing more is read. */
  isOverLimit = false;
  private readonly hasInvalidBytes: boolean;
  private size = 0;

  constructor(document: Document, target: EnvTarget, report: Report) {
    this.document = document;
    this.text = document.input.window;
    this.target = target;
    this.report = report;
    this.hasInvalidBytes = hasInvalidBytes(this.text);
  }

  error(offset: number, code: Code, message: string): void {
    if (code === "limit") {
      this.isOverLimit = true;
      this.target.loseAll();
    }
    this.report.errorAt(this.document, offset, code, message);
  }

  warn(offset: number, message: string): void {
    this.report.warnAt(this.document, offset, "doubtful-value", message);
  }

  /** Gives up the text from `start` to `end`, in which any word may have been meant as a key. */
  loseWords(start: number, end: number): void {
    let from = start;
    for (let i = start; i <= end; i++) {
      const byte = i < end ? this.text[i]! : -1;
      if (isNamePart(byte) || isOneOf(byte, ".-")) continue;
      if (i > from) this.target.lose(this.text.toString("latin1", from, i));
      from = i + 1;
    }
  }

  /** Where the line that holds `offset` ends. */
  lineEnd(offset: number): number {
    const found = this.text.indexOf(LF, offset);
    return found < 0 ? this.text.length : found;
  }

  wouldShowError(): boolean {
    return this.report.hasRoom();
  }

  /** Whether the bytes from `start` up to `end` are UTF-8. If not, that is reported of `what`. */
  checkEncoding(start: number, end: number, what: string): boolean {
    if (!this.hasInvalidBytes) return true;
    const index = findCharacter(this.text.subarray(start, end), (point) => point >= INVALID_BYTE);
    if (index >= 0) this.error(start + index, "encoding", `${what} ${NOT_UTF8}`);
    return index < 0;
  }

  define(offset: number, name: string, value: Buffer): void {
    this.size += value.length;
    if (this.size > EXPANDED_LIMIT.max) this.error(offset, "limit", EXPANDED_LIMIT.message);
    else this.target.define(name, value);
  }

  inherit(name: string): void {
    const value = this.target.inherited(name);
    if (value !== undefined) this.target.define(name, value);
  }
}
