import { CHUNK_SIZE } from "../../base/spool.js";
import type { Output } from "../../base/output.js";
import type { Report } from "../../diagnostics/report.js";
import { Memo } from "./memo.js";
import type { Scope, Variables } from "../evaluate/scope.js";
import type { Syntax } from "../syntax/syntax.js";
import type { Template } from "./template.js";
import type { Usage } from "./usage.js";
import type { Writer } from "../escape/writer.js";

/** What stays the same from one output to the next. */
export interface RenderContext {
  readonly syntax: Syntax;
  readonly variables: Variables;
  readonly report: Report;
  /** The mark of `--self-vars`, or "". */
  selfVarsMark: string;
  /** Present for `--list-vars`, where a variable's state is listed and is no error. */
  usage: Usage | undefined;
  /** Scratch space for the output. */
  readonly buffer: Buffer;
  readonly memo: Memo;
}

/** Finds the file that `from` includes, or refuses. One file always gives the same object. */
export type Includer = (from: Template, path: string) => Template;

/** The state of one output, shared by a template and all that it includes. */
export interface Rendering {
  readonly context: RenderContext;
  readonly includer: Includer;
  readonly scope: Scope;
  readonly output: Output;
  readonly writer: Writer;
  readonly escapes: boolean;
  readonly isUtf16: boolean;
  /** Whether values are written as they are, and nothing else has to see each placeholder. */
  readonly isPlain: boolean;
  /** The files being rendered, outermost first. */
  readonly chain: Template[];
  readonly included: Template[];
  turns: number;
  /** Set once a limit is passed, after which going on would only cost time. */
  halted: boolean;
}

export function createContext(syntax: Syntax, variables: Variables, report: Report): RenderContext {
  const buffer = Buffer.alloc(CHUNK_SIZE);
  return {
    syntax,
    variables,
    report,
    selfVarsMark: "",
    usage: undefined,
    buffer,
    memo: new Memo(syntax),
  };
}
