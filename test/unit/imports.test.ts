import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const FILES = readdirSync("src", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => join("src", name));

/** Imports of types count too: a reader has to follow them all the same. */
function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(file, "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/\.js$/, ".ts")))
    .filter((imported) => imported.endsWith(".ts"));
}

function cyclesIn(files, importsOf) {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  return cycles;
}

test("a cycle is found", () => {
  const imports = { a: ["b"], b: ["c"], c: ["b"] };
  expect(cyclesIn(["a"], (file) => imports[file])).toEqual(["b > c > b"]);
});

test("no files import each other", () => {
  expect(importsOf("src/bin/node.ts")).toContain("src/cli/main.ts");
  expect(cyclesIn(FILES, importsOf)).toEqual([]);
});
