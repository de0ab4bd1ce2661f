import { defaultSyntax, type Syntax } from "../template/syntax/syntax.js";
import { defaultTreeSettings, type TreeSettings } from "../tree/settings.js";
import { defaultVariableSettings, type VariableSettings } from "../variables/load.js";

/** Everything that the command line and the `TMPLEXEC_*` variables can say. */
export interface Settings {
  readonly tree: TreeSettings;
  readonly variables: VariableSettings;
  readonly syntax: Syntax;
  selfVarsMark: string;
  command: string[];
  user: string;
  waits: string[];
  waitMilliseconds: number;
  expandArgs: boolean;
  install: string;
  check: boolean;
  listVars: boolean;
  json: boolean;
  verbose: boolean;
  quiet: boolean;
  help: boolean;
  version: boolean;
}

export function defaultSettings(): Settings {
  return {
    tree: defaultTreeSettings(),
    variables: defaultVariableSettings(),
    syntax: defaultSyntax(),
    selfVarsMark: "",
    command: [],
    user: "",
    waits: [],
    waitMilliseconds: 60000,
    expandArgs: false,
    install: "",
    check: false,
    listVars: false,
    json: false,
    verbose: false,
    quiet: false,
    help: false,
    version: false,
  };
}
