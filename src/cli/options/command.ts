import type { Option } from "./option.js";
import { AFTER_EXPORTS, AS_USER, START } from "./stages.js";
import { parseNamePatterns, parseUmask } from "./values.js";

export function commandOptions(): Option[] {
  return [
    {
      name: "main",
      value: "[NAME=]CMD",
      list: "lines",
      commandLineOnly: true,
      expands: "command",
      due: START,
      help: "the default command, which flags given alone go to",
      apply: (settings, _value, written) => {
        settings.mains.push(written);
      },
    },
    {
      name: "user-if-root",
      value: "USER",
      expands: "text",
      due: START,
      help: "as --user when started as root; otherwise nothing",
      apply: (settings, _value, written) => {
        settings.user = written;
        settings.isUserForRootOnly = true;
      },
    },
    {
      name: "user",
      value: "USER[:GROUP]",
      isCommon: true,
      expands: "text",
      due: START,
      help: "run it as this user, who also owns the new files",
      apply: (settings, _value, written) => {
        settings.user = written;
        settings.isUserForRootOnly = false;
      },
    },
    {
      name: "umask",
      value: "OCTAL",
      due: AFTER_EXPORTS,
      help: "the umask of the steps and the command",
      apply: (settings, value) => {
        settings.umask = parseUmask(value);
      },
    },
    {
      name: "unset",
      value: "NAMES",
      list: "lines",
      due: AS_USER,
      help: "keep these variables from it and from --run",
      apply: (settings, value) => {
        settings.unset = settings.unset.concat(parseNamePatterns(value));
      },
    },
    {
      name: "expand-args",
      help: "replace placeholders in its arguments",
      apply: (settings) => {
        settings.expandArgs = true;
      },
    },
  ];
}
