import { SystemError } from "../../host/errors.js";
import type { Attributes, FileSystem, Ids, Pins } from "../../host/file-system.js";

/**
 * The same calls, but one that root is denied is made again as `user`. A hardened container's root
 * has no right to what it gave to the user at its last start, and could never change it again.
 */
export function retryAsUser(files: FileSystem, root: Ids, user: Ids): FileSystem {
  const retry = (action: () => void): void => {
    try {
      action();
      return;
    } catch (error) {
      const code = error instanceof SystemError ? error.code : "";
      if (code !== "EACCES" && code !== "EPERM") throw error;
    }
    files.actAs(user.uid, user.gid);
    try {
      action();
    } finally {
      files.actAs(root.uid, root.gid);
    }
  };
  return {
    ...files,
    stat: (path) => resultOf(retry, () => files.stat(path)),
    lstat: (path) => resultOf(retry, () => files.lstat(path)),
    list: (path, visit) => retry(() => files.list(path, visit)),
    openToRead: (path) => resultOf(retry, () => files.openToRead(path)),
    openToWrite: (path) => resultOf(retry, () => files.openToWrite(path)),
    create: (path, mode) => resultOf(retry, () => files.create(path, mode)),
    chmod: (fd, mode) => retry(() => files.chmod(fd, mode)),
    rename: (from, to) => retry(() => files.rename(from, to)),
    unlink: (path) => retry(() => files.unlink(path)),
    makeDirectory: (path) => retry(() => files.makeDirectory(path)),
    pins: () => retryingPins(files.pins(), retry),
    attributes: () => retryingAttributes(files.attributes(), retry),
  };
}

type Retry = (action: () => void) => void;

function resultOf<T>(retry: Retry, action: () => T): T {
  const results: { readonly value: T }[] = [];
  retry(() => {
    results.push({ value: action() });
  });
  return results[0]!.value;
}

function retryingPins(pins: Pins, retry: Retry): Pins {
  return {
    ...pins,
    pin: (directory, name) => resultOf(retry, () => pins.pin(directory, name)),
    remove: (directory, name, isDirectory) =>
      retry(() => pins.remove(directory, name, isDirectory)),
  };
}

function retryingAttributes(
  attributes: Attributes | undefined,
  retry: Retry,
): Attributes | undefined {
  if (attributes === undefined) return undefined;
  return {
    names: (path) => resultOf(retry, () => attributes.names(path)),
    read: (path, name) => resultOf(retry, () => attributes.read(path, name)),
    write: (fd, name, value) => retry(() => attributes.write(fd, name, value)),
    remove: (fd, name) => retry(() => attributes.remove(fd, name)),
  };
}
