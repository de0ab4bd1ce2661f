/** `--chown`. */
import { nameOf, parentOf } from "../../base/paths.js";
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../diagnostics/report.js";
import { describeCode, failureOf, SystemError } from "../../host/errors.js";
import {
  CLOSED,
  type FileSystem,
  type Ids,
  type Pins,
  WORKING_DIRECTORY,
} from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import { withDescriptor } from "../../host/io.js";
import { descriptorNamedBy } from "../../trust/writing.js";
import { LinkResolver } from "../disk/links.js";
import { PathLabels } from "../labels.js";
import { OwnerChange } from "./owner-change.js";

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

function resolveChownPath(host: Host, path: string, label: string): string {
  const { files } = host;
  const pins = files.pins();
  if (host.process.uid() === 0 && !pins.areFirm)
    throw new Refusal("user", "--chown needs /proc in this build; mount it, or use the native one");
  const labels = new PathLabels();
  labels.add(path, label);
  const resolved = new LinkResolver(files, host.process.uid(), labels).resolve(path);
  if (descriptorNamedBy(resolved) !== CLOSED || isOpenPipe(resolved)) {
    const fix = "leave it out: --user gives the command the pipes of stdin, stdout and stderr";
    throw new Refusal("user", `--chown takes a file or a directory, not an open stream; ${fix}`);
  }
  // By identity, which also knows the root directory where it is mounted a second time.
  if (identityOf(files, pins, resolved === "" ? "." : resolved) === identityOf(files, pins, "/"))
    throw new Refusal("usage", "--chown will not give away /; name the app's own directories");
  return resolved;
}

/** What /dev/fd/1 resolves to, if it is a pipe or a socket. */
function isOpenPipe(resolved: string): boolean {
  return resolved.startsWith("/proc/") && nameOf(parentOf(resolved)) === "fd";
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
