/**
 * Globs and `--exclude`, by fast-glob. It sees the disk only through the walker, so that both
 * treat links, loops and `..data` alike. What is handed to it is `any`, which is how the native
 * build makes an object in the embedded JavaScript engine.
 */
/* eslint-disable @typescript-eslint/no-explicit-any */
import { joinPath, nameOf, parentOf } from "../../base/paths.js";
import { fromUnicode, hex, parseDigits, toBytes, toUnicode } from "../../base/text.js";
import { isUtf8 } from "../../base/utf8.js";
import { type FilesVisitor, type Walker } from "./walk.js";

/** Where fast-glob believes the walker's root to be. */
const ROOT = "/source";

/** Visits the files that match `pattern` and none of `excludes`, in the order of their paths. */
export async function matchFiles(
  walker: Walker,
  pattern: string,
  excludes: string[],
  visit: FilesVisitor,
): Promise<void> {
  const fastGlob = await import("fast-glob");
  const view = new View(walker);
  const fs: any = {
    readdirSync: (path: string): any => view.readDirectory(path),
    lstatSync: (path: string): any => view.describe(path),
  };
  const ignore = excludes.map((exclude) => toUnicode(exclude!));
  const options = { cwd: ROOT, dot: true, followSymbolicLinks: false, ignore, fs };
  const matches: string[] = fastGlob.default.sync(toUnicode(pattern), options);
  let directory = "";
  let names: string[] = [];
  for (const path of matches.map((match) => view.toPath(match!)).sort()) {
    if (parentOf(path) !== directory) {
      visit(directory, names);
      directory = parentOf(path);
      names = [];
    }
    names.push(nameOf(path));
  }
  visit(directory, names);
}

/** The walker's tree as Node's `fs` would show it: in Unicode, and with no links. */
class View {
  private readonly walker: Walker;
  private readonly listings = new Map<string, string[]>();
  /** Every path that a listing has shown. That of a directory ends in `/`. */
  private readonly listed = new Set<string>();

  constructor(walker: Walker) {
    this.walker = walker;
  }

  readDirectory(path: string): any {
    const entries: any = [];
    const directory = this.toPath(path.slice(ROOT.length + 1));
    for (const name of this.namesIn(directory)) {
      const isDirectory = name.endsWith("/");
      entries.push(
        entry(toVisibleName(isDirectory ? name.slice(0, -1) : name), !isDirectory, isDirectory),
      );
    }
    return entries;
  }

  describe(path: string): any {
    const relative = this.toPath(path.slice(ROOT.length + 1));
    return entry("", this.isListed(relative, ""), false);
  }

  toPath(visible: string): string {
    let path = "";
    for (const name of visible.split("/"))
      path = joinPath(path, name === "." ? "" : fromVisibleName(name));
    return path;
  }

  private isListed(path: string, ending: string): boolean {
    this.namesIn(parentOf(path));
    return this.listed.has(path + ending);
  }

  /** A directory that its parent does not list is absent, or is not to be entered. */
  private namesIn(directory: string): string[] {
    const known = this.listings.get(directory);
    if (known !== undefined) return known;
    const names =
      directory === "" || this.isListed(directory, "/") ? this.walker.list(directory) : [];
    for (const name of names) this.listed.add(joinPath(directory, name));
    this.listings.set(directory, names);
    return names;
  }
}

function entry(name: string, isFile: boolean, isDirectory: boolean): any {
  const no = (): boolean => false;
  const described: any = {
    name,
    isFile: () => isFile,
    isDirectory: () => isDirectory,
    isSymbolicLink: no,
    isBlockDevice: no,
    isCharacterDevice: no,
    isFIFO: no,
    isSocket: no,
  };
  return described;
}

/** In a name that is not UTF-8, each high byte is spelled after a NUL, which no real name holds. */
function toVisibleName(name: string): string {
  if (isUtf8(toBytes(name))) return toUnicode(name);
  let visible = "";
  for (let i = 0; i < name.length; i++) {
    visible += name.charCodeAt(i) < 0x80 ? name.charAt(i) : `\0${hex(name.charCodeAt(i), 2)}`;
  }
  return visible;
}

function fromVisibleName(visible: string): string {
  const parts = visible.split("\0");
  let name = fromUnicode(parts[0]!);
  for (const part of parts.slice(1))
    name += String.fromCharCode(parseDigits(part.slice(0, 2), 16)) + part.slice(2);
  return name;
}
