import type { Document } from "../../diagnostics/document.js";
import type { Report } from "../../diagnostics/report.js";
import type { PathTest } from "../evaluate/condition.js";
import type { Variables } from "../evaluate/scope.js";
import type { Syntax } from "../syntax/syntax.js";
import type { VariableCollector } from "./collector.js";
import { Failures } from "./failures.js";
import type { Template } from "./template.js";
import type { ScriptLine } from "./written.js";

/** What stays the same from one output to the next. */
export interface RenderContext {
  readonly syntax: Syntax;
  readonly variables: Variables;
  readonly report: Report;
  readonly failures: Failures;
  /** The mark of `--self-vars`, or "". */
  selfVarsMark: string;
  /** With a collector, a `Lister` reads the templates in place of the plain renderer. */
  collector: VariableCollector | undefined;
  /** Hears of each default that is taken and each condition that is decided, for `--check -v`. */
  explain: Explainer | undefined;
  /** Answers `exists`, which without it is an error. */
  pathExists: PathTest | undefined;
  /** Whether outputs are rendered again and again, so that `sys.random` would keep changing them. */
  isWatched: boolean;
  /** The line of a script that the text is on, if any. */
  line: ScriptLine | undefined;
  /** If not, the whole text is read as a branch that is not taken. */
  isTaken: boolean;
}

/** `text` holds names, and never a value. */
export type Explainer = (document: Document, offset: number, text: string) => void;

/** Finds the file that `from` includes, or refuses. One file always gives the same object. */
export type Includer = (from: Template, path: string) => Template;

/** Whether something must hear of every placeholder, so that the fast path may take none. */
export function isObserved(context: RenderContext): boolean {
  return context.collector !== undefined || context.explain !== undefined;
}

export function createContext(syntax: Syntax, variables: Variables, report: Report): RenderContext {
  return {
    syntax,
    variables,
    report,
    failures: new Failures(),
    selfVarsMark: "",
    collector: undefined,
    explain: undefined,
    pathExists: undefined,
    isWatched: false,
    line: undefined,
    isTaken: true,
  };
}
