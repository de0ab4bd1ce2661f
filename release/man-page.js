// Prints tmplexec.1: the paragraphs of --help under a manual's headings, and the option table.
import { readFileSync } from "node:fs";
import { fullHelp, optionGroups, spellingsOf, variableOf } from "./interface.js";

const { version, description } = JSON.parse(readFileSync("package.json", "utf8"));
const GLYPHS = { "\\": "\\e", "-": "\\-", "'": "\\(aq", "`": "\\(ga", "^": "\\(ha", "~": "\\(ti" };
const escape = (text) =>
  text.replace(/[\\\-'`^~]/g, (glyph) => GLYPHS[glyph]).replace(/^\./gm, "\\&.");

function describeOption(option) {
  const names = spellingsOf(option).map((spelling) => `\\fB${escape(spelling)}\\fR`);
  const value = option.value ? ` \\fI${escape(option.value)}\\fR` : "";
  const notes = [option.list && "repeatable", !option.commandLineOnly && variableOf(option)];
  const note = notes.some(Boolean) ? `\n[${notes.filter(Boolean).join("; ")}]` : "";
  return `.TP\n${names.join(", ")}${value}\n${escape(option.help)}${note}`;
}

// In a manual's order. A title of the help's that is not here goes before OPTIONS.
const before = { SYNOPSIS: [], DESCRIPTION: [] };
const after = { OPTIONS: [], "EXIT STATUS": [], EXAMPLES: [] };
for (const paragraph of fullHelp().trim().split("\n\n")) {
  const [, title = "Description", body = paragraph] =
    /^([A-Z][a-z ]+):\s([^]*)/.exec(paragraph) ?? [];
  const group = optionGroups().find((each) => each.title === title);
  if (group) after.OPTIONS.push(`.SS ${title}`, ...group.options.map(describeOption));
  else if (title === "Usage") before.SYNOPSIS.push(body.split(/\n */).map(escape).join("\n.br\n"));
  else if (title === "Exit status") after["EXIT STATUS"].push(escape(body));
  else if (!body.startsWith("  ")) before.DESCRIPTION.push(".PP", escape(paragraph));
  else {
    const section = after[title.toUpperCase()] ?? (before[title.toUpperCase()] = []);
    section.push(".nf", escape(body.replace(/^ {2}/gm, "")), ".fi");
  }
}

console.log(`.TH TMPLEXEC 1 "" "tmplexec ${version}" "User Commands"\n.nh\n.ad l`);
console.log(
  `.SH NAME\ntmplexec \\- ${escape(description[0].toLowerCase() + description.slice(1, -1))}`,
);
for (const [title, lines] of Object.entries({ ...before, ...after }))
  console.log(`.SH ${title}\n${lines.join("\n").replace(/^\.PP\n/, "")}`);
