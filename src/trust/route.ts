/** The one walk along a path and its links. Each rule in this folder is a `Step` of it. */
import { stepInto } from "../base/paths.js";
import { SystemError } from "../host/errors.js";

/** The kernel's limit. */
const MOST_LINKS = 40;

/**
 * Looks at one name in `directory`. It returns the target if that is a link to follow, or else "".
 * The name may be `.` or `..`, and is `/` where the walk starts again from the root directory.
 */
export type Step = (directory: string, name: string, isLast: boolean) => string;

/** Returns where `path` leads from the directory `start`, with no link left in it. */
export function followPath(path: string, start: string, step: Step): string {
  const pending: string[] = [];
  pushNames(pending, path);
  let reached = start;
  let links = 0;
  while (pending.length > 0) {
    const name = pending.pop()!;
    const target = step(reached, name, pending.length === 0);
    if (target === "") reached = stepInto(reached, name);
    else if (++links > MOST_LINKS) throw new SystemError("ELOOP");
    else pushNames(pending, target);
  }
  return reached;
}

/** The first name goes on top. A final slash asks for a directory, as a final `/.` does. */
function pushNames(pending: string[], path: string): void {
  if (path.endsWith("/")) pending.push(".");
  for (const name of path.split("/").reverse()) if (name !== "") pending.push(name);
  if (path.startsWith("/")) pending.push("/");
}
