import { bufferInput, type Input } from "../../base/input.js";
import type { Code } from "../../base/refusal.js";
import { decodeUtf16, detectEncoding, type Encoding } from "../../base/utf16.js";
import { Document } from "../../diagnostics/document.js";
import type { Report } from "../../diagnostics/report.js";

/** One file to render or include, and the door through which its faults reach the report. */
export class Template {
  readonly document: Document;
  /** How the file is stored. The document is never UTF-16. */
  readonly encoding: Encoding;
  /** Set once any part of it may be read twice, from when on each fault is reported once. */
  repeats = false;
  /** Whether a placeholder or tag of ours has been met, even a wrong one. */
  hasPlaceholder = false;
  hasWarnedOfWord = false;
  private readonly report: Report;
  private readonly reported = new Set<number>();

  constructor(name: string, input: Input, report: Report) {
    this.encoding = detectEncoding(input);
    this.document = new Document(
      name,
      this.encoding === "bytes" ? input : decodeUtf16(input, this.encoding),
    );
    this.document.breaksAtEveryCr = true;
    this.report = report;
  }

  /** Whether an error here would be printed, and so is worth wording with care. */
  wouldShow(offset: number): boolean {
    return this.report.hasRoom() && !this.reported.has(offset);
  }

  error(offset: number, code: Code, message: string, errno = ""): void {
    if (this.isNew(offset)) this.report.errorAt(this.document, offset, code, message, errno);
  }

  warn(offset: number, code: Code, message: string): void {
    // Negative keys keep a warning from hiding an error at the same place.
    if (this.isNew(-1 - offset)) this.report.warnAt(this.document, offset, code, message);
  }

  private isNew(key: number): boolean {
    if (!this.repeats) return true;
    const isNew = !this.reported.has(key);
    this.reported.add(key);
    return isNew;
  }
}

export function bufferTemplate(name: string, bytes: Buffer, report: Report): Template {
  return new Template(name, bufferInput(bytes), report);
}
