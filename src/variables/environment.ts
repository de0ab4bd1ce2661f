/** The `NAME=VALUE` entries that the process was given. Of two with one name, the first counts. */
import { ENVIRONMENT_RANK, type Origin, Variable } from "./variable.js";

const ORIGIN: Origin = { label: "the environment", rank: ENVIRONMENT_RANK, exported: true };

/** @hot */
export class Environment {
  readonly entries: string[];
  private readonly variables = new Map<string, Variable>();
  private isIndexed = false;

  constructor(entries: string[]) {
    this.entries = entries;
  }

  find(name: string): Variable | undefined {
    if (!this.isIndexed) this.index();
    return this.variables.get(name);
  }

  /** In the order given. */
  names(): string[] {
    if (!this.isIndexed) this.index();
    const names: string[] = [];
    for (const name of this.variables.keys()) names.push(name);
    return names.reverse();
  }

  /** Backwards, so that the first of two entries replaces the second with no look-up. */
  private index(): void {
    this.isIndexed = true;
    for (let i = this.entries.length - 1; i >= 0; i--) {
      const entry = this.entries[i]!;
      const equals = entry.indexOf("=");
      if (equals < 0) continue;
      const variable = new Variable(entry.slice(0, equals), ORIGIN, undefined);
      variable.source = entry;
      this.variables.set(variable.name, variable);
    }
  }
}

export function nameOfEntry(entry: string): string {
  const equals = entry.indexOf("=");
  return equals < 0 ? entry : entry.slice(0, equals);
}

/** For one name, which is quicker than an index. @hot */
export function valueInEntries(entries: string[], name: string): string | undefined {
  const prefix = `${name}=`;
  for (let i = 0; i < entries.length; i++) {
    if (entries[i]!.startsWith(prefix)) return entries[i]!.slice(prefix.length);
  }
  return undefined;
}
