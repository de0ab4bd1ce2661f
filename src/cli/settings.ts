import { NO_UMASK } from "../host/process.js";
import { Written } from "../template/render/written.js";
import { defaultSyntax, type Syntax } from "../template/syntax/syntax.js";
import type { Pattern } from "../template/values/pattern.js";
import { defaultTreeSettings, type TreeSettings } from "../tree/settings.js";
import { defaultVariableSettings, type VariableSettings } from "../variables/load.js";
import type { StatusRange } from "../wait/statuses.js";

export type Format = "text" | "json" | "env" | "markdown";

/** Everything that the command line, a script and the `TMPLEXEC_*` variables can say, as it was written. */
export interface Settings {
  /** The path of `--script`, or "". */
  script: string;
  sources: Written[];
  out: Written;
  /** Its sources and `out` stay empty here. A plan has them, expanded. */
  readonly tree: TreeSettings;
  readonly variables: VariableSettings;
  readonly syntax: Syntax;
  selfVarsMark: string;
  command: string[];
  mains: Written[];
  exports: Written[];
  setups: Written[];
  runs: Written[];
  chowns: Written[];
  user: Written;
  isUserForRootOnly: boolean;
  umask: number;
  waits: Written[];
  waitTimeout: Written;
  /** None means 2xx. */
  waitStatuses: StatusRange[];
  watch: boolean;
  reloads: Written[];
  unset: Pattern[];
  expandArgs: boolean;
  install: string;
  check: boolean;
  listVars: boolean;
  diff: boolean;
  format: Format;
  verbose: boolean;
  quiet: boolean;
  strict: boolean;
  help: boolean;
  /** Whether the help was asked for as `-h`. */
  isHelpShort: boolean;
  version: boolean;
  /** What was accepted but is unlikely to be meant. The code of each is `doubtful-option`. */
  readonly warnings: string[];
}

/** Whether the job is to list an image's settings, which is done as if no variable were set. */
export function listsSettings({ format }: Settings): boolean {
  return format === "env" || format === "markdown";
}

export function defaultSettings(): Settings {
  return {
    script: "",
    sources: [],
    out: new Written(""),
    tree: defaultTreeSettings(),
    variables: defaultVariableSettings(),
    syntax: defaultSyntax(),
    selfVarsMark: "",
    command: [],
    mains: [],
    exports: [],
    setups: [],
    runs: [],
    chowns: [],
    user: new Written(""),
    isUserForRootOnly: false,
    umask: NO_UMASK,
    waits: [],
    waitTimeout: new Written("60s"),
    waitStatuses: [],
    watch: false,
    reloads: [],
    unset: [],
    expandArgs: false,
    install: "",
    check: false,
    listVars: false,
    diff: false,
    format: "text",
    verbose: false,
    quiet: false,
    strict: false,
    help: false,
    isHelpShort: false,
    version: false,
    warnings: [],
  };
}
