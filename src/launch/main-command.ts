/** `--main`: tells the image's own program, which needs the whole job, from any other command. */
import { nameOf } from "../base/paths.js";
import { containsAny, toBytes } from "../base/text.js";
import { Pattern } from "../template/values/pattern.js";
import { commandsBehind, findWrapped, type WordTest } from "./wrappers.js";

export const NO_ENTRY = -1;

/** `[NAME=]CMD` */
export interface WrittenMain {
  /** "" if there is no `NAME=`. */
  readonly name: string;
  readonly cmd: string;
}

export interface MainEntry {
  /** "" if there is no `NAME=`. */
  readonly name: string;
  /** The first word of CMD. */
  readonly program: string;
}

export interface CommandChoice {
  /** If not, `args` is to be exec'd at once. */
  readonly isFullJob: boolean;
  /** The entry whose CMD goes in front of `args`, or `NO_ENTRY`. */
  readonly entry: number;
  readonly args: string[];
}

/** An `=` in an argument, a path, quotes or a placeholder ends no NAME. */
export function splitMain(text: string): WrittenMain {
  const equals = text.indexOf("=");
  const name = text.slice(0, Math.max(equals, 0));
  if (name === "" || containsAny(name, " \t\r\n/$\"'")) return { name: "", cmd: text };
  return { name, cmd: text.slice(equals + 1) };
}

export function chooseCommand(
  entries: MainEntry[],
  given: string[],
  isProgram: WordTest,
): CommandChoice {
  if (entries.length === 0) return { isFullJob: true, entry: NO_ENTRY, args: given };
  if (given.length === 0 || given[0]!.startsWith("-")) {
    return { isFullJob: true, entry: 0, args: given };
  }
  const entry = findEntry(entries, given[0]!);
  if (entry !== NO_ENTRY) {
    if (entries[entry]!.name === "") return { isFullJob: true, entry: NO_ENTRY, args: given };
    return { isFullJob: true, entry, args: given.slice(1) };
  }
  if (commandsBehind(given, 0).some((words) => findEntry(entries, words![0]!) !== NO_ENTRY)) {
    return { isFullJob: true, entry: NO_ENTRY, args: given };
  }
  if (isProgram(given[0]!)) return { isFullJob: false, entry: NO_ENTRY, args: given };
  return { isFullJob: true, entry: 0, args: given };
}

/** For a command that skips the job: the warning if it seems to run a NAME all the same, or "". */
export function warningOfWrapper(
  entries: MainEntry[],
  given: string[],
  isProgram: WordTest,
): string {
  const isName = (word: string): boolean => findEntry(entries, word) !== NO_ENTRY;
  for (const words of commandsBehind(given, 0)) {
    if (findWrapped(words, isName, isProgram) < 0) continue;
    const wrapper = nameOf(words[0]!);
    return (
      `${wrapper} is not named by --main, so the program behind it starts with nothing rendered ` +
      `and no change of user; for the whole job, add --main ${wrapper} after the last --main`
    );
  }
  return "";
}

/** Where the program that was given by the path `given` is among an entry's words, or -1. */
export function placeOfGivenPath(cmd: string[], given: string): number {
  if (!given.includes("/")) return -1;
  const isSame = (word: string): boolean => nameOf(word) === nameOf(given);
  const index = findWrapped(cmd, isSame, () => false);
  return index >= 0 && isSame(cmd[index]!) ? index : -1;
}

/** The very name comes before a pattern that matches it, wherever they stand. */
function findEntry(entries: MainEntry[], word: string): number {
  const wanted = nameOf(word);
  if (wanted === "") return NO_ENTRY;
  const names = entries.map(({ name, program }) => (name === "" ? nameOf(program) : name));
  const exact = names.indexOf(wanted);
  if (exact >= 0) return exact;
  return names.findIndex((name) => new Pattern(toBytes(name!)).matches(toBytes(wanted)));
}
