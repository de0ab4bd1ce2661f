/**
 * Kubernetes updates a ConfigMap or Secret volume by writing a new `..DATE` directory, pointing the
 * `..data` link at it, mending the links beside that, and removing the old directory.
 */
import { isBelow, joinPath } from "../base/paths.js";
import { failureOf } from "../host/errors.js";
import { CLOSED, type FileKind, type FileSystem } from "../host/file-system.js";

const CURRENT_VERSION = "..data";
/** A path that is resolved while its old version is removed is not found. */
const RESOLVE_TRIES = 3;

/** Keeps one reading of the inputs to the first version that it sees of each volume. */
export class Volumes {
  private readonly files: FileSystem;
  /** The directory of that version, by the volume's real path. */
  private readonly versions = new Map<string, string>();
  private lastTopListed = "";
  private lacksLinks = false;
  private hasSpareLinks = false;

  constructor(files: FileSystem) {
    this.files = files;
  }

  view(): FileSystem {
    return {
      ...this.files,
      openToRead: (path) => this.open(path),
      list: (path, visit) => this.list(path, visit),
    };
  }

  /** Whether a volume has moved on, or was caught in the middle of an update. */
  isStale(): boolean {
    for (const [volume, version] of this.versions) {
      if (this.currentVersion(volume) !== version) return true;
    }
    return this.lacksLinks;
  }

  /** Whether an update may be why a file could not be read. */
  mayExplainFailure(): boolean {
    return this.hasSpareLinks || this.isStale();
  }

  /** Every path into a volume has a link in it, so other files cost nothing. */
  private open(path: string): number {
    const fd = this.files.openIfLinkless(path);
    return fd === CLOSED ? this.files.openToRead(this.pin(path)) : fd;
  }

  private list(path: string, visit: (name: string, kind: FileKind) => void): void {
    let isVolume = false;
    let visible = 0;
    this.files.list(this.mayBeInVolume(path) ? this.pin(path) : path, (name, kind) => {
      if (name.startsWith("..")) isVolume = isVolume || name === CURRENT_VERSION;
      else visible++;
      visit(name, kind);
    });
    if (isVolume) this.compareLinks(path, visible);
  }

  /** A walk learns of a volume below its top when it lists that. */
  private mayBeInVolume(directory: string): boolean {
    if (this.versions.size > 0) return true;
    if (this.lastTopListed !== "" && isBelow(directory, this.lastTopListed)) return false;
    this.lastTopListed = directory;
    const fd = this.files.openIfLinkless(directory);
    if (fd !== CLOSED) this.files.close(fd);
    return fd === CLOSED;
  }

  private compareLinks(volume: string, links: number): void {
    let keys = 0;
    failureOf(() =>
      this.files.list(this.pin(joinPath(volume, CURRENT_VERSION)), () => {
        keys++;
      }),
    );
    this.lacksLinks = this.lacksLinks || links < keys;
    this.hasSpareLinks = this.hasSpareLinks || links > keys;
  }

  /** The same file in the version that is being read, if it is in a volume. */
  private pin(path: string): string {
    const real = this.resolve(path);
    const slash = real.indexOf("/..");
    if (slash < 0) return path;
    const volume = real.slice(0, slash + 1);
    const found = real.slice(slash + 1).split("/")[0]!;
    if (!this.versions.has(volume) && this.currentVersion(volume) === "") return path;
    const version = this.versions.get(volume) ?? found;
    this.versions.set(volume, version);
    return volume + version + real.slice(volume.length + found.length);
  }

  private resolve(path: string): string {
    let real = "";
    for (let tries = 0; tries < RESOLVE_TRIES && real === ""; tries++) {
      failureOf(() => {
        real = this.files.realPath(path);
      });
    }
    return real;
  }

  private currentVersion(volume: string): string {
    let version = "";
    failureOf(() => {
      version = this.files.readLink(volume + CURRENT_VERSION);
    });
    return version;
  }
}
