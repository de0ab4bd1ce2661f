import type { Scope } from "../evaluate/scope.js";
import type { Disposition } from "../tags/statement.js";
import type { Includer, RenderContext } from "./context.js";
import type { Emitter } from "./emitter.js";
import type { Template } from "./template.js";

/** What a template shares with all that it includes. */
export class OutputState {
  readonly context: RenderContext;
  readonly scope: Scope;
  readonly emitter: Emitter;
  /** Both are there only where the output is a file. */
  includer: Includer | undefined = undefined;
  exists: (() => boolean) | undefined = undefined;
  /** Whether this rendering is the one to merge, and the `@merge` that it has met. */
  isMerging = false;
  mergeTag: Disposition = "write";
  disposition: Disposition = "write";
  /** Set by a limit or by a tag, after which going on would only cost time. */
  isStopped = false;
  /** The files being rendered, outermost first. */
  readonly chain: Template[] = [];
  readonly included: Template[] = [];
  turns = 0;
  /** Where `sys.random` was first used, and whether what is written once stays. */
  randomUser: Template | undefined = undefined;
  randomOffset = 0;
  keepsOldValues = false;
  /** Where the first `@remove` is that was met outside a merge. */
  strayRemover: Template | undefined = undefined;
  strayOffset = 0;

  constructor(context: RenderContext, scope: Scope, emitter: Emitter) {
    this.context = context;
    this.scope = scope;
    this.emitter = emitter;
  }
}
