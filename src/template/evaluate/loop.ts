import { NO_BYTES, toBytes } from "../../base/text.js";
import type { Binding, Scope } from "./scope.js";
import { trim } from "../values/values.js";

/** The turns of one `@for`. It binds its names, and gives them their old meaning back at the end. */
export abstract class Loop {
  separator: Buffer = NO_BYTES;
  protected readonly scope: Scope;
  protected readonly names: string[];
  private readonly hidden = new Map<string, Binding>();

  constructor(scope: Scope, names: string[]) {
    this.scope = scope;
    this.names = names;
    for (const name of names) {
      const binding = scope.locals.get(name);
      if (binding !== undefined) this.hidden.set(name, binding);
    }
  }

  /** Starts the next turn, if there is one. */
  advance(): boolean {
    if (this.bindNext()) return true;
    for (const name of this.names) {
      const binding = this.hidden.get(name);
      if (binding === undefined) this.scope.locals.delete(name);
      else this.scope.locals.set(name, binding);
    }
    return false;
  }

  protected abstract bindNext(): boolean;
}

/** `ITEM in LIST`. Items are trimmed, and empty ones dropped. */
export class ListLoop extends Loop {
  private readonly list: Buffer;
  private readonly divider: Buffer;
  private position = 0;

  constructor(scope: Scope, names: string[], list: Buffer, divider: Buffer) {
    super(scope, names);
    this.list = list;
    this.divider = divider;
  }

  protected bindNext(): boolean {
    while (this.position < this.list.length) {
      const found = this.list.indexOf(this.divider, this.position);
      const end = found < 0 ? this.list.length : found;
      const item = trim(this.list.subarray(this.position, end));
      this.position = end + this.divider.length;
      if (item.length === 0) continue;
      this.scope.set(this.names[0]!, item);
      return true;
    }
    return false;
  }
}

/** `KEY, VALUE in PREFIX_*`. */
export class PrefixLoop extends Loop {
  private readonly keys: Buffer[] = [];
  private readonly values: Buffer[] = [];
  private position = 0;

  constructor(scope: Scope, names: string[], prefix: string) {
    super(scope, names);
    for (const name of scope.namesWithPrefix(prefix)) {
      this.keys.push(toBytes(name.slice(prefix.length)));
      this.values.push(scope.get(name) ?? NO_BYTES);
    }
  }

  protected bindNext(): boolean {
    if (this.position === this.keys.length) return false;
    this.scope.set(this.names[0]!, this.keys[this.position]!);
    this.scope.set(this.names[1]!, this.values[this.position]!);
    this.position++;
    return true;
  }
}
