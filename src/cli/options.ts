/** The options, as one table. It drives parsing, `--help` and the `TMPLEXEC_*` variables. */
import {
  type Escape,
  ESCAPES,
  UNDEFINED_MODES,
  type UndefinedMode,
} from "../template/syntax/syntax.js";
import { ENV_FORMATS, type EnvFormat } from "../variables/formats.js";
import {
  oneOf,
  parseAssignment,
  parseDelimiter,
  parseDuration,
  parseMode,
  parseNamePatterns,
  parseSuffix,
} from "./option-values.js";
import type { Settings } from "./settings.js";

/** In a variable, `lines` is a list with one item a line, and `paths` also splits at commas. */
export type Shape = "flag" | "one" | "lines" | "paths";

type Apply = (settings: Settings, value: string) => void;

export interface Option {
  readonly name: string;
  /** The one-letter form, or "". */
  readonly letter: string;
  /** What the help calls its value. */
  readonly value: string;
  readonly shape: Shape;
  readonly help: string;
  readonly apply: Apply;
}

export interface OptionGroup {
  readonly title: string;
  readonly options: Option[];
}

/** A function, so that a run with no options does not pay for building it. */
export function optionGroups(): OptionGroup[] {
  return [
    {
      title: "Sources and outputs",
      options: [
        option(
          "out",
          "o",
          "DIR",
          "one",
          "write under DIR, not beside the templates; - is stdout",
          (s, value) => {
            s.tree.out = value;
          },
        ),
        option(
          "suffix",
          "",
          "S",
          "one",
          "the ending that marks a template (default .tmpl)",
          (s, value) => {
            s.tree.suffix = parseSuffix(value);
          },
        ),
        option(
          "exclude",
          "",
          "GLOB",
          "paths",
          "skip what matches, relative to the source",
          (s, value) => {
            s.tree.excludes.push(value);
          },
        ),
        flag("copy", "", "copy the other files into the output tree too", (s) => {
          s.tree.copy = true;
        }),
        flag("allow-empty", "", "accept a source that is missing or has no template", (s) => {
          s.tree.allowEmpty = true;
        }),
        option("mode", "", "OCTAL", "one", "the permission bits of every output", (s, value) => {
          s.tree.mode = parseMode(value);
        }),
        flag("rewrite", "", "replace each file source with its own rendering", (s) => {
          s.tree.rewrite = true;
        }),
        option(
          "backup",
          "",
          "SUFFIX",
          "one",
          "with --rewrite, keep the original and render from it",
          (s, value) => {
            s.tree.backup = parseSuffix(value);
          },
        ),
      ],
    },
    {
      title: "Variables",
      options: [
        option(
          "env-file",
          "e",
          "FILE",
          "paths",
          "read variables; a later file wins",
          (s, value) => {
            s.variables.envFiles.push({ path: value, isOptional: false });
          },
        ),
        option(
          "optional-env-file",
          "",
          "FILE",
          "paths",
          "the same, if the file exists",
          (s, value) => {
            s.variables.envFiles.push({ path: value, isOptional: true });
          },
        ),
        option(
          "env-format",
          "",
          "FORMAT",
          "one",
          "compose (default), raw or dotenv",
          (s, value) => {
            s.variables.envFormat = oneOf(value, ENV_FORMATS) as EnvFormat;
          },
        ),
        flag("override", "", "let env files win over the environment", (s) => {
          s.variables.override = true;
        }),
        option(
          "set",
          "",
          "NAME=VALUE",
          "lines",
          "set a variable, above every other source",
          (s, value) => {
            s.variables.assignments.push(parseAssignment(value, false));
          },
        ),
        option(
          "set-file",
          "",
          "NAME=PATH",
          "paths",
          "the same from a file's bytes, for templates only",
          (s, value) => {
            s.variables.assignments.push(parseAssignment(value, true));
          },
        ),
        flag("secret-files", "", "read an unset NAME from the file that NAME_FILE names", (s) => {
          s.variables.secretFiles = true;
        }),
        option(
          "secrets-dir",
          "",
          "DIR",
          "paths",
          "read each file in DIR as a variable of its name",
          (s, value) => {
            s.variables.secretsDirectories.push(value);
          },
        ),
        option(
          "vars",
          "",
          "FILE",
          "paths",
          "read variables from JSON or YAML, for templates only",
          (s, value) => {
            s.variables.varsFiles.push(value);
          },
        ),
        option(
          "self-vars",
          "",
          "MARK",
          "one",
          'let a pair "MARKname": "value" in a template define name',
          (s, value) => {
            s.selfVarsMark = value;
          },
        ),
      ],
    },
    {
      title: "Templates",
      options: [
        option(
          "only",
          "",
          "NAMES",
          "lines",
          "replace only these, such as 'APP_*,PORT'",
          (s, value) => {
            s.syntax.only = s.syntax.only.concat(parseNamePatterns(value));
          },
        ),
        flag("bare", "", "replace $NAME as well as ${NAME}", (s) => {
          s.syntax.bare = true;
        }),
        option("undefined", "", "MODE", "one", "error (default), empty or keep", (s, value) => {
          s.syntax.undefinedMode = oneOf(value, UNDEFINED_MODES) as UndefinedMode;
        }),
        flag("no-empty", "", "make an empty value an error", (s) => {
          s.syntax.noEmpty = true;
        }),
        flag("auto-escape", "", "escape values in .json, .yaml, .yml and .xml outputs", (s) => {
          s.tree.autoEscape = true;
        }),
        option(
          "escape",
          "",
          "STYLE",
          "one",
          "dollar for $${ (default), backslash for \\${, or none",
          (s, value) => {
            s.syntax.escape = oneOf(value, ESCAPES) as Escape;
          },
        ),
        option(
          "left-delim",
          "",
          "L",
          "one",
          "open placeholders with L (default ${)",
          (s, value) => {
            s.syntax.opener = parseDelimiter(value);
          },
        ),
        option(
          "right-delim",
          "",
          "R",
          "one",
          "close placeholders with R (default })",
          (s, value) => {
            s.syntax.closer = parseDelimiter(value);
          },
        ),
      ],
    },
    {
      title: "The command",
      options: [
        option(
          "user",
          "",
          "USER[:GROUP]",
          "one",
          "run it as this user, who also owns the new files",
          (s, value) => {
            s.user = value;
          },
        ),
        option(
          "wait",
          "",
          "URL",
          "paths",
          "wait for tcp://, unix://, http://, https:// or file://",
          (s, value) => {
            s.waits.push(value);
          },
        ),
        option(
          "wait-timeout",
          "",
          "TIME",
          "one",
          "how long to wait in all (default 60s)",
          (s, value) => {
            s.waitMilliseconds = parseDuration(value);
          },
        ),
        flag("expand-args", "", "replace placeholders in its arguments", (s) => {
          s.expandArgs = true;
        }),
      ],
    },
    {
      title: "Reports and other jobs",
      options: [
        flag("check", "", "do everything but write, wait and run", (s) => {
          s.check = true;
        }),
        flag("list-vars", "", "list the variables that the templates use", (s) => {
          s.listVars = true;
        }),
        flag("json", "", "print --check or --list-vars as JSON", (s) => {
          s.json = true;
        }),
        flag("verbose", "v", "list each output, and where each variable came from", (s) => {
          s.verbose = true;
        }),
        flag("quiet", "q", "print errors only", (s) => {
          s.quiet = true;
        }),
        option(
          "install",
          "",
          "PATH",
          "one",
          "copy this executable to PATH, and exit",
          (s, value) => {
            s.install = value;
          },
        ),
        flag("help", "h", "print this help", (s) => {
          s.help = true;
        }),
        flag("version", "V", "print the version", (s) => {
          s.version = true;
        }),
      ],
    },
  ];
}

let options: Option[] = [];

export function allOptions(): Option[] {
  if (options.length === 0) options = optionGroups().flatMap((group) => group.options);
  return options;
}

/** As the help shows it: `-o, --out DIR`. */
export function usageOf({ name, letter, value }: Option): string {
  return `${letter === "" ? "" : `-${letter}, `}--${name}${value === "" ? "" : ` ${value}`}`;
}

function option(
  name: string,
  letter: string,
  value: string,
  shape: Shape,
  help: string,
  apply: Apply,
): Option {
  return { name, letter, value, shape, help, apply };
}

function flag(name: string, letter: string, help: string, apply: Apply): Option {
  return option(name, letter, "", "flag", help, apply);
}
