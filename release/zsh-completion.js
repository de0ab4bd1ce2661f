// Prints the completions for zsh.
import { allOptions, kindOf, spellingsOf } from "./interface.js";

const ACTIONS = {
  file: "_files",
  directory: "_files -/",
  command: "_cmdstring",
  user: "_users",
  text: " ",
};
const escape = (text) => text.replace(/[\\[\]:]/g, "\\$&");

function specificationOf(option, spelling) {
  const start = `${option.list ? "*" : ""}${spelling}`;
  if (kindOf(option) === "flag") return `${start}[${escape(option.help)}]`;
  const action = ACTIONS[kindOf(option)] ?? `(${option.choices.join(" ")})`;
  const joiner = spelling.startsWith("--") ? "=" : "+";
  return `${start}${joiner}[${escape(option.help)}]:${escape(option.value)}:${action}`;
}

const lines = allOptions()
  .flatMap((option) => spellingsOf(option).map((spelling) => specificationOf(option, spelling)))
  .map((specification) => `  '${specification.replaceAll("'", "'\\''")}' \\`);

console.log(`#compdef tmplexec

local separator=\${words[(i)--]}
if (( separator < CURRENT )); then
  shift $separator words
  (( CURRENT -= separator ))
  _normal
  return
fi

_arguments -s \\
${lines.join("\n")}
  '*:source:_files'`);
