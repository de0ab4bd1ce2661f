/** `--export`, which hands the command what only templates had, or a value made from the others. */
import { Refusal } from "../base/refusal.js";
import { containsAny, toBytes } from "../base/text.js";
import type { Report } from "../diagnostics/report.js";
import type { Variables } from "../template/evaluate/scope.js";
import { namePattern } from "../template/syntax/syntax.js";
import type { Pattern } from "../template/values/pattern.js";
import { nameOfEntry } from "./environment.js";
import type { Store } from "./store.js";
import { placeholderFor } from "./suggestions.js";
import { ENVIRONMENT_RANK, EXPORT_RANK, FILE_SUFFIX, Variable } from "./variable.js";

/** Renders `text` and reports its errors under `label`. Undefined if it met `@skip`. */
export type Expand = (label: string, text: string, variables: Variables) => Buffer | undefined;

const WILDCARDS = "*?[";

export function applyExport(store: Store, text: string, expand: Expand, report: Report): void {
  const name = nameOfEntry(text);
  const exporter = new Exporter(store, `--export ${name}`, expand, report);
  const isPattern = containsAny(name, WILDCARDS) && store.winner(name) === undefined;
  if (name === "" || (isPattern && name !== text))
    report.error("", "usage", "--export takes NAME, a pattern, or NAME=TEMPLATE");
  else if (name !== text) exporter.exportDerived(name, text.slice(name.length + 1));
  else if (isPattern) exporter.exportMatches(name);
  else exporter.exportExact(name);
}

/** Call it after rendering, when it is known which variables templates use. */
export function warnOfSplitSources(store: Store, unset: Pattern[], report: Report): void {
  for (const name of store.unsharedNames()) {
    const ours = store.winner(name)!;
    const theirs = store.commandVariable(name);
    if (ours.origin.exported || theirs === undefined || theirs.origin.rank === EXPORT_RANK)
      continue;
    if (unset.some((pattern) => pattern.matches(toBytes(name)))) continue;
    const sources = `from ${ours.origin.label}, but the command gets it from ${theirs.origin.label}`;
    const fix = `add --export ${name} to give both the same`;
    report.warn("", "export", `templates get ${name} ${sources}; ${fix}`);
  }
}

/** Carries out one `--export`. */
class Exporter {
  private readonly store: Store;
  private readonly label: string;
  private readonly expand: Expand;
  private readonly report: Report;

  constructor(store: Store, label: string, expand: Expand, report: Report) {
    this.store = store;
    this.label = label;
    this.expand = expand;
    this.report = report;
  }

  /** Whoever names a variable vouches for it, so the result is trusted wherever it came from. */
  exportExact(name: string): void {
    const store = this.store;
    const variables = store.asVariables();
    // As a placeholder, an unset name gets the usual advice, and `--list-vars` sees it.
    const value = this.render(name, placeholderFor(name), variables);
    if (value === undefined || !variables.has(name)) return;
    const source = store.find(name);
    const label = source === undefined ? "--export" : source.origin.label;
    this.define(exportOf(name, value, label, ""));
    if (store.readsSecretFiles) store.withheld.add(name + FILE_SUFFIX);
  }

  exportDerived(name: string, template: string): void {
    const store = this.store;
    let untrustedFile = "";
    const variables = store.asGuardedVariables((used) => {
      untrustedFile = used.untrustedFile;
    });
    const value = this.render(name, template, variables);
    if (value === undefined) return;
    if (store.wasReadFromSecretFile(name)) store.withheld.add(name + FILE_SUFFIX);
    this.define(exportOf(name, value, "--export", untrustedFile));
  }

  exportMatches(glob: string): void {
    const store = this.store;
    const ending = fileEndingOf(glob);
    this.report.attempt(this.label, "export", () => {
      const pattern = namePattern(glob);
      for (const name of store.definedNames()) {
        if (store.withheld.has(name) || !pattern.matches(toBytes(name))) continue;
        const variable = store.winner(name)!;
        this.report.attempt(this.label, "export", () => {
          if (ending === "") this.share(variable);
          else if (store.readsSecretFiles) this.exportFileNamedBy(variable, ending);
          else this.sharePointer(variable);
        });
      }
    });
  }

  /** Templates keep what they had, which for an empty variable may be the file of its `_FILE`. */
  private share(variable: Variable): void {
    const { name, origin, untrustedFile } = variable;
    if (origin.rank === ENVIRONMENT_RANK) return;
    const copy = exportOf(name, this.store.read(variable), origin.label, untrustedFile);
    if (this.fitsEnvironment(copy)) this.store.exported.set(name, copy);
  }

  private sharePointer(pointer: Variable): void {
    if (pointer.origin.exported) {
      const problem = `the command gets ${pointer.name} as it is`;
      this.report.warn(this.label, "export", `${problem}; add --secret-files to read its file`);
    }
    this.share(pointer);
  }

  private exportFileNamedBy(pointer: Variable, ending: string): void {
    const store = this.store;
    const name = pointer.name.slice(0, pointer.name.length - ending.length);
    if (name === "") return;
    store.withheld.add(pointer.name);
    const secret = store.secretNamedBy(name, pointer);
    if (secret === undefined) return;
    try {
      store.refuseRival(name, pointer.name);
      this.define(exportOf(name, store.read(secret), secret.origin.label, secret.untrustedFile));
    } catch (error) {
      if (error instanceof Refusal) store.lostNames.add(name);
      throw error;
    }
  }

  /** Undefined if `name` is to stay as it was. */
  private render(name: string, template: string, variables: Variables): Buffer | undefined {
    const checkpoint = this.report.checkpoint();
    const value = this.expand(this.label, template, variables);
    if (!this.report.failedSince(checkpoint)) return value;
    this.store.lostNames.add(name);
    return undefined;
  }

  private define(variable: Variable): void {
    if (!this.fitsEnvironment(variable)) return;
    this.store.add(variable);
    this.store.withheld.delete(variable.name);
  }

  /** Either fault would give the command a variable that nobody asked for. */
  private fitsEnvironment(variable: Variable): boolean {
    const name = variable.name;
    let problem = "";
    if (name === "" || containsAny(name, "=\0")) problem = `"${name}" cannot be a variable's name`;
    else if (this.store.read(variable).includes(0)) problem = `${name} holds a NUL byte`;
    if (problem !== "")
      this.report.error(this.label, "export", `${problem}, so no command can be given it`);
    return problem === "";
  }
}

function exportOf(name: string, value: Buffer, label: string, untrustedFile: string): Variable {
  const variable = new Variable(name, { label, rank: EXPORT_RANK, exported: true }, value);
  variable.untrustedFile = untrustedFile;
  return variable;
}

/** `_FILE` with any more underscores before it, as in Grafana's `__FILE`, or "". */
function fileEndingOf(glob: string): string {
  if (!glob.endsWith(FILE_SUFFIX)) return "";
  let ending = FILE_SUFFIX;
  while (glob.endsWith(`_${ending}`)) ending = `_${ending}`;
  return ending;
}
