import { NO_BYTES, toBytes } from "../../base/text.js";
import { type JsonNode, textOfNode } from "../../formats/json.js";
import { trim } from "../values/values.js";
import type { Binding, Scope } from "./scope.js";

/** The turns of one `@for`. It binds its names, and gives them their old meaning back at the end. */
export abstract class Loop {
  /** How many turns have started. */
  turns = 0;
  private readonly scope: Scope;
  /** The item's name, after that of its key or position if there is one. */
  private readonly names: string[];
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
    const { names, scope } = this;
    const item = this.nextItem();
    if (item !== undefined) {
      if (names.length > 1) scope.set(names[0]!, toBytes(this.key()));
      scope.set(names[names.length - 1]!, item);
      this.turns++;
      return true;
    }
    for (const name of names) {
      const binding = this.hidden.get(name);
      if (binding === undefined) scope.locals.delete(name);
      else scope.locals.set(name, binding);
    }
    return false;
  }

  protected abstract nextItem(): Buffer | undefined;

  protected key(): string {
    return `${this.turns}`;
  }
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

  protected nextItem(): Buffer | undefined {
    while (this.position < this.list.length) {
      const found = this.list.indexOf(this.divider, this.position);
      const end = found < 0 ? this.list.length : found;
      const item = trim(this.list.subarray(this.position, end));
      this.position = end + this.divider.length;
      if (item.length > 0) return item;
    }
    return undefined;
  }
}

/** `KEY, VALUE in PREFIX_*`. */
export class PrefixLoop extends Loop {
  private readonly keys: string[] = [];
  private readonly values: Buffer[] = [];

  constructor(scope: Scope, names: string[], prefix: string) {
    super(scope, names);
    for (const name of scope.namesWithPrefix(prefix)) {
      this.keys.push(name.slice(prefix.length));
      this.values.push(scope.get(name) ?? NO_BYTES);
    }
  }

  protected nextItem(): Buffer | undefined {
    if (this.turns === this.values.length) return undefined;
    return this.values[this.turns]!;
  }

  protected override key(): string {
    return this.keys[this.turns]!;
  }
}

/** `I in FIRST..LAST`. */
export class RangeLoop extends Loop {
  private readonly first: number;
  private readonly count: number;

  constructor(scope: Scope, names: string[], first: number, count: number) {
    super(scope, names);
    this.first = first;
    this.count = count;
  }

  protected nextItem(): Buffer | undefined {
    if (this.turns >= this.count) return undefined;
    return toBytes(`${this.first + this.turns}`);
  }
}

/** `ITEM in ARRAY json`, or `KEY, VALUE in OBJECT json`. */
export class JsonLoop extends Loop {
  private readonly text: Buffer;
  private readonly root: JsonNode;

  constructor(scope: Scope, names: string[], text: Buffer, root: JsonNode) {
    super(scope, names);
    this.text = text;
    this.root = root;
  }

  protected nextItem(): Buffer | undefined {
    if (this.turns === this.root.children.length) return undefined;
    return toBytes(textOfNode(this.text, this.root.children[this.turns]!));
  }

  protected override key(): string {
    return this.root.kind === "object" ? this.root.children[this.turns]!.key : `${this.turns}`;
  }
}
