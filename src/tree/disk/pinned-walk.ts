/** A walk for work that is done as root among names that someone else may be changing. */
import { failureOf, SystemError } from "../../host/errors.js";
import { CLOSED, type FileSystem, type Ids, type Pins } from "../../host/file-system.js";

/** Directories further up than this are let go, so that no depth runs out of descriptors. */
const MOST_PINS = 32;

export interface WalkActions {
  /** What has these ids and is no directory is passed over. */
  readonly ignored: Ids | undefined;
  /** Comes before the directory is listed. */
  readonly onEnter: (pin: number) => void;
  /** For anything that was listed as no directory. */
  readonly onFile: (directory: number, name: string) => void;
  /** Comes after all that is in the directory. */
  readonly onDirectory: (parent: number, name: string, pin: number) => void;
  /** A call failed, in the walk or in an action. The walk goes on. */
  readonly onFailure: (code: string) => void;
}

interface Level {
  readonly name: string;
  pin: number;
  /** Set when the pin is let go, to know the directory again. */
  identity: string;
  readonly unvisited: string[];
}

/** Visits `name` in the pinned `parent`, and all below it. It follows no link. */
export function walkPinned(
  files: FileSystem,
  pins: Pins,
  parent: number,
  name: string,
  actions: WalkActions,
): void {
  const levels: Level[] = [];
  const attempt = (action: () => void): void => {
    const failure = failureOf(action);
    if (failure !== "" && failure !== "ENOENT") actions.onFailure(failure);
  };
  const enter = (directory: number, entry: string): void => {
    const pin = pins.pin(directory, entry);
    if (files.fstat(pin).kind !== "directory") {
      files.close(pin);
      actions.onFile(directory, entry);
      return;
    }
    const level: Level = { name: entry, pin, identity: "", unvisited: [] };
    levels.push(level);
    if (levels.length > MOST_PINS) letGo(files, pins, levels[levels.length - 1 - MOST_PINS]!);
    actions.onEnter(pin);
    pins.list(pin, actions.ignored, (child, kind) => {
      if (kind === "directory") level.unvisited.push(child);
      else attempt(() => actions.onFile(pin, child));
    });
  };
  try {
    attempt(() => enter(parent, name));
    while (levels.length > 0) {
      const level = levels[levels.length - 1]!;
      if (level.unvisited.length > 0) {
        attempt(() => enter(level.pin, level.unvisited.pop()!));
        continue;
      }
      const depth = levels.length;
      // One level ahead, since only a directory that we have gone through is sure to let us out.
      if (depth > 2) regain(pins, levels[depth - 3]!, levels[depth - 2]!);
      const above = depth > 1 ? levels[depth - 2]!.pin : parent;
      attempt(() => actions.onDirectory(above, level.name, level.pin));
      levels.pop();
      files.close(level.pin);
    }
  } finally {
    for (const { pin } of levels) if (pin !== CLOSED) files.close(pin);
  }
}

function letGo(files: FileSystem, pins: Pins, level: Level): void {
  if (level.pin === CLOSED) return;
  level.identity = pins.identity(level.pin);
  files.close(level.pin);
  level.pin = CLOSED;
}

/** If `child` has been moved meanwhile, its `..` is outside the tree, and the walk must end. */
function regain(pins: Pins, level: Level, child: Level): void {
  if (level.pin !== CLOSED) return;
  level.pin = pins.pin(child.pin, "..");
  if (pins.identity(level.pin) !== level.identity) throw new SystemError("EBUSY");
}
