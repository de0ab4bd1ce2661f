import { readFileSync, writeFileSync } from "node:fs";

const PAGE = "docs/performance.md";
const tables = [];

export const figure = (value) => value.toFixed(value < 10 ? 2 : 0);
export const ms = (value) => `${figure(value)} ms`;
export const megabytes = (value) => `${value.toFixed(1)} MB`;

function print(line) {
  console.log(line);
  tables.at(-1).push(line);
}

export const row = (...cells) => print(`| ${cells.join(" | ")} |`);

export function table(...titles) {
  console.log();
  tables.push([]);
  row(...titles);
  print(`|${"---|".repeat(titles.length)}`);
}

/** Puts each table that was printed in place of the page's table with the same titles. */
export function updatePage() {
  const paragraphs = readFileSync(PAGE, "utf8").trimEnd().split("\n\n");
  for (const lines of tables) {
    const index = paragraphs.findIndex((text) => text.startsWith(`${lines[0]}\n`));
    if (index < 0) throw new Error(`${PAGE} has no table that starts with ${lines[0]}`);
    paragraphs[index] = lines.join("\n");
  }
  writeFileSync(PAGE, `${paragraphs.join("\n\n")}\n`);
}
