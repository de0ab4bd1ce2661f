import type { Option } from "./option.js";
import { AS_USER } from "./stages.js";
import { parseMode, parseSuffix } from "./values.js";

/** On the command line a source has no name. In a script it has this one. */
const SOURCE: Option = {
  name: "render",
  value: "SOURCE[:DEST]",
  list: "paths",
  mayBeEmpty: true,
  expands: "text",
  help: "",
  apply: (settings, _value, written) => {
    settings.sources.push(written);
  },
};

export function sourceOption(): Option {
  return SOURCE;
}

export function outputOptions(): Option[] {
  return [
    {
      name: "out",
      letter: "o",
      value: "DIR",
      isCommon: true,
      expands: "text",
      help: "write under DIR, not beside the templates; - is stdout",
      apply: (settings, _value, written) => {
        settings.out = written;
      },
    },
    {
      name: "suffix",
      value: "S",
      mayBeEmpty: true,
      help: "the ending that marks a template (default .tmpl)",
      apply: (settings, value) => {
        settings.tree.suffix = parseSuffix(value);
      },
    },
    {
      name: "exclude",
      value: "GLOB",
      list: "paths",
      help: "skip what matches, relative to the source",
      apply: (settings, value) => {
        settings.tree.excludes.push(value);
      },
    },
    {
      name: "copy",
      help: "copy the other files into the output tree too",
      apply: (settings) => {
        settings.tree.copy = true;
      },
    },
    {
      name: "allow-empty",
      help: "accept a source that is missing or has no template",
      apply: (settings) => {
        settings.tree.allowEmpty = true;
      },
    },
    {
      name: "mode",
      value: "OCTAL",
      help: "the permission bits of every output",
      apply: (settings, value) => {
        settings.tree.mode = parseMode(value);
      },
    },
    {
      name: "rewrite",
      help: "replace each file source with its own rendering",
      apply: (settings) => {
        settings.tree.rewrite = true;
      },
    },
    {
      name: "backup",
      value: "SUFFIX",
      help: "with --rewrite, keep the original and render from it",
      apply: (settings, value) => {
        settings.tree.backup = parseSuffix(value);
      },
    },
    {
      name: "watch",
      help: "render again whenever an input changes",
      apply: (settings) => {
        settings.watch = true;
      },
    },
    {
      name: "reload",
      value: "SIGNAL|CMD|URL",
      list: "lines",
      commandLineOnly: true,
      expands: "command",
      due: AS_USER,
      help: "with --watch, tell the app of a changed output",
      apply: (settings, _value, written) => {
        settings.reloads.push(written);
      },
    },
  ];
}
