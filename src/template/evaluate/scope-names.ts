import type { Input } from "../../base/input.js";
import { PLACEHOLDER_LIMIT } from "../../base/limits.js";
import { Refusal } from "../../base/refusal.js";
import { NO_BYTES, toText } from "../../base/text.js";
import { KnownNames } from "../syntax/names.js";
import type { Word } from "../syntax/nodes.js";
import type { Syntax } from "../syntax/syntax.js";
import { Expander } from "./expander.js";
import { Listener } from "./listener.js";
import type { Scope } from "./scope.js";

/** Answers the parser from a scope. */
export class ScopeNames extends KnownNames {
  private readonly input: Input;
  private readonly syntax: Syntax;
  private readonly scope: Scope;

  constructor(input: Input, syntax: Syntax, scope: Scope) {
    super();
    this.input = input;
    this.syntax = syntax;
    this.scope = scope;
  }

  isOwn(name: string): boolean {
    return this.scope.isOwn(name);
  }

  isSet(name: string): boolean {
    return this.scope.has(name) || this.scope.isOwn(name);
  }

  compute(name: Word): string {
    const trial = new Expander(
      this.input,
      this.syntax,
      this.scope,
      PLACEHOLDER_LIMIT,
      new Listener(),
    );
    trial.assigns = false;
    try {
      return toText(trial.expandWord(name, false) ?? NO_BYTES);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return "";
    }
  }
}
