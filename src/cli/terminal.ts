import { toBytes } from "../base/text.js";
import { isContinuation } from "../base/utf8.js";
import { formatDiagnostic, printable } from "../diagnostics/format.js";
import type { Diagnostic, Report } from "../diagnostics/report.js";
import { failureOf } from "../host/errors.js";
import { STDERR, STDOUT } from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { withDescriptor, writeAll, writeText } from "../host/io.js";
import { valueInEntries } from "../variables/environment.js";

/** Kubernetes shows this file as the reason that a container stopped. */
const TERMINATION_LOG = "/dev/termination-log";
const TERMINATION_LOG_SIZE = 4096;

/** Everything that the program says. A stderr that cannot be written to never stops a run. */
export class Terminal {
  quiet = false;
  /** Set once an error no longer stops the container, and so must not be given as the reason. */
  isWatching = false;
  private readonly host: Host;
  private readonly environment: string[];

  constructor(host: Host, environment: string[]) {
    this.host = host;
    this.environment = environment;
  }

  print(text: string, report: Report): void {
    report.attempt("", "write to stdout", () => writeText(this.host.files, STDOUT, text));
  }

  note(line: string): void {
    if (!this.quiet) this.writeStderr(`tmplexec: ${printable(line)}\n`);
  }

  /** Prints what the report holds. */
  show(diagnostics: Diagnostic[]): void {
    if (diagnostics.length === 0) return;
    const errors = diagnostics.filter((diagnostic) => diagnostic.severity === "error");
    const colour = this.showsColour(STDERR);
    const shown = this.quiet ? errors : diagnostics;
    this.writeStderr(shown.map((diagnostic) => formatDiagnostic(diagnostic!, colour)).join(""));
    if (errors.length > 0 && !this.isWatching)
      this.writeTerminationLog(errors.map((error) => formatDiagnostic(error!, false)).join(""));
  }

  showsColour(descriptor: number): boolean {
    return (
      this.host.process.isTerminal(descriptor) &&
      (valueInEntries(this.environment, "NO_COLOR") ?? "") === "" &&
      valueInEntries(this.environment, "TERM") !== "dumb"
    );
  }

  writeStderr(text: string): void {
    failureOf(() => writeText(this.host.files, STDERR, text));
  }

  private writeTerminationLog(text: string): void {
    const { files } = this.host;
    const bytes = toBytes(text);
    let size = Math.min(bytes.length, TERMINATION_LOG_SIZE);
    while (size < bytes.length && isContinuation(bytes[size]!)) size--;
    failureOf(() =>
      withDescriptor(files, files.openToWrite(TERMINATION_LOG), (fd) => {
        writeAll(files, fd, bytes.subarray(0, size));
        files.truncate(fd, size);
      }),
    );
  }
}
