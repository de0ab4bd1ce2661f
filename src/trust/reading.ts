/**
 * Root reads through another user's link only what that user could read. A path with a link in it
 * is walked from pin to pin, so the file that is checked is the file that is opened.
 */
import { parentOf, stepInto } from "../base/paths.js";
import { SystemError } from "../host/errors.js";
import {
  CLOSED,
  type FileInfo,
  type FileSystem,
  MAY_EXECUTE,
  type Pins,
  type Visitor,
  WORKING_DIRECTORY,
} from "../host/file-system.js";
import type { Host } from "../host/host.js";
import { withDescriptor } from "../host/io.js";
import { couldAccess, MAY_READ, type Owner } from "./rights.js";
import { followPath } from "./route.js";

const NO_GROUP = -1;

/** A user's groups, or undefined if they are not known. */
export type FindUser = (uid: number) => Owner | undefined;

/** A link that is not root's. */
interface ForeignLink {
  readonly path: string;
  readonly owner: Owner;
}

/**
 * The same host, with the rule in each call that shows a file's content, a directory's names or
 * that a path exists. `stat` is left as it is: it only decides what is opened next.
 */
export function guardReading(host: Host, findUser: FindUser): Host {
  if (host.process.uid() !== 0) return host;
  const guard = new Guard(host, findUser);
  const files: FileSystem = {
    ...host.files,
    openToRead: (path) => guard.open(path),
    list: (path, visit) => guard.list(path, visit),
    realPath: (path) => guard.realPath(path),
    probe: (path) => guard.probe(path),
  };
  return { ...host, files };
}

class Guard {
  private readonly host: Host;
  private readonly files: FileSystem;
  private readonly pins: Pins;
  private readonly findUser: FindUser;

  constructor(host: Host, findUser: FindUser) {
    this.host = host;
    this.files = host.files;
    this.pins = host.files.pins();
    this.findUser = findUser;
  }

  open(path: string): number {
    // Each start with --user reads two such files, and only the kernel's link is on their way.
    if (path.startsWith("/proc/self/") && parentOf(path) === "/proc/self")
      return this.files.openToRead(path);
    let fd = this.files.openIfLinkless(path);
    if (fd !== CLOSED) return fd;
    if (this.hasLeftRoot()) return this.files.openToRead(path);
    this.walk(path, "", (walk) => {
      fd = walk.open();
    });
    return fd;
  }

  list(path: string, visit: Visitor): void {
    const { files, pins } = this;
    const pin = pins.pinIfLinkless(path);
    if (pin !== CLOSED) return withDescriptor(files, pin, () => pins.list(pin, undefined, visit));
    if (this.hasLeftRoot()) return files.list(path, visit);
    this.walk(path, "", (walk) => {
      walk.demand(walk.pin, MAY_READ);
      pins.list(walk.pin, undefined, visit);
    });
  }

  /** The result has no link in it, and opening it is not checked again. So a file is checked here. */
  realPath(path: string): string {
    if (this.hasLeftRoot()) return this.files.realPath(path);
    const start = path.startsWith("/") ? "" : this.files.realPath(".");
    const pin = this.pins.pinIfLinkless(path);
    if (pin !== CLOSED) {
      this.files.close(pin);
      return followPath(path, start, () => "");
    }
    return this.walk(path, start, (walk) => {
      if (this.files.fstat(walk.pin).kind !== "directory") walk.demand(walk.pin, MAY_READ);
    });
  }

  probe(path: string): FileInfo | undefined {
    if (this.hasLeftRoot()) return this.files.stat(path);
    let info: FileInfo | undefined;
    try {
      this.walk(path, "", (walk) => {
        info = this.files.fstat(walk.pin);
      });
    } catch (error) {
      const code = error instanceof SystemError ? error.code : "";
      if (code !== "ENOENT" && code !== "ENOTDIR") throw error;
    }
    return info;
  }

  /** After the change of user, the kernel's own checks are enough. */
  private hasLeftRoot(): boolean {
    return this.host.process.uid() !== 0;
  }

