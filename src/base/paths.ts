/** Paths as the user wrote them, where "" is the current directory. Nothing here reads the disk. */

export function joinPath(directory: string, name: string): string {
  if (directory === "" || name.startsWith("/")) return name;
  if (name === "") return directory;
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

export function parentOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "" : slash === 0 ? "/" : path.slice(0, slash);
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function orDot(directory: string): string {
  return directory === "" ? "." : directory;
}

/** Appends one component to a path that has no links in it, so that `..` can simply go up. */
export function stepInto(directory: string, name: string): string {
  if (name === "" || name === ".") return directory;
  if (name !== ".." || directory === "" || nameOf(directory) === "..") {
    return joinPath(directory, name);
  }
  return parentOf(directory);
}

/** Whether `path` is below `directory`. Both are absolute, with no links. */
export function isBelow(path: string, directory: string): boolean {
  return path.startsWith(directory === "/" ? "/" : `${directory}/`);
}
