/** What a check finds when it holds an output against the disk, for `--diff` and `--check -v`. */
import { Builder } from "../../base/builder.js";
import { DIFF_LIMIT } from "../../base/limits.js";
import { NO_BYTES } from "../../base/text.js";
import { SystemError } from "../../host/errors.js";
import type { FileInfo, FileSystem } from "../../host/file-system.js";
import { readFile } from "../../host/io.js";
import { Comparison } from "../write/comparison.js";

/** A file that a real run would create or change. Only one of kind `text` has its bytes. */
export interface Change {
  /** With no link in it, and relative if the user's path was. */
  readonly path: string;
  readonly isNew: boolean;
  readonly kind: "text" | "binary" | "large";
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Asks a check to compare each output with the disk, and takes what it finds. */
export interface Findings {
  /** Without this, the two lists stay empty. */
  readonly wantsChanges: boolean;
  readonly changes: Change[];
  /** The outputs that cannot be shown, each with the reason. It holds no value. */
  readonly gaps: string[];
}

/** One output of a check. */
export class Preview {
  private readonly files: FileSystem;
  private readonly path: string;
  private readonly existing: FileInfo | undefined;
  private readonly comparison: Comparison | undefined;
  /** Undefined unless the bytes are wanted, and once there are too many. */
  private bytes: Builder | undefined;

  constructor(
    files: FileSystem,
    path: string,
    existing: FileInfo | undefined,
    keepsBytes: boolean,
  ) {
    this.files = files;
    this.path = path;
    this.existing = existing;
    this.comparison = existing === undefined ? undefined : new Comparison(files, path, existing);
    this.bytes = keepsBytes ? new Builder(DIFF_LIMIT) : undefined;
  }

  add(chunk: Buffer): void {
    const { comparison, bytes } = this;
    if (comparison !== undefined) comparison.add(chunk);
    if (bytes === undefined) return;
    if (bytes.length + chunk.length > DIFF_LIMIT.max) this.bytes = undefined;
    else bytes.add(chunk);
  }

  isSame(): boolean {
    return this.comparison !== undefined && this.comparison.isSame();
  }

  /** For an output that is not the same, and whose bytes were kept. Undefined if the old file cannot be read. */
  change(): Change | undefined {
    const { path, existing, bytes } = this;
    const isNew = existing === undefined;
    if (bytes === undefined || (existing?.size ?? 0) > DIFF_LIMIT.max) return this.brief("large");
    try {
      const before = isNew ? NO_BYTES : readFile(this.files, path, DIFF_LIMIT);
      const after = bytes.view();
      if (before.includes(0) || after.includes(0)) return this.brief("binary");
      return { path, isNew, kind: "text", before, after };
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      return undefined;
    }
  }

  close(): void {
    if (this.comparison !== undefined) this.comparison.close();
  }

  private brief(kind: Change["kind"]): Change {
    const isNew = this.existing === undefined;
    return { path: this.path, isNew, kind, before: NO_BYTES, after: NO_BYTES };
  }
}
