import type { Locator, Position } from "../../diagnostics/document.js";
import type { Binding } from "../evaluate/scope.js";

/** A name that a script's `@set` or `@for` has defined. */
export interface Local {
  readonly binding: Binding;
  /** The variables that its value was made from. */
  readonly sources: string[];
}

/** An option's value as it was written, before its placeholders are expanded. */
export class Written {
  readonly text: string;
  /** Undefined unless it is from a script. */
  line: ScriptLine | undefined = undefined;

  constructor(text: string) {
    this.text = text;
  }

  position(): Position | undefined {
    const { line } = this;
    return line === undefined ? undefined : line.locate(0);
  }
}

/** What a script adds to a value. */
export class ScriptLine {
  /** The value, and the places of its offsets. */
  readonly text: string;
  readonly locate: Locator;
  /** Whether the value stood in single quotes, so that `${` is text. */
  readonly isLiteral: boolean;
  /** These two grow as the blocks above the line are decided. */
  locals = new Map<string, Local>();
  /** The variables that had a say in whether the line is taken, or in the locals that it uses. */
  sources: string[] = [];

  constructor(text: string, locate: Locator, isLiteral: boolean) {
    this.text = text;
    this.locate = locate;
    this.isLiteral = isLiteral;
  }
}

/** A copy with more names. Lines share their maps, so none is ever changed. */
export function withLocals(
  locals: Map<string, Local>,
  names: string[],
  values: Local[],
): Map<string, Local> {
  if (names.length === 0) return locals;
  const copy = new Map<string, Local>();
  for (const [name, local] of locals) copy.set(name, local);
  for (let i = 0; i < names.length; i++) copy.set(names[i]!, values[i]!);
  return copy;
}
