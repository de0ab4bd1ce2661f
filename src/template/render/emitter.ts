import type { Input } from "../../base/input.js";
import type { Scope } from "../evaluate/scope.js";
import type { Placeholder } from "../syntax/nodes.js";
import type { TagSyntax } from "../syntax/parser.js";
import { allTags } from "../tags/table.js";
import type { Template } from "./template.js";

/** Where a rendering goes: to a file, a string, or the arguments of commands. */
export abstract class Emitter {
  /** Called before anything is rendered, with the scope that the template's own names go into. */
  begin(_scope: Scope): void {}

  /** The tags that its templates can have. */
  tags(): TagSyntax[] {
    return allTags();
  }

  /**
   * The template's own text, also that of a branch that is not taken. Returns `end`, or a later
   * offset if it has taken more as text.
   */
  abstract text(input: Input, start: number, end: number, isActive: boolean): number;

  abstract value(template: Template, placeholder: Placeholder, bytes: Buffer): void;

  /** The template's own text between a loop's turns. */
  abstract literal(bytes: Buffer): void;

  /** A placeholder that stays as written. */
  kept(bytes: Buffer): void {
    this.literal(bytes);
  }

  /** The text between the turns of the loop at `offset`, where that holds a value. */
  abstract separator(template: Template, offset: number, bytes: Buffer): void;

  /** The key of the `@remove` at `offset`, in a merge. */
  removal(_template: Template, _offset: number, _key: Buffer): void {}

  /** Whether `value` splits this placeholder's result itself, in place of its `words` filter. */
  splits(_placeholder: Placeholder): boolean {
    return false;
  }

  /** Whether `$NAME` here is likely meant for a shell. */
  expectsBareNames(): boolean {
    return false;
  }

  /** May write what is simple from `start` on, of which `searched` is known to be text. Returns how far it got. */
  runAhead(_input: Input, start: number, _searched: number): number {
    return start;
  }

  finish(_template: Template): void {}
}
