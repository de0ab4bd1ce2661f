import type { Code, Refusal } from "../../base/refusal.js";

/** Hears what evaluating meets. This one ignores it all; a subclass words it for its kind of file. */
export class Listener {
  /** `hint` is "" or a remark in parentheses, to follow the message. */
  unset(_offset: number, _name: string, _hint: string): void {}

  error(_offset: number, _code: Code, _message: string): void {}

  /** An error that was thrown. `subject` goes in front of its message. */
  refused(offset: number, refusal: Refusal, subject: string): void {
    this.error(offset, refusal.kind, subject + refusal.message);
  }

  warn(_offset: number, _code: Code, _message: string): void {}

  /** The result depends on this variable being set. */
  demand(_name: string): void {}

  /** `name` is "" if the placeholder does not spell the variable's name. */
  tookDefault(_offset: number, _name: string, _isEmpty: boolean): void {}

  /** The condition of an `@if` or `@elif` has been decided, or an `@else` reached. */
  decided(_offset: number, _keyword: string, _holds: boolean): void {}

  /** The result holds `sys.random`. */
  random(_offset: number): void {}
}
