import type { Option } from "./option.js";
import { parseUmask } from "./values.js";

export function commandOptions(): Option[] {
  return [
    {
      name: "main",
      value: "[NAME=]CMD",
      list: "lines",
      commandLineOnly: true,
      help: "the default command, which flags given alone go to",
      apply: (settings, value) => {
        settings.mains.push(value);
      },
    },
    {
      name: "user-if-root",
      value: "USER",
      help: "as --user when started as root; otherwise nothing",
      apply: (settings, value) => {
        settings.user = value;
        settings.isUserForRootOnly = true;
      },
    },
    {
      name: "user",
      value: "USER[:GROUP]",
      isCommon: true,
      help: "run it as this user, who also owns the new files",
      apply: (settings, value) => {
        settings.user = value;
        settings.isUserForRootOnly = false;
      },
    },
    {
      name: "umask",
      value: "OCTAL",
      help: "the umask of the steps and the command",
      apply: (settings, value) => {
        settings.umask = parseUmask(value);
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
