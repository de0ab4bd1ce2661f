import { REPORT_LIMIT } from "../base/limits.js";
import { type Code, Refusal } from "../base/refusal.js";
import { SystemError } from "../host/errors.js";
import { type Document, type Position, wholeFile } from "./document.js";
import { isCovered, type Strictness } from "./strict.js";

export type Severity = "error" | "warning";

/** The message holds names and positions, never a value or a source line. */
export interface Diagnostic {
  readonly position: Position;
  readonly severity: Severity;
  readonly code: Code;
  readonly message: string;
  /** The name of the errno, if a system call is the cause. Else "". */
  readonly errno: string;
  /** On the last diagnostic: lines of advice about them all, for a person to read. */
  hints: string[];
}

export interface Checkpoint {
  readonly errorCount: number;
  readonly consequenceCount: number;
  readonly warningCount: number;
  readonly keptCount: number;
  readonly hintCount: number;
}

/** Everything that is wrong in one run. Past the limit, errors are only counted. */
export class Report {
  errorCount = 0;
  /** It holds for the warnings that are here already, too. */
  strictness: Strictness = "none";
  /** The line of a script that is being worked on. What has no line of its own is reported there. */
  place: Position | undefined = undefined;
  /** For each path that a script names, its line. What concerns that whole file is reported there. */
  readonly placeOf = new Map<string, Position>();
  private hasShownStrictError = false;
  private consequenceCount = 0;
  private warningCount = 0;
  /** How many of the errors past the limit have been told of. */
  private counted = 0;
  private kept: Diagnostic[] = [];
  private hints: string[] = [];
  /** Options may be expanded again at a later step, and their warnings are not to be repeated. */
  private readonly shown = new Set<string>();

  failed(): boolean {
    if (this.errorCount > 0 || this.hasShownStrictError) return true;
    if (this.strictness === "none" || this.kept.length === 0) return false;
    return this.kept.some(({ code }) => isCovered(this.strictness, code!));
  }

  failedSince(checkpoint: Checkpoint): boolean {
    return this.errorCount > checkpoint.errorCount;
  }

  /** Whether another error would be shown, and so is worth wording with care. */
  hasRoom(): boolean {
    return this.causeCount() < REPORT_LIMIT;
  }

  /** An error about a whole file, or with "" about none. */
  error(file: string, code: Code, message: string, errno = ""): void {
    if (this.admits("error", code)) this.keepAbout(file, "error", code, message, errno);
  }

  errorAt(document: Document, offset: number, code: Code, message: string, errno = ""): void {
    if (this.admits("error", code)) this.keep(document.mark(offset), "error", code, message, errno);
  }

  warn(file: string, code: Code, message: string): void {
    if (this.admits("warning", code)) this.keepAbout(file, "warning", code, message, "");
  }

  warnAt(document: Document, offset: number, code: Code, message: string): void {
    if (this.admits("warning", code))
      this.keep(document.mark(offset), "warning", code, message, "");
  }

  warnAtPosition(position: Position, code: Code, message: string): void {
    if (this.admits("warning", code)) this.keep(position, "warning", code, message, "");
  }

  /** Runs `action` at a script's line, or with undefined where the report is. */
  within(place: Position | undefined, action: () => void): void {
    const outer = this.place;
    if (place !== undefined) this.place = place;
    try {
      action();
    } finally {
      this.place = outer;
    }
  }

  /** Adds a line to follow the errors. */
  hint(text: string): void {
    this.hints.push(text);
  }

  /** Reports a caught refusal or failed system call against `file`. `doing` completes "cannot ...". */
  blame(file: string, doing: string, error: Error): void {
    if (error instanceof Refusal) this.error(file, error.kind, error.message, error.errno);
    else if (error instanceof SystemError)
      this.error(file, "io", `cannot ${doing}: ${error.messageFor(file)}`, error.code);
    else throw error;
  }

  /** Runs `action`, and blames `file` for what it throws. Returns whether all went well. */
  attempt(file: string, doing: string, action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      this.blame(file, doing, error as Error);
      return false;
    }
  }

  checkpoint(): Checkpoint {
    const { errorCount, consequenceCount, warningCount } = this;
    return {
      errorCount,
      consequenceCount,
      warningCount,
      keptCount: this.kept.length,
      hintCount: this.hints.length,
    };
  }

  /** Forgets what has come since. Nothing may have been taken in between. */
  rollBack(checkpoint: Checkpoint): void {
    this.errorCount = checkpoint.errorCount;
    this.consequenceCount = checkpoint.consequenceCount;
    this.warningCount = checkpoint.warningCount;
    this.kept = this.kept.slice(0, checkpoint.keptCount);
    this.hints = this.hints.slice(0, checkpoint.hintCount);
  }

  /** Whether there is an error of that code. */
  has(code: Code): boolean {
    return this.kept.some((kept) => kept.code === code && kept.severity === "error");
  }

  /** Hands over what has come, in reading order within each file, and a count of what is left out. */
  take(): Diagnostic[] {
    const files = this.kept.map((diagnostic) => diagnostic.position.file);
    const list = this.kept
      .map((diagnostic) => this.judge(diagnostic!))
      .filter(({ position, message }) => {
        // A file that several templates include is wrong in the same way each time.
        const key = `${position.file}:${position.line}:${position.column}:${message}`;
        const isNew = !this.shown.has(key);
        this.shown.add(key);
        return isNew;
      })
      .sort(
        (a, b) =>
          files.indexOf(a.position.file) - files.indexOf(b.position.file) ||
          a.position.line - b.position.line ||
          a.position.column - b.position.column,
      );
    this.kept = [];
    const hidden = this.causeCount() - REPORT_LIMIT - this.counted;
    if (hidden > 0) {
      this.counted += hidden;
      const message = `${hidden} more ${hidden === 1 ? "error" : "errors"} past the limit of ${REPORT_LIMIT}`;
      list.push({
        position: wholeFile(""),
        severity: "error",
        code: "limit",
        message,
        errno: "",
        hints: [],
      });
    }
    if (list.length > 0) list[list.length - 1]!.hints = this.hints;
    this.hints = [];
    return list;
  }

  private judge(diagnostic: Diagnostic): Diagnostic {
    const { severity, code, message } = diagnostic;
    if (severity === "error" || !isCovered(this.strictness, code)) return diagnostic;
    this.hasShownStrictError = true;
    return { ...diagnostic, severity: "error", message: `${message} (--strict)` };
  }

  private causeCount(): number {
    return this.errorCount - this.consequenceCount;
  }

  private admits(severity: Severity, code: Code): boolean {
    if (severity === "warning") {
      this.warningCount++;
      return this.warningCount <= REPORT_LIMIT;
    }
    this.errorCount++;
    if (code === "consequence") this.consequenceCount++;
    return code !== "consequence" && this.causeCount() <= REPORT_LIMIT;
  }

  private keepAbout(
    file: string,
    severity: Severity,
    code: Code,
    message: string,
    errno: string,
  ): void {
    const place = this.place ?? this.placeOf.get(file);
    if (place === undefined) this.keep(wholeFile(file), severity, code, message, errno);
    else this.keep(place, severity, code, file === "" ? message : `${file}: ${message}`, errno);
  }

  private keep(
    position: Position,
    severity: Severity,
    code: Code,
    message: string,
    errno: string,
  ): void {
    this.kept.push({ position, severity, code, message, errno, hints: [] });
  }
}
