import { optionGroups, usageOf } from "./options.js";

/** A test keeps this equal to the version in package.json. */
export const VERSION = "0.1.0";

const USAGE_WIDTH = 26;

const INTRODUCTION = `Usage: tmplexec [OPTION...] [SOURCE[:DEST]...] [-- COMMAND [ARG...]]

Renders templates from env files and the environment, then becomes COMMAND.
On any error nothing is written and nothing runs.

SOURCE is a directory (every *.tmpl below it), a file, a quoted glob, or - for
stdin. An output goes beside its template, or to DEST, where - is stdout.

Examples:
  tmplexec /etc/app -- app --config /etc/app/app.conf
  tmplexec -e prod.env /templates:/config
  tmplexec --check -e prod.env conf
  echo 'port=\${PORT:-80}' | tmplexec -

Placeholders:
  \${NAME}         the value; an error if it is unset
  \${NAME:-word}   the word if it is unset or empty; also :? :+ := and bash's others
  \${NAME|json}    the value through a filter: json, yaml, shell, url, int, ...
  \${@if NAME} ... \${@else} ... \${@end}, \${@for X in LIST}, \${@include "file"}
  $\${NAME}        the text \${NAME}; $host and other bare words are text already
`;

const CLOSING = `
With --envsubst first, or when called as envsubst, it is GNU envsubst.

Options can also be variables: --env-file is TMPLEXEC_ENV_FILE, and sources are
TMPLEXEC_SOURCE. The command line wins.

Exit status: 1 bad input or I/O, 2 usage, 126 command not executable,
127 command not found; otherwise the command's own.
`;

export function helpText(): string {
  let text = INTRODUCTION;
  for (const { title, options } of optionGroups()) {
    text += `\n${title}:\n`;
    for (const option of options)
      text += `  ${usageOf(option).padEnd(USAGE_WIDTH)}${option.help}\n`;
  }
  return text + CLOSING;
}
