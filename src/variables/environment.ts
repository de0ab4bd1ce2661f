/** The `NAME=VALUE` entries that the process was given. Of two with one name, the first counts. */

/** Most runs need a few variables, and searching for those is quicker than indexing them all. */
const SEARCHES_BEFORE_INDEXING = 24;

export class Environment {
  readonly entries: string[];
  private readonly index = new Map<string, string>();
  private searches = 0;

  constructor(entries: string[]) {
    this.entries = entries;
  }

  get(name: string): string | undefined {
    if (this.searches >= SEARCHES_BEFORE_INDEXING) return this.indexed().get(name);
    this.searches++;
    return valueInEntries(this.entries, name);
  }

  names(): string[] {
    const names: string[] = [];
    for (const name of this.indexed().keys()) names.push(name);
    return names;
  }

  private indexed(): Map<string, string> {
    if (this.index.size > 0) return this.index;
    for (const entry of this.entries) {
      const name = nameOfEntry(entry);
      if (name !== entry && !this.index.has(name))
        this.index.set(name, entry.slice(name.length + 1));
    }
    return this.index;
  }
}

export function nameOfEntry(entry: string): string {
  const equals = entry.indexOf("=");
  return equals < 0 ? entry : entry.slice(0, equals);
}

export function valueInEntries(entries: string[], name: string): string | undefined {
  const prefix = `${name}=`;
  for (const entry of entries) {
    if (entry.startsWith(prefix)) return entry.slice(prefix.length);
  }
  return undefined;
}
