// Usage: edit.js C-FILE [SED-SCRIPT]
// Prints the file as edited. sed passes over a command that matches nothing, so each command is run
// alone, and one that changes nothing is an error.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** A command starts in the first column. Its continued or indented lines and closing brace follow. */
function commandsOf(script) {
  const commands = [];
  let isContinued = false;
  script.split("\n").forEach((text, index) => {
    if (!isContinued && /^\s*(#|$)/.test(text)) return;
    if (isContinued || /^[\s}]/.test(text)) commands.at(-1).text += `\n${text}`;
    else commands.push({ text, line: index + 1 });
    isContinued = text.endsWith("\\");
  });
  return commands;
}

const [file, script] = process.argv.slice(2);
let source = readFileSync(file);
for (const { text, line } of script ? commandsOf(readFileSync(script, "utf8")) : []) {
  const edited = execFileSync("sed", ["-E", "-e", text], {
    input: source,
    env: { ...process.env, LC_ALL: "C" },
    maxBuffer: Infinity,
  });
  if (edited.equals(source)) {
    console.error(`${script}:${line}: this edit changes nothing in ${file}`);
    process.exitCode = 1;
  }
  source = edited;
}
if (!process.exitCode) process.stdout.write(source);
