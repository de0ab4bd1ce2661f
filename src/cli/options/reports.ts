import type { Format } from "../settings.js";
import type { Option } from "./option.js";
import { START } from "./stages.js";

export function reportOptions(): Option[] {
  return [
    {
      name: "check",
      isCommon: true,
      help: "do everything but write, wait and run",
      apply: (settings) => {
        settings.check = true;
      },
    },
    {
      name: "dry-run",
      help: "the same as --check",
      apply: (settings) => {
        settings.check = true;
      },
    },
    {
      name: "diff",
      help: "--check, and print how each output would change",
      apply: (settings) => {
        settings.check = true;
        settings.diff = true;
      },
    },
    {
      name: "list-vars",
      help: "list the variables that templates and options use",
      apply: (settings) => {
        settings.listVars = true;
      },
    },
    {
      name: "format",
      value: "FORMAT",
      choices: ["text", "json", "env", "markdown"],
      due: START,
      help: "for --list-vars: text, json, env or markdown",
      apply: (settings, value) => {
        settings.format = value as Format;
      },
    },
    {
      name: "json",
      help: "print --check or --list-vars as JSON",
      apply: (settings) => {
        settings.format = "json";
      },
    },
    {
      name: "verbose",
      letter: "v",
      help: "list outputs and variables; with --check, explain",
      apply: (settings) => {
        settings.verbose = true;
      },
    },
    {
      name: "quiet",
      letter: "q",
      help: "print errors only",
      apply: (settings) => {
        settings.quiet = true;
      },
    },
    {
      name: "strict",
      help: "treat warnings as errors, until the outputs are written",
      apply: (settings) => {
        settings.strict = true;
      },
    },
    {
      name: "install",
      value: "PATH",
      help: "copy this executable to PATH, and exit",
      apply: (settings, value) => {
        settings.install = value;
      },
    },
    {
      name: "help",
      letter: "h",
      commandLineOnly: true,
      help: "print this help; -h prints a short one",
      apply: (settings) => {
        settings.help = true;
      },
    },
    {
      name: "version",
      letter: "V",
      commandLineOnly: true,
      help: "print the version",
      apply: (settings) => {
        settings.version = true;
      },
    },
  ];
}
