/** Docker's shell form: `CMD db --flag` arrives as `/bin/sh -c 'db --flag'`. */
import { nameOf } from "../base/paths.js";

const SHELLS = " sh ash bash dash ksh zsh ";
/** Words after which the program is still to come. */
const PREFIXES = " exec command env if then else elif while until do { ! ";

/** The program of each command in the script, or none if `args` is not a shell with `-c`. */
export function programsOfShellForm(args: string[]): string[] {
  if (!SHELLS.includes(` ${nameOf(args[0]!)} `)) return [];
  let takesScript = false;
  for (let i = 1; i < args.length; i++) {
    const word = args[i]!;
    if (word.startsWith("--")) continue;
    if (!word.startsWith("-")) return takesScript ? programsOf(word) : [];
    if (word.includes("c")) takesScript = true;
    // As in `-o pipefail`.
    if (word.includes("o")) i++;
  }
  return [];
}

/** It knows quotes and what ends a command, which is enough for the one line of a Dockerfile. */
function programsOf(script: string): string[] {
  const programs: string[] = [];
  let expectsProgram = true;
  let word = "";
  let quote = "";
  for (let i = 0; i <= script.length; i++) {
    const character = i < script.length ? script.charAt(i) : "\n";
    if (character === "\\" && quote !== "'") {
      i++;
      if (i < script.length && script.charAt(i) !== "\n") word += script.charAt(i);
    } else if (quote !== "") {
      if (character === quote) quote = "";
      else word += character;
    } else if (character === '"' || character === "'") {
      quote = character;
    } else if (!" \t\n;&|()<>".includes(character)) {
      word += character;
    } else {
      if (expectsProgram && word !== "" && !word.includes("=") && !PREFIXES.includes(` ${word} `)) {
        programs.push(word);
        expectsProgram = false;
      }
      if ("\n;&|(".includes(character)) expectsProgram = true;
      word = "";
    }
  }
  return programs;
}
