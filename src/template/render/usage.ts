import { compareText } from "../../base/text.js";
import type { Document, Position } from "../../diagnostics/document.js";

export interface Use {
  /** A prefix loop is listed as `PREFIX_*`. */
  readonly name: string;
  /** The name as a template writes it, in quotes if it needs them. */
  readonly spelling: string;
  /** Whether rendering needs it, given the variables that are set now. */
  required: boolean;
  isSet: boolean;
  readonly positions: Position[];
}

/** The variables that templates use, for `--list-vars`. */
export class Usage {
  private readonly uses = new Map<string, Use>();
  private readonly seen = new Set<string>();

  mention(
    name: string,
    spelling: string,
    isSet: boolean,
    document: Document,
    offset: number,
  ): void {
    const key = `${offset}:${spelling}:${document.name}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    const use = this.uses.get(name) ?? { name, spelling, required: false, isSet, positions: [] };
    use.isSet = use.isSet && isSet;
    use.positions.push(document.mark(offset));
    this.uses.set(name, use);
  }

  demand(name: string): void {
    const use = this.uses.get(name);
    if (use !== undefined) use.required = true;
  }

  list(): Use[] {
    const uses: Use[] = [];
    for (const use of this.uses.values()) uses.push(use);
    return uses.sort((a, b) => compareText(a.name, b.name));
  }
}
