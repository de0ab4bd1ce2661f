/** What `--check -v` adds to `-v`. It says names and positions, and never a value. */
import type { Document, Position } from "../../diagnostics/document.js";
import { formatPosition } from "../../diagnostics/format.js";
import type { Explainer } from "../../template/render/context.js";
import type { Store } from "../../variables/store.js";
import { FILE_SUFFIX, type Variable } from "../../variables/variable.js";

interface Decision {
  readonly position: Position;
  readonly text: string;
}

/** The defaults that were taken, and how the conditions came out. */
export class Explanation {
  private readonly decisions: Decision[] = [];
  private readonly seen = new Set<string>();

  explainer(): Explainer {
    return (document, offset, text) => this.add(document, offset, text);
  }

  /** A loop or a merge comes to the same place again. Each different outcome is kept once. */
  private add(document: Document, offset: number, text: string): void {
    const key = `${text}:${document.placeKey(offset)}`;
    if (!this.seen.has(key)) this.decisions.push({ position: document.mark(offset), text });
    this.seen.add(key);
  }

  lines(): string[] {
    return this.decisions.map(({ position, text }) => `${formatPosition(position!)}: ${text}`);
  }
}

/** The variables of env files that had no effect on any template or option. */
export function idleVariables(store: Store): string[] {
  const lines: string[] = [];
  for (const variable of store.envFileVariables()) {
    const fate = fateOf(variable, store);
    if (fate !== "") lines.push(`${variable.name} from ${variable.origin.label} ${fate}`);
  }
  return lines;
}

function fateOf(variable: Variable, store: Store): string {
  const { name } = variable;
  const winner = store.winner(name)!;
  if (winner === variable) {
    const isPointer =
      name.endsWith(FILE_SUFFIX) && store.wasReadFromSecretFile(name.slice(0, -FILE_SUFFIX.length));
    return variable.isUsed || isPointer ? "" : "is not used by any template or option";
  }
  // A line with only a name holds the environment's own buffer.
  if (variable.value === winner.value) return "";
  const rival = winner.origin === variable.origin ? "a later line" : winner.origin.label;
  return `is overridden by ${rival}`;
}
