import { joinPath, orDot } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import { Spool } from "../../base/spool.js";
import { describeCode, failureOf, SystemError } from "../../host/errors.js";
import { CLOSED, type FileInfo, type FileSystem, MAY_WRITE } from "../../host/file-system.js";
import { readAt, readExactly, writeAll } from "../../host/io.js";
import type { Permissions } from "./permissions.js";
import { KEEP_MODE } from "../settings.js";
import type { Stage } from "./stage.js";

const DENIALS: string[] = ["EROFS", "EACCES", "EPERM"];

/** Where an output goes, with no link left in the path. */
export interface Target {
  readonly directory: string;
  readonly name: string;
  readonly existing: FileInfo | undefined;
  readonly permissions: Permissions;
  /** Whether it must be on disk before it replaces anything. */
  readonly sync: boolean;
}

/**
 * One output as it is being rendered. While its bytes agree with the file that is there, nothing
 * is written; from the first difference on they go to the stage.
 */
export class PendingOutput {
  private readonly files: FileSystem;
  private readonly stage: Stage;
  private readonly target: Target;
  /** At least as large as any chunk. */
  private readonly scratch: Buffer;
  private old = CLOSED;
  private agreed = 0;
  private temporary = CLOSED;
  /** The bytes of an output that must be written directly. */
  private held: Spool | undefined = undefined;

  constructor(files: FileSystem, stage: Stage, target: Target, scratch: Buffer) {
    this.files = files;
    this.stage = stage;
    this.target = target;
    this.scratch = scratch;
    if (target.existing?.kind === "file") this.openOld();
  }

  write(chunk: Buffer): void {
    if (!this.hasDiverged()) {
      if (this.agreesWith(chunk)) {
        this.agreed += chunk.length;
        return;
      }
      this.diverge();
    }
    this.keep(chunk);
  }

  /** Returns whether the file's bytes will change. */
  finish(): boolean {
    const { existing, permissions, sync } = this.target;
    const isSame = !this.hasDiverged() && this.old !== CLOSED && this.agreed === existing?.size;
    if (!isSame && !this.hasDiverged()) this.diverge();
    if (this.temporary !== CLOSED) {
      if (sync) this.files.sync(this.temporary);
    } else {
      const mode =
        existing?.kind === "file" && existing.mode !== permissions.mode
          ? permissions.mode
          : KEEP_MODE;
      if (!isSame || mode !== KEEP_MODE)
        this.stage.addDirect({ path: this.path(), content: this.held, mode, sync });
    }
    this.close();
    return !isSame;
  }

  close(): void {
    const { old, temporary } = this;
    this.old = CLOSED;
    this.temporary = CLOSED;
    if (old !== CLOSED) this.files.close(old);
    if (temporary !== CLOSED) this.files.close(temporary);
  }

  private path(): string {
    return joinPath(this.target.directory, this.target.name);
  }

  /** A file that cannot be read is simply taken to differ. */
  private openOld(): void {
    failureOf(() => {
      this.old = this.files.openToRead(this.path());
    });
  }

  private hasDiverged(): boolean {
    return this.temporary !== CLOSED || this.held !== undefined;
  }

  private agreesWith(chunk: Buffer): boolean {
    if (this.old === CLOSED) return false;
    const same = this.scratch.subarray(0, chunk.length);
    return readAt(this.files, this.old, same, this.agreed) === chunk.length && same.equals(chunk);
  }

  private diverge(): void {
    if (this.target.existing === undefined) this.openTemporary(false);
    else this.prepareReplacement(this.target.existing);
    for (let position = 0; position < this.agreed; position += this.scratch.length) {
      const chunk = this.scratch.subarray(0, Math.min(this.scratch.length, this.agreed - position));
      readExactly(this.files, this.old, chunk, position);
      this.keep(chunk);
    }
  }

  /** A mounted file may be read-only in a writable directory, or writable in a read-only one. */
  private prepareReplacement(existing: FileInfo): void {
    const { files, target } = this;
    const denial = files.denial(this.path(), MAY_WRITE);
    if (denial === "EROFS") throw notWritable(target.directory, denial);
    if (existing.kind === "special") {
      this.held = new Spool();
      return;
    }
    try {
      this.openTemporary(denial !== "");
    } catch (error) {
      if (denial !== "" || !(error instanceof Refusal)) throw error;
      this.held = new Spool();
    }
  }

  private openTemporary(isDoubtful: boolean): void {
    const { directory, name, permissions } = this.target;
    try {
      this.temporary = this.stage.open(directory, name, permissions, isDoubtful);
    } catch (error) {
      if (error instanceof SystemError && DENIALS.includes(error.code))
        throw notWritable(directory, error.code);
      throw error;
    }
  }

  private keep(chunk: Buffer): void {
    const held = this.held;
    if (held === undefined) writeAll(this.files, this.temporary, chunk);
    else held.add(chunk);
  }
}

function notWritable(directory: string, code: string): Refusal {
  const fix =
    "render to a writable directory with --out DIR, such as a volume, a tmpfs or an emptyDir";
  return new Refusal(
    "output",
    `cannot write in ${orDot(directory)}: ${describeCode(code)}; ${fix}`,
  );
}
