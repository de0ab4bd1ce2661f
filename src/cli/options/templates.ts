import {
  type Escape,
  ESCAPES,
  UNDEFINED_MODES,
  type UndefinedMode,
} from "../../template/syntax/syntax.js";
import type { Option } from "./option.js";
import { VARIABLE_FILES } from "./stages.js";
import { parseDelimiter, parseNamePatterns } from "./values.js";

export function templateOptions(): Option[] {
  return [
    {
      name: "only",
      value: "NAMES",
      list: "lines",
      help: "replace only these, such as 'APP_*,PORT'",
      apply: (settings, value) => {
        settings.syntax.only = settings.syntax.only.concat(parseNamePatterns(value));
      },
    },
    {
      name: "bare",
      help: "replace $NAME as well as ${NAME}",
      apply: (settings) => {
        settings.syntax.bare = true;
      },
    },
    {
      name: "undefined",
      value: "MODE",
      choices: UNDEFINED_MODES,
      due: VARIABLE_FILES,
      help: "error (default), empty, keep or ignore",
      apply: (settings, value) => {
        settings.syntax.undefinedMode = value as UndefinedMode;
      },
    },
    {
      name: "no-empty",
      help: "make an empty value an error",
      apply: (settings) => {
        settings.syntax.noEmpty = true;
      },
    },
    {
      name: "auto-escape",
      help: "escape values in .json, .yaml, .yml and .xml outputs",
      apply: (settings) => {
        settings.tree.autoEscape = true;
      },
    },
    {
      name: "escape",
      value: "STYLE",
      choices: ESCAPES,
      help: "dollar for $${ (default), backslash for \\${, or none",
      apply: (settings, value) => {
        settings.syntax.escape = value as Escape;
      },
    },
    {
      name: "left-delim",
      value: "L",
      help: "open placeholders with L (default ${)",
      apply: (settings, value) => {
        settings.syntax.opener = parseDelimiter(value);
      },
    },
    {
      name: "right-delim",
      value: "R",
      help: "close placeholders with R (default })",
      apply: (settings, value) => {
        settings.syntax.closer = parseDelimiter(value);
      },
    },
  ];
}