  /** `start` is what the result calls the working directory. */
  private walk(path: string, start: string, use: (walk: PinnedWalk) => void): string {
    if (path === "") throw new SystemError("ENOENT");
    const walk = new PinnedWalk(this.files, this.pins, this.findUser);
    try {
      const reached = followPath(path, start, (directory, name) => walk.step(directory, name));
      use(walk);
      return reached;
    } finally {
      walk.close();
    }
  }
}

class PinnedWalk {
  /** The file that has been reached, which is `name` in `parent`. */
  pin = WORKING_DIRECTORY;
  private parent = WORKING_DIRECTORY;
  private name = "";
  /** Set if that file was reached by a link such as /proc/1/fd/0, whose target is no path. */
  private kernelLink = "";
  /** After /proc/1/root, a path starts with /proc but its links are ordinary ones. */
  private hasLeftProc = false;
  private readonly links: ForeignLink[] = [];
  private readonly files: FileSystem;
  private readonly pins: Pins;
  private readonly findUser: FindUser;

  constructor(files: FileSystem, pins: Pins, findUser: FindUser) {
    this.files = files;
    this.pins = pins;
    this.findUser = findUser;
  }

  step(directory: string, name: string): string {
    const { files, pins } = this;
    if (name === "/") this.hasLeftProc = false;
    else if (this.pin === WORKING_DIRECTORY) this.pin = pins.pin(WORKING_DIRECTORY, ".");
    else this.demand(this.pin, MAY_EXECUTE);
    const pin = pins.pin(this.pin, name);
    const info = files.fstat(pin);
    if (info.kind !== "link") return this.moveTo(pin, name, "");
    try {
      return this.pass(directory, name, pin, info);
    } finally {
      files.close(pin);
    }
  }

  /** Refuses unless the owner of each link so far has `access` to the file that `fd` holds. */
  demand(fd: number, access: number): void {
    if (this.links.length === 0) return;
    const info = this.files.fstat(fd);
    if (access === MAY_EXECUTE && info.kind !== "directory") throw new SystemError("ENOTDIR");
    for (const link of this.links) {
      if (!couldAccess(this.files, `/proc/self/fd/${fd}`, info, link.owner, access))
        throw refusalOf(link);
    }
  }

  /** It asks before, as opening a device may do something, and after, as the name may have moved. */
  open(): number {
    const { files, pins, kernelLink } = this;
    this.demand(this.pin, MAY_READ);
    const fd = kernelLink === "" ? pins.open(this.parent, this.name) : files.openToRead(kernelLink);
    try {
      this.demand(fd, MAY_READ);
      return fd;
    } catch (error) {
      files.close(fd);
      throw error;
    }
  }

  close(): void {
    this.release(this.pin);
    this.release(this.parent);
  }

  private pass(directory: string, name: string, link: number, { uid, gid }: FileInfo): string {
    const path = stepInto(directory, name);
    const isInProc = path.startsWith("/proc/") && !this.hasLeftProc;
    // What /proc shows depends on who asks, so its permission bits do not tell.
    if (isInProc && this.links.length > 0) throw refusalOf(this.links[0]!);
    // In a user namespace, the system's own links may seem to be nobody's.
    if (uid !== 0 && directory !== "/dev" && directory !== "/proc") {
      // A link has the group of whoever made it, unless root changed its owner alone.
      const maker: Owner = { uid, gid: gid === 0 ? NO_GROUP : gid };
      this.links.push({ path, owner: this.findUser(uid) ?? maker });
    }
    if (!isInProc || directory === "/proc") return this.pins.readLink(this.pin, name, link);
    this.hasLeftProc = true;
    return this.moveTo(this.pins.follow(this.pin, name), name, path);
  }

  private moveTo(pin: number, name: string, kernelLink: string): string {
    this.release(this.parent);
    this.parent = this.pin;
    this.pin = pin;
    this.name = name;
    this.kernelLink = kernelLink;
    return "";
  }

  private release(pin: number): void {
    if (pin !== WORKING_DIRECTORY) this.files.close(pin);
  }
}

function refusalOf({ path, owner }: ForeignLink): SystemError {
  const word = (link: string, operand: string): string =>
    `${link} belongs to uid ${owner.uid}, who could not read its target; ` +
    `remove the link or, if you made it, run chown -h root ${operand}`;
  return new SystemError(
    "EACCES",
    word("a link on its way", "LINK"),
    word(`the link ${path}`, path),
  );
}
