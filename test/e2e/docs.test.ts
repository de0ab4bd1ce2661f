/**
 * Runs each `console` block of the manual, and compares each command's output and status. A command
 * must fail if the manual shows an error for it, and succeed otherwise. To show another status, end
 * the command with `; echo $?`. A page's blocks share one directory, in order.
 */
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PATH, ROOT, sandbox } from "../support/run.js";

const PAGES = ["README.md", ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)]
  .map((page) => [
    page,
    [...readFileSync(`${ROOT}/${page}`, "utf8").matchAll(/^```console\n(.*?)^```/gms)],
  ])
  .filter(([, blocks]) => blocks.length > 0);

/** `$ ` starts a command, and `> ` continues it until its output starts. */
function commandsOf(block) {
  return block.split(/^(?=\$ )/m).map((part) => {
    const [typed] = part.match(/^\$ .*\n(>( .*)?\n)*/);
    const command = typed.replace(/^[$>] ?/gm, "");
    const output = part.slice(typed.length);
    const showsError = /(^|: )error: |"severity":"error"/m.test(output);
    return { command, output, fails: showsError && !command.endsWith("echo $?\n") };
  });
}

test.for(PAGES)("%s", ([page, blocks]) => {
  const box = sandbox({ ".bin/tmplexec": '#!/bin/sh\nexec $T "$@"\n' });
  chmodSync(`${box.dir}/.bin/tmplexec`, 0o755);
  if (page === "README.md") box.sh(`cp -r ${ROOT}/examples/quickstart/* .`);
  for (const [, block] of blocks) {
    const shown = commandsOf(block);
    // The status is printed between NULs, and kept for a later `echo $?`.
    const script = shown
      .map(({ command }) => `${command}status=$?; printf '\\0%s\\0' $status; (exit $status)\n`)
      .join("");
    const parts = box
      .sh(`exec 2>&1\n${script}`, { PATH: `${box.dir}/.bin:${PATH}` })
      .stdout.split("\0");
    const seen = shown.map(({ command }, i) => ({
      command,
      output: parts[2 * i],
      fails: parts[2 * i + 1] !== "0",
    }));
    expect(seen).toEqual(shown);
  }
});
