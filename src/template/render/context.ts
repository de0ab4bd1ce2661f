import type { Report } from "../../diagnostics/report.js";
import type { PathTest } from "../evaluate/condition.js";
import type { Variables } from "../evaluate/scope.js";
import type { Syntax } from "../syntax/syntax.js";
import type { Template } from "./template.js";
import type { Usage } from "./usage.js";

/** What stays the same from one output to the next. */
export interface RenderContext {
  readonly syntax: Syntax;
  readonly variables: Variables;
  readonly report: Report;
  /** The mark of `--self-vars`, or "". */
  selfVarsMark: string;
  /** Present for `--list-vars`, where a variable's state is listed and is no error. */
  usage: Usage | undefined;
  /** Answers `exists`, which without it is an error. */
  pathExists: PathTest | undefined;
  /** Whether outputs are rendered again and again, so that `sys.random` would keep changing them. */
  isWatched: boolean;
}

/** Finds the file that `from` includes, or refuses. One file always gives the same object. */
export type Includer = (from: Template, path: string) => Template;

export function createContext(syntax: Syntax, variables: Variables, report: Report): RenderContext {
  return {
    syntax,
    variables,
    report,
    selfVarsMark: "",
    usage: undefined,
    pathExists: undefined,
    isWatched: false,
  };
}
