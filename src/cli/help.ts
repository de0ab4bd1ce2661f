import { type Option, usageOf } from "./options/option.js";
import { allOptions, optionGroups } from "./options/table.js";

const USAGE_WIDTH = 22;

const SYNOPSIS = `Usage: tmplexec [OPTION...] [SOURCE[:DEST]...] [-- COMMAND [ARG...]]
       tmplexec [OPTION...] --script FILE [COMMAND [ARG...]]

Renders templates from env files and the environment, then becomes COMMAND.
If a template or a variable is wrong, no output changes and COMMAND is not run.

Examples:
  tmplexec /etc/app -- app --config /etc/app/app.conf
  tmplexec -e prod.env /templates:/config
  echo 'port=\${PORT:-80} name=\${NAME|json}' | tmplexec -
`;

const CONCEPTS = `
SOURCE is a directory (every *.tmpl below it), a file, a quoted glob, or - for
stdin. An output goes beside its template, or to DEST, where - is stdout.

A run goes: --main, wait for files, read variables, --export, --setup, render,
--chown, wait for the rest, change user, --run, exec. A CMD is split at spaces,
with no shell. Paths, users, URLs and CMDs may hold placeholders.

A script has one long option on each line, or render SOURCE[:DEST], with its
steps in that order. Tags on lines of their own choose between lines.

Placeholders:
  \${NAME}         the value; an error if it is unset
  \${NAME:-word}   the word if it is unset or empty; also :? :+ := and others
  \${NAME|json}    the value through a filter: json, yaml, shell, url, int, ...
  \${"tls.crt"}    a name with other characters
  \${sys.cpus}     a fact about the container; also sys.memory_mb, sys.ip, ...
  $\${NAME}        the text \${NAME}; $host and other bare words are text already

Tags:
  \${@if A and N > 1} ... \${@elif M == dev} ... \${@else} ... \${@end}
  \${@for X in LIST} ... \${@end}, \${@calc N * 2}, \${@set X = word}
  \${@include "file"}, \${@error "text"}, \${@# comment}
  \${@skip}, \${@once}, \${@merge}: write nothing, write once, set keys in a file
  \${@merge lines}, \${@remove "KEY"}: add lines to a file, take a key out of it
`;

const CLOSING = `
With --envsubst first, or when called as envsubst, it is GNU envsubst.

Options can also be variables: --env-file is TMPLEXEC_ENV_FILE, and sources are
TMPLEXEC_SOURCE. The command line and a script win, and only they can name a
program.

Exit status: 1 bad input or I/O, 2 usage, 126 command not executable,
127 command not found; otherwise that of a failed step, or of the command.
`;

/** It fits a screen of 24 lines by 80. */
export function shortHelp(): string {
  const common = allOptions().filter((option) => option.isCommon === true);
  return `${SYNOPSIS}\nOptions:\n${describe(common)}\ntmplexec --help has every option, and the template language.\n`;
}

export function fullHelp(): string {
  let text = SYNOPSIS + CONCEPTS;
  for (const { title, options } of optionGroups()) text += `\n${title}:\n${describe(options)}`;
  return text + CLOSING;
}

function describe(options: Option[]): string {
  return options.map((option) => `  ${padded(usageOf(option!))}${option.help}\n`).join("");
}

/** A usage that fills its column gets a line of its own. */
function padded(usage: string): string {
  if (usage.length < USAGE_WIDTH) return usage.padEnd(USAGE_WIDTH);
  return `${usage}\n  ${" ".repeat(USAGE_WIDTH)}`;
}
