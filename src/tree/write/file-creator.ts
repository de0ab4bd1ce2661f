import { orDot } from "../../base/paths.js";
import type { FileInfo, FileSystem } from "../../host/file-system.js";
import { KEEP_MODE } from "../settings.js";
import { type Permissions, PLAIN_BITS, SETGID, UNCHANGED_ID } from "./permissions.js";

export interface CreatedFile {
  readonly path: string;
  readonly fd: number;
  /** What it is to have, now that its directory is known. */
  readonly wanted: Permissions;
  /** What it has, or undefined if that is already right. */
  readonly born: FileInfo | undefined;
}

/** Creates the files of one directory. At no moment is one more readable than it is meant to be. */
export class FileCreator {
  readonly directory: string;
  private readonly files: FileSystem;
  /** The owner that a new file gets here, once seen. */
  private uid = UNCHANGED_ID;
  private gid = UNCHANGED_ID;
  /** A mode that the umask has been seen to leave alone, which saves two calls a file. */
  private provenMode = KEEP_MODE;
  private directoryMode = KEEP_MODE;

  constructor(files: FileSystem, directory: string) {
    this.files = files;
    this.directory = directory;
  }

  create(path: string, permissions: Permissions): CreatedFile {
    const { files } = this;
    const { mode, model } = permissions;
    const isGroupLikeOthers = ((mode >> 3) & 7) === (mode & 7);
    const isOpen = model === "" && (isGroupLikeOthers || this.hasOwner(permissions));
    const asked = mode === KEEP_MODE ? 0o666 : isOpen ? mode & PLAIN_BITS : 0o600;
    const fd = files.create(path, asked);
    if (model === "" && mode === this.provenMode && this.hasOwner(permissions))
      return { path, fd, wanted: permissions, born: undefined };
    const born = files.fstat(fd);
    this.uid = born.uid;
    this.gid = born.gid;
    if (isOpen && born.mode === mode) this.provenMode = mode;
    const yields = permissions.yieldsGroup && permissions.gid !== born.gid && this.isSetgid();
    return { path, fd, wanted: yields ? { ...permissions, gid: born.gid } : permissions, born };
  }

  private hasOwner({ uid, gid }: Permissions): boolean {
    return uid === UNCHANGED_ID || (uid === this.uid && gid === this.gid);
  }

  private isSetgid(): boolean {
    if (this.directoryMode === KEEP_MODE)
      this.directoryMode = this.files.stat(orDot(this.directory))?.mode ?? 0;
    return (this.directoryMode & SETGID) !== 0;
  }
}
