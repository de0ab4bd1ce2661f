/** Runs each `console` block of the manual. A page's blocks share one directory, in order. */
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PATH, ROOT, sandbox } from "../support/run.js";

const PAGES = ["README.md", ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)]
  .map((page) => [
    page,
    [...readFileSync(`${ROOT}/${page}`, "utf8").matchAll(/^```console\n(.*?)^```/gms)],
  ])
  .filter(([, blocks]) => blocks.length > 0);

test.for(PAGES)("%s", ([page, blocks]) => {
  const box = sandbox({ ".bin/tmplexec": '#!/bin/sh\nexec $T "$@"\n' });
  chmodSync(`${box.dir}/.bin/tmplexec`, 0o755);
  if (page === "README.md") box.sh(`cp -r ${ROOT}/examples/quickstart/* .`);
  for (const [, block] of blocks) {
    const lines = block.split(/(?<=\n)/);
    const isCommand = (line) => /^[$>]( |\n)/.test(line);
    const script = lines
      .filter(isCommand)
      .map((line) => line.slice(2) || "\n")
      .join("");
    const { stdout } = box.sh(`exec 2>&1\n${script}`, { PATH: `${box.dir}/.bin:${PATH}` });
    expect(stdout, script).toBe(lines.filter((line) => !isCommand(line)).join(""));
  }
});
