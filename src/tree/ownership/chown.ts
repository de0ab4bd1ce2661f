/** `--chown`. */
import { isBelow } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../diagnostics/report.js";
import { describeCode, failureOf, SystemError } from "../../host/errors.js";
import { type FileSystem, type Ids, type Pins, WORKING_DIRECTORY } from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import { withDescriptor } from "../../host/io.js";
import { LinkResolver } from "../disk/links.js";
import { walkPinned } from "../disk/pinned-walk.js";
import { PathLabels } from "../labels.js";

/** Reports what is wrong with a path to be given away, and changes nothing. */
export function checkChownPath(host: Host, path: string, label: string, report: Report): void {
  report.attempt(label, "reach the directory", () => {
    resolveChownPath(host, path, label);
  });
}

/** Makes the directory if it is missing and, as root, gives it and all below it to `owner`. */
export function chownTree(
  host: Host,
  path: string,
  label: string,
  owner: Ids,
  report: Report,
): void {
  const { files } = host;
  const pins = files.pins();
  report.attempt(label, "reach the directory", () => {
    const resolved = resolveChownPath(host, path, label);
    const change = new OwnerChange(files, pins, owner);
    const failure = failureOf(() =>
      withParent(files, pins, resolved, (parent, name) => {
        if (host.process.uid() === 0) change.apply(parent, name);
      }),
    );
    if (failure !== "" && !isRefusedByFileSystem(failure)) throw new SystemError(failure);
    const problem =
      failure === "" ? change.problem() : `cannot make or enter it: ${describeCode(failure)}`;
    if (problem !== "") report.warn(label, "user", problem);
  });
}

/**
 * Whether whoever owns `chownPath` could decide what `path` is: it is that place or below it, or
 * a link on its way is. What cannot be examined is not.
 */
export function isWithin(host: Host, path: string, chownPath: string): boolean {
  const links = new LinkResolver(host.files, 0, new PathLabels());
  let isInside = false;
  failureOf(() => {
    const start = links.absolute("");
    const top = links.follow(chownPath, start, () => {});
    // Step by step, since `top/a/../../b` is elsewhere once `a` has become a link.
    let reached = path.startsWith("/") ? "/" : start;
    for (const name of path.split("/")) {
      if (name === ".." && isBelow(reached, top)) isInside = true;
      reached = links.follow(name, reached, (link) => {
        if (isBelow(link, top)) isInside = true;
      });
    }
    if (reached === top || isBelow(reached, top)) isInside = true;
  });
  return isInside;
}

function resolveChownPath(host: Host, path: string, label: string): string {
  const { files } = host;
  const pins = files.pins();
  if (host.process.uid() === 0 && !pins.areFirm)
    throw new Refusal("user", "--chown needs /proc in this build; mount it, or use the native one");
  const labels = new PathLabels();
  labels.add(path, label);
  const resolved = new LinkResolver(files, host.process.uid(), labels).resolve(path);
  // By identity, which also knows the root directory where it is mounted a second time.
  if (identityOf(files, pins, resolved === "" ? "." : resolved) === identityOf(files, pins, "/"))
    throw new Refusal("usage", "--chown will not give away /; name the app's own directories");
  return resolved;
}

function identityOf(files: FileSystem, pins: Pins, path: string): string {
  let identity = "";
  failureOf(() =>
    withDescriptor(files, pins.pin(WORKING_DIRECTORY, path), (pin) => {
      identity = pins.identity(pin);
    }),
  );
  return identity;
}

/** Goes down a resolved path name by name, making what is missing. A link that has come since stops it. */
function withParent(
  files: FileSystem,
  pins: Pins,
  resolved: string,
  use: (parent: number, name: string) => void,
): void {
  const names = resolved.split("/").filter((name) => name !== "");
  if (names.length === 0) names.push(".");
  let parent = pins.pin(WORKING_DIRECTORY, resolved.startsWith("/") ? "/" : ".");
  try {
    for (let i = 0; i < names.length; i++) {
      const name = names[i]!;
      const failure = failureOf(() => pins.makeDirectory(parent, name));
      if (failure !== "" && failureOf(() => files.close(pins.pin(parent, name))) !== "")
        throw new SystemError(failure);
      if (i === names.length - 1) break;
      const next = pins.pin(parent, name);
      files.close(parent);
      parent = next;
    }
    use(parent, names[names.length - 1]!);
  } finally {
    files.close(parent);
  }
}

function isRefusedByFileSystem(code: string): boolean {
  return code === "EROFS" || code === "EACCES" || code === "EPERM";
}

class OwnerChange {
  private readonly files: FileSystem;
  private readonly pins: Pins;
  private readonly owner: Ids;
  /** How many names have been seen of each file that has more. */
  private readonly namesSeen = new Map<string, number>();
  private failures = 0;
  private firstFailure = "";

  constructor(files: FileSystem, pins: Pins, owner: Ids) {
    this.files = files;
    this.pins = pins;
    this.owner = owner;
  }

  /** A directory is given away after its contents: a hardened root could not go in afterwards. */
  apply(parent: number, name: string): void {
    const { files, pins } = this;
    const failure = failureOf(() =>
      walkPinned(files, pins, parent, name, {
        ignored: this.owner,
        onEnter: () => {},
        onFile: (directory, entry) =>
          withDescriptor(files, pins.pin(directory, entry), (pin) => this.give(pin)),
        onDirectory: (_parent, _name, pin) => this.give(pin),
        onFailure: (code) => this.count(code),
      }),
    );
    if (failure !== "") this.count(failure);
  }

  /** What was left undone, or "". */
  problem(): string {
    const problems: string[] = [];
    if (this.failures > 0) {
      const hint =
        this.firstFailure === "EPERM"
          ? " (root needs CAP_CHOWN, and NFS may refuse even then)"
          : this.firstFailure === "EINVAL"
            ? " (the user namespace lacks that id)"
            : "";
      const cause = describeCode(this.firstFailure) + hint;
      problems.push(`cannot change the owner of ${countOf(this.failures)}: ${cause}`);
    }
    if (this.namesSeen.size > 0)
      problems.push(`left ${countOf(this.namesSeen.size)} with a hard link outside it unchanged`);
    return problems.join("; ");
  }

  private give(pin: number): void {
    const { kind, uid, gid, links } = this.files.fstat(pin);
    if (uid === this.owner.uid && gid === this.owner.gid) return;
    // A hard link leads out as a symbolic one does, unless all the file's names are in here.
    if (kind !== "directory" && links > 1) {
      const identity = this.pins.identity(pin);
      const seen = (this.namesSeen.get(identity) ?? 0) + 1;
      this.namesSeen.set(identity, seen);
      if (seen < links) return;
      this.namesSeen.delete(identity);
    }
    this.pins.chown(pin, this.owner.uid, this.owner.gid);
  }

  private count(code: string): void {
    if (this.failures === 0) this.firstFailure = code;
    this.failures++;
  }
}

function countOf(files: number): string {
  return files === 1 ? "1 file" : `${files} files`;
}
