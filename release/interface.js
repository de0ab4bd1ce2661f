// The program's own option table and help, for the scripts that describe it.
import { build } from "esbuild";

const contents = ["arguments", "help", "options/option", "options/table"]
  .map((module) => `export * from "./src/cli/${module}.js";`)
  .join("");
const { outputFiles } = await build({
  stdin: { contents, resolveDir: "." },
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  write: false,
});

export const { allOptions, fullHelp, optionGroups, usageOf, variableOf } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

/** What a shell can offer for an option's value, going by what the help calls it. */
export function kindOf({ value, choices }) {
  if (value === undefined) return "flag";
  if (choices) return "choice";
  if (value === "DIR") return "directory";
  if (/(FILE|PATH)$/.test(value)) return "file";
  if (value.endsWith("CMD")) return "command";
  return value.startsWith("USER") ? "user" : "text";
}

export const spellingsOf = ({ name, letter }) => [...(letter ? [`-${letter}`] : []), `--${name}`];
