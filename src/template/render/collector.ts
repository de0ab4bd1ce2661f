import { compareText } from "../../base/text.js";
import type { Document, Position } from "../../diagnostics/document.js";

/** A default as it is written: text and placeholders in turn, which starts and ends with text. */
export class WrittenDefault {
  readonly texts: string[];
  readonly placeholders: string[];

  constructor(texts: string[], placeholders: string[]) {
    this.texts = texts;
    this.placeholders = placeholders;
  }

  asWritten(): string {
    let text = this.texts[0]!;
    for (let i = 0; i < this.placeholders.length; i++)
      text += this.placeholders[i]! + this.texts[i + 1]!;
    return text;
  }
}

/** All that the templates say of one variable. None of it comes from a value. */
export class ListedVariable {
  /** A prefix loop is listed as `PREFIX_*`. */
  readonly name: string;
  /** The name as a template writes it, in quotes if it needs them. */
  readonly spelling: string;
  /** Whether rendering needs it, given the variables that are set now. */
  required = false;
  isSet = true;
  /** Whether the run's variables had it at each use. A template's `--self-vars` do not count. */
  isGiven = true;
  readonly positions: Position[] = [];
  /** The first default that a use has. */
  fallback: WrittenDefault | undefined = undefined;
  /** The filters that limit its values, as written: `port`, `oneof:a,b`. */
  readonly checks: string[] = [];
  /** The first comment above a use, and the first text of a `:?`. Each is "" if there is none. */
  comment = "";
  requireText = "";

  constructor(name: string, spelling: string) {
    this.name = name;
    this.spelling = spelling;
  }

  description(): string {
    return this.comment === "" ? this.requireText : this.comment;
  }
}

/** Gathers the variables that templates and options use, for `--list-vars`. A `Lister` fills it. */
export class VariableCollector {
  /** Otherwise only each variable's first, so that a large template takes little memory. */
  keepsEveryPosition = true;
  /** For a list that must not depend on this machine: no `@once` output counts as written. */
  assumesFirstStart = false;
  private readonly variables = new Map<string, ListedVariable>();
  private readonly seen = new Set<string>();
  private nextComment = "";

  /** The next variable that is mentioned gets this description. "" takes it back. */
  describeNext(comment: string): void {
    this.nextComment = comment;
  }

  mention(name: string, spelling: string, document: Document, offset: number): ListedVariable {
    const variable = this.variables.get(name) ?? new ListedVariable(name, spelling);
    this.variables.set(name, variable);
    if (variable.comment === "") variable.comment = this.nextComment;
    this.nextComment = "";
    if (!this.keepsEveryPosition && variable.positions.length > 0) return variable;
    // A loop, or a second include, comes to the same place again.
    const place = `${spelling}:${document.placeKey(offset)}`;
    if (!this.seen.has(place)) variable.positions.push(document.mark(offset));
    this.seen.add(place);
    return variable;
  }

  demand(name: string): void {
    const variable = this.variables.get(name);
    if (variable !== undefined) variable.required = true;
  }

  /** An `@error` is reached in a block that tests these. If that is one unset variable, it is required. */
  blameError(tested: ListedVariable[]): void {
    const variable = tested.length === 1 ? this.variables.get(tested[0]!.name) : undefined;
    if (variable !== undefined && !variable.isSet) variable.required = true;
  }

  inOrderOfUse(): ListedVariable[] {
    const variables: ListedVariable[] = [];
    for (const variable of this.variables.values()) variables.push(variable);
    return variables;
  }

  /** In order of their names. */
  list(): ListedVariable[] {
    return this.inOrderOfUse().sort((a, b) => compareText(a.name, b.name));
  }
}
