/** Programs that run another: a shell with `-c`, and wrappers such as `nice` or `wait-for --`. */
import { nameOf } from "../base/paths.js";
import { parseDigits } from "../base/text.js";
import { commandsOfScript, findScript, isShell } from "../formats/shell.js";

const WRAPPERS =
  " env nice ionice chrt taskset numactl nohup setsid stdbuf unbuffer time timeout flock chroot" +
  " unshare nsenter prlimit setpriv chpst sudo doas su runuser gosu su-exec setuidgid s6-setuidgid" +
  " tini tini-static dumb-init catatonit docker-init busybox eatmydata faketime xvfb-run" +
  " strace ltrace valgrind dockerize envdir with-contenv ";
/** Their first operand is a user, who often has the name of the app. */
const USER_FIRST = " su runuser gosu su-exec setuidgid s6-setuidgid ";
const USER_OPTIONS = " -u -g -G -U --user --group --groups --reuid --regid --userspec ";
const DEEPEST = 8;

export type WordTest = (word: string) => boolean;

/**
 * The commands that `words` stands for: itself, and if it is Docker's shell form, in which
 * `CMD db --flag` arrives as `/bin/sh -c 'db --flag'`, those in its script.
 */
export function commandsBehind(words: string[], depth: number): string[][] {
  const shell = words.length > 1 && nameOf(words[0]!) === "busybox" ? 1 : 0;
  const script = words.length > 0 && isShell(words[shell]!) ? findScript(words, shell) : -1;
  const commands = [words];
  if (script < 0) return commands;
  return commands.concat(commandsIn(words[script]!, words.slice(script + 1), depth));
}

/** `parameters` are the script's `$0`, `$1` and so on. */
function commandsIn(script: string, parameters: string[], depth: number): string[][] {
  if (depth === DEEPEST) return [];
  let commands: string[][] = [];
  for (const written of commandsOfScript(script)) {
    const words = withoutBuiltins(written.flatMap((word) => substitute(word!, parameters)));
    if (words.length === 0) continue;
    const isEval = words[0]! === "eval";
    commands = commands.concat(
      isEval
        ? commandsIn(words.slice(1).join(" "), parameters, depth + 1)
        : commandsBehind(words, depth + 1),
    );
  }
  return commands;
}

function substitute(word: string, parameters: string[]): string[] {
  if (word === "$@" || word === "${@}" || word === "$*") return parameters.slice(1);
  const index = word.startsWith("$") ? parseDigits(word.slice(1), 10) : -1;
  return [index >= 0 && index < parameters.length ? parameters[index]! : word];
}

/** Drops `exec`, `command` and `time` with their options, and `env` with its assignments. */
function withoutBuiltins(words: string[]): string[] {
  let first = 0;
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    const isOption = i > 0 && word.startsWith("-");
    // `command -v` only asks, and with options `env` is a wrapper like any other.
    if (isOption && (words[first]! === "env" || word.toLowerCase() === "-v"))
      return words.slice(first);
    if (" exec command time env ".includes(` ${word} `)) first = i;
    else if (word === "-a") i++;
    else if (!isOption && !word.includes("=")) return words.slice(i);
  }
  return [];
}

/**
 * Which word is the one that a wrapper or a `--` leads to, and passes `isWanted`, or -1. It may be
 * a script that holds such a word. Wrappers' options differ too much to be sure, so this is a guess.
 */
export function findWrapped(words: string[], isWanted: WordTest, isProgram: WordTest): number {
  let mayBeProgram = true;
  let awaitsUser = false;
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    if (word === "--") {
      mayBeProgram = true;
    } else if (!mayBeProgram) {
      continue;
    } else if (USER_OPTIONS.includes(` ${word} `)) {
      awaitsUser = false;
      i++;
    } else if (i > 0 && words[i - 1]! === "-c") {
      // As in `su app -c db`. Any other value of `-c` is a script that runs nothing wanted.
      if (leadsTo(commandsIn(word, [], 0), isWanted, isProgram)) return i;
    } else if (word.startsWith("-") || word.includes("=")) {
      continue;
    } else if (awaitsUser) {
      awaitsUser = false;
    } else if (isWanted(word)) {
      return i;
    } else if (WRAPPERS.includes(` ${nameOf(word)} `)) {
      awaitsUser = USER_FIRST.includes(` ${nameOf(word)} `);
    } else if (i === 0 || isProgram(word)) {
      if (i > 0 && leadsTo(scriptCommands(words.slice(i)), isWanted, isProgram)) return i;
      mayBeProgram = false;
    }
  }
  return -1;
}

/** Without the parameters, through which a script could lead back to itself. */
function scriptCommands(words: string[]): string[][] {
  const script = isShell(words[0]!) ? findScript(words, 0) : -1;
  return script < 0 ? [] : commandsIn(words[script]!, [], 0);
}

function leadsTo(commands: string[][], isWanted: WordTest, isProgram: WordTest): boolean {
  return commands.some((words) => findWrapped(words!, isWanted, isProgram) >= 0);
}
