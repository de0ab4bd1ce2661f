/** The `NAME=VALUE` entries that the process was given. Of two with one name, the first counts. */
import { ENVIRONMENT_RANK, type Origin, Variable } from "./variable.js";

/** Most runs need a few variables, and searching for those is quicker than indexing them all. */
const SEARCHES_BEFORE_INDEXING = 24;

const ORIGIN: Origin = { label: "the environment", rank: ENVIRONMENT_RANK, exported: true };

/** @hot */
export class Environment {
  readonly entries: string[];
  private readonly known = new Map<string, Variable>();
  private searches = 0;
  private isIndexed = false;

  constructor(entries: string[]) {
    this.entries = entries;
  }

  find(name: string): Variable | undefined {
    const variable = this.known.get(name);
    if (variable !== undefined || this.isIndexed) return variable;
    if (this.searches++ < SEARCHES_BEFORE_INDEXING) {
      const entry = name.includes("=") ? "" : entryOfName(this.entries, name);
      return entry === "" ? undefined : this.add(name, entry);
    }
    this.index();
    return this.known.get(name);
  }

  /** In the order given. */
  names(): string[] {
    const names: string[] = [];
    const seen = new Set<string>();
    for (const entry of this.entries) {
      const name = nameOfEntry(entry);
      if (name !== entry && !seen.has(name)) names.push(name);
      seen.add(name);
    }
    return names;
  }

  private index(): void {
    this.isIndexed = true;
    for (const entry of this.entries) {
      const equals = entry.indexOf("=");
      if (equals < 0) continue;
      const name = entry.slice(0, equals);
      if (!this.known.has(name)) this.add(name, entry);
    }
  }

  private add(name: string, entry: string): Variable {
    const variable = new Variable(name, ORIGIN, undefined);
    variable.source = entry;
    this.known.set(name, variable);
    return variable;
  }
}

export function nameOfEntry(entry: string): string {
  const equals = entry.indexOf("=");
  return equals < 0 ? entry : entry.slice(0, equals);
}

export function valueInEntries(entries: string[], name: string): string | undefined {
  const entry = entryOfName(entries, name);
  return entry === "" ? undefined : entry.slice(name.length + 1);
}

/** @hot */
function entryOfName(entries: string[], name: string): string {
  const prefix = `${name}=`;
  for (const entry of entries) {
    if (entry.startsWith(prefix)) return entry;
  }
  return "";
}
