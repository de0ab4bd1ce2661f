import type { Report } from "../../diagnostics/report.js";
import { type FileSystem, STDERR, STDOUT } from "../../host/file-system.js";
import { writeAll } from "../../host/io.js";

const MOST_HELD = 4 * 1024 * 1024;

/** One output for a descriptor. */
export interface Print {
  readonly descriptor: number;
  chunks: Buffer[];
  /** Renders it again, straight to the descriptor. Undefined if that cannot be done. */
  readonly reprint: (() => void) | undefined;
  isDropped: boolean;
}

/** What goes to stdout and other descriptors, held back until the whole run is known to be sound. */
export class PrintQueue {
  private prints: Print[] = [];
  private held = 0;

  begin(descriptor: number, reprint: (() => void) | undefined): Print {
    const print: Print = { descriptor, chunks: [], reprint, isDropped: false };
    this.prints.push(print);
    return print;
  }

  hold(print: Print, chunk: Buffer): void {
    if (print.isDropped) return;
    print.chunks.push(Buffer.from(chunk));
    this.held += chunk.length;
    if (this.held <= MOST_HELD || print.reprint === undefined) return;
    this.empty(print);
    print.isDropped = true;
  }

  /** Takes back the one that was begun last. */
  cancel(): void {
    this.empty(this.prints.pop()!);
  }

  flush(files: FileSystem, report: Report): void {
    for (const { descriptor, chunks, reprint, isDropped } of this.prints) {
      if (report.failed()) return;
      if (isDropped && reprint !== undefined) reprint();
      report.attempt("", printingTo(descriptor), () => {
        for (const chunk of chunks) writeAll(files, descriptor, chunk);
      });
    }
  }

  /** A reprint refers back to the stage, and the native build does not collect cycles. */
  clear(): void {
    this.prints = [];
  }

  private empty(print: Print): void {
    for (const chunk of print.chunks) this.held -= chunk.length;
    print.chunks = [];
  }
}

export function nameOfDescriptor(descriptor: number): string {
  if (descriptor === STDOUT) return "stdout";
  return descriptor === STDERR ? "stderr" : `descriptor ${descriptor}`;
}

/** Completes "cannot ...". */
export function printingTo(descriptor: number): string {
  return `write to ${nameOfDescriptor(descriptor)}`;
}
