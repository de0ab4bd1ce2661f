/** Where a template's variables come from. */
export interface Variables {
  /** May refuse, for a secret that cannot be read. */
  readonly get: (name: string) => Buffer | undefined;
  /** Whether it is set, without reading it. */
  readonly has: (name: string) => boolean;
  readonly names: () => string[];
  /** What to add to "undefined variable NAME" to make the fix obvious, or "". */
  readonly advice: (name: string) => string;
}

/** The native build cannot keep a Buffer in a Map directly. */
export interface Binding {
  readonly value: Buffer;
}

/** One output's variables: the run's, under its loops, `@set` and `:=`, and over its `--self-vars`. */
export class Scope {
  readonly variables: Variables;
  readonly locals = new Map<string, Binding>();
  readonly fallbacks = new Map<string, Binding>();
  /** The names of the open loops, even in a branch that is not taken, and those that `@set` defined. */
  readonly loopNames: string[] = [];
  readonly setNames = new Set<string>();

  constructor(variables: Variables) {
    this.variables = variables;
  }

  /** @hot */
  get(name: string): Buffer | undefined {
    const local = this.locals.size === 0 ? undefined : this.locals.get(name);
    if (local !== undefined) return local.value;
    return this.variables.get(name) ?? this.fallbacks.get(name)?.value;
  }

  has(name: string): boolean {
    return this.locals.has(name) || this.variables.has(name) || this.fallbacks.has(name);
  }

  /** Whether the template itself defines it. */
  isOwn(name: string): boolean {
    return this.loopNames.includes(name) || this.setNames.has(name);
  }

  set(name: string, value: Buffer): void {
    this.locals.set(name, { value });
  }

  /** In order. Loop variables are left out, or a nested loop could find its own. */
  namesWithPrefix(prefix: string): string[] {
    const names = this.variables.names();
    for (const name of this.fallbacks.keys()) {
      if (!this.variables.has(name)) names.push(name);
    }
    for (const name of this.setNames) {
      if (!this.variables.has(name) && !this.fallbacks.has(name)) names.push(name);
    }
    return names.filter((name) => name.length > prefix.length && name.startsWith(prefix)).sort();
  }
}
