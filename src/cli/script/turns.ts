/** Decides one block, by rendering its outline. */
import type { Input } from "../../base/input.js";
import { enforce, SCRIPT_TURN_LIMIT } from "../../base/limits.js";
import { parseDigits } from "../../base/text.js";
import type { Scope, Variables } from "../../template/evaluate/scope.js";
import { Emitter } from "../../template/render/emitter.js";
import type { Template } from "../../template/render/template.js";
import { renderWith } from "../../template/render/text.js";
import type { Local, Written } from "../../template/render/written.js";
import type { Placeholder } from "../../template/syntax/nodes.js";
import { optionSyntax } from "../../template/syntax/syntax.js";
import type { OptionExpander } from "../expand/option-expander.js";
import type { Block, ScriptNode } from "./nodes.js";

/** A body that is taken, with the values that the block's names have in it. */
export interface Turn {
  readonly body: ScriptNode[];
  readonly values: Local[];
}

export interface Decision {
  readonly turns: Turn[];
  /** The variables that had a say in it. */
  readonly sources: string[];
}

/** `turnsBefore` counts those of the script's other blocks, for the limit. */
export function decideBlock(
  block: Block,
  written: Written,
  expander: OptionExpander,
  turnsBefore: number,
): Decision {
  const sources = written.line!.sources.slice();
  const here = expander.withVariables(noting(expander.variables, sources)).on(written);
  const emitter = new TurnEmitter(block, sources, turnsBefore);
  here.report.within(written.line!.locate(0), () => {
    renderWith(emitter, here.context(optionSyntax(false)), "", written.text);
  });
  return { turns: emitter.turns, sources };
}

function noting(variables: Variables, names: string[]): Variables {
  const note = (name: string): string => {
    if (!names.includes(name)) names.push(name);
    return name;
  };
  return {
    ...variables,
    get: (name) => variables.get(note(name)),
    has: (name) => variables.has(note(name)),
  };
}

class TurnEmitter extends Emitter {
  readonly turns: Turn[] = [];
  private readonly block: Block;
  private readonly sources: string[];
  private readonly turnsBefore: number;
  private scope: Scope | undefined = undefined;

  constructor(block: Block, sources: string[], turnsBefore: number) {
    super();
    this.block = block;
    this.sources = sources;
    this.turnsBefore = turnsBefore;
  }

  override begin(scope: Scope): void {
    this.scope = scope;
  }

  text(input: Input, start: number, end: number, isActive: boolean): number {
    const { block, sources } = this;
    if (!isActive) return end;
    enforce(SCRIPT_TURN_LIMIT, this.turnsBefore + this.turns.length + 1);
    const values: Local[] = [];
    for (const name of block.names)
      values.push({ binding: this.scope!.locals.get(name)!, sources });
    this.turns.push({ body: block.bodies[parseDigits(input.text(start, end - 1), 10)]!, values });
    return end;
  }

  // An outline has no placeholders outside its tags, and a loop's `join` has nothing to join.
  value(_template: Template, _placeholder: Placeholder, _bytes: Buffer): void {}

  literal(_bytes: Buffer): void {}

  separator(_template: Template, _offset: number, _bytes: Buffer): void {}
}
