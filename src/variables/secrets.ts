import { CR, isSpace, LF } from "../base/ascii.js";
import { bufferInput } from "../base/input.js";
import { VALUE_LIMIT } from "../base/limits.js";
import { joinPath } from "../base/paths.js";
import { Refusal } from "../base/refusal.js";
import { byteAt } from "../base/text.js";
import { decodeUtf16 } from "../base/utf16.js";
import { isUtf8 } from "../base/utf8.js";
import type { Report } from "../diagnostics/report.js";
import { SystemError } from "../host/errors.js";
import type { FileSystem } from "../host/file-system.js";
import { peek } from "../host/io.js";
import type { Pipes } from "./pipes.js";

export class SecretReader {
  readonly report: Report;
  private readonly files: FileSystem;
  private readonly pipes: Pipes;

  constructor(files: FileSystem, pipes: Pipes, report: Report) {
    this.files = files;
    this.pipes = pipes;
    this.report = report;
  }

  /** A file's text, less one final line end. If `isValue`, a variable gave the path. */
  read(path: string, what: string, isValue: boolean): Buffer {
    const bytes = this.decode(this.readBytes(path, what, isValue), what);
    let end = bytes.length;
    if (byteAt(bytes, end - 1) === LF) end--;
    if (byteAt(bytes, end - 1) === CR) end--;
    const value = bytes.subarray(0, end);
    if (isPaddedLine(value))
      this.warn(`${what} ends in spaces or blank lines, which are kept; remove them`);
    return value;
  }

  private readBytes(path: string, what: string, isValue: boolean): Buffer {
    try {
      return this.pipes.read(this.files, path, VALUE_LIMIT);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      const cause = isValue ? error.message : error.messageFor(what);
      throw new Refusal("secret", `cannot read ${what}: ${cause}`, error.code);
    }
  }

  /** Only a byte order mark before text counts, as a binary key may start with the same bytes. */
  private decode(bytes: Buffer, what: string): Buffer {
    const stored = bufferInput(bytes);
    const isBigEndian = stored.matches(0, "\xfe\xff");
    if (!isBigEndian && !stored.matches(0, "\xff\xfe")) return bytes.subarray(stored.bomLength());
    if (bytes.length % 2 === 0) {
      const input = decodeUtf16(stored, isBigEndian ? "utf16be" : "utf16le");
      const text = input.slice(input.bomLength(), input.size);
      if (!text.includes(0) && isUtf8(text)) return text;
    }
    this.warn(`${what} starts as UTF-16 but is not, so its bytes are kept; save it as UTF-8`);
    return bytes;
  }

  private warn(problem: string): void {
    this.report.warn("", "doubtful-value", `${problem}, or read exact bytes with --set-file`);
  }
}

/** Whether it is one line of text with white space after it. */
function isPaddedLine(value: Buffer): boolean {
  let end = value.length;
  while (isSpace(byteAt(value, end - 1))) end--;
  return end < value.length && !value.subarray(0, end).includes(LF) && isUtf8(value);
}

/** The files in a directory, but for the `..data` machinery of a Kubernetes volume. */
export function listSecrets(files: FileSystem, directory: string): string[] {
  const names: string[] = [];
  files.list(directory, (name, kind) => {
    const isDirectory =
      (kind === "link" ? peek(files, joinPath(directory, name))?.kind : kind) === "directory";
    if (!isDirectory && !name.startsWith("..")) names.push(name);
  });
  return names;
}
