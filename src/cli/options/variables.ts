import { ENV_FORMATS, type EnvFormat } from "../../variables/formats.js";
import type { Option } from "./option.js";
import { EXPORT, START, VARIABLE_FILES } from "./stages.js";
import { parseAssignment } from "./values.js";

export function variableOptions(): Option[] {
  return [
    {
      name: "env-file",
      letter: "e",
      value: "FILE",
      list: "paths",
      isCommon: true,
      expands: "text",
      due: VARIABLE_FILES,
      help: "read variables; a later file wins",
      apply: (settings, _value, written) => {
        settings.variables.envFiles.push({ path: written, isOptional: false });
      },
    },
    {
      name: "optional-env-file",
      value: "FILE",
      list: "paths",
      expands: "text",
      due: VARIABLE_FILES,
      help: "the same, if the file exists",
      apply: (settings, _value, written) => {
        settings.variables.envFiles.push({ path: written, isOptional: true });
      },
    },
    {
      name: "env-format",
      value: "FORMAT",
      choices: ENV_FORMATS,
      due: VARIABLE_FILES,
      help: "compose (default), raw or dotenv",
      apply: (settings, value) => {
        settings.variables.envFormat = value as EnvFormat;
      },
    },
    {
      name: "override",
      help: "let env files win over the environment",
      apply: (settings) => {
        settings.variables.override = true;
      },
    },
    {
      name: "set",
      value: "NAME=VALUE",
      list: "lines",
      due: START,
      help: "set a variable, above every other source",
      apply: (settings, _value, written) => {
        settings.variables.assignments.push(parseAssignment(written, false));
      },
    },
    {
      name: "set-file",
      value: "NAME=PATH",
      list: "paths",
      expands: "text",
      due: VARIABLE_FILES,
      help: "the same from a file's bytes, for templates only",
      apply: (settings, _value, written) => {
        settings.variables.assignments.push(parseAssignment(written, true));
      },
    },
    {
      name: "secret-files",
      isCommon: true,
      help: "read an unset NAME from the file that NAME_FILE names",
      apply: (settings) => {
        settings.variables.secretFiles = true;
      },
    },
    {
      name: "secrets-dir",
      value: "DIR",
      list: "paths",
      expands: "text",
      due: VARIABLE_FILES,
      help: "read each file in DIR as a variable of its name",
      apply: (settings, _value, written) => {
        settings.variables.secretsDirectories.push(written);
      },
    },
    {
      name: "vars",
      value: "FILE",
      list: "paths",
      expands: "text",
      due: VARIABLE_FILES,
      help: "read variables from JSON or YAML, for templates only",
      apply: (settings, _value, written) => {
        settings.variables.varsFiles.push(written);
      },
    },
    {
      name: "self-vars",
      value: "MARK",
      help: 'let a pair "MARKname": "value" in a template define name',
      apply: (settings, value) => {
        settings.selfVarsMark = value;
      },
    },
    {
      name: "export",
      value: "NAME[=TEXT]",
      list: "lines",
      isCommon: true,
      expands: "text",
      due: EXPORT,
      help: "give the command a secret, or a value made from others",
      apply: (settings, _value, written) => {
        settings.exports.push(written);
      },
    },
  ];
}
