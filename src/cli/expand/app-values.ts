/** Warnings of paths that come from the app's env and `--vars` files, and that root then acts on. */
import { orDot } from "../../base/paths.js";
import { Report } from "../../diagnostics/report.js";
import { CLOSED, type FileSystem } from "../../host/file-system.js";
import type { Written } from "../../template/render/written.js";
import { readSource } from "../../tree/find/sources.js";
import { STDIO, type TreeSettings } from "../../tree/settings.js";
import type { App } from "../../trust/app.js";
import { descriptorNamedBy } from "../../trust/writing.js";
import type { Store } from "../../variables/store.js";
import type { Variable } from "../../variables/variable.js";
import type { Settings } from "../settings.js";
import { hasPlaceholder, OptionExpander, PLAIN_EXPANSION } from "./option-expander.js";
import type { OwnedPath } from "./users.js";

export function warnOfAppsPaths(
  files: FileSystem,
  app: App,
  store: Store,
  settings: Settings,
  tree: TreeSettings,
  chowns: OwnedPath[],
  report: Report,
): void {
  // A source that is left out has an error, which stops the run.
  if (!app.isNamed() || tree.sources.length < settings.sources.length) return;
  const check = (
    value: Written,
    what: string,
    written: string,
    action: string,
    couldDo: () => boolean,
  ): void => {
    const variables = appsVariablesIn(files, store, value, written);
    if (variables.length === 0 || couldDo()) return;
    report.within(value.position(), () => {
      for (const variable of variables)
        warnOfAppsValue(variable, `${what} ${written}`, action, report);
    });
  };
  const couldWrite = (path: string): boolean =>
    path === STDIO || descriptorNamedBy(path) !== CLOSED || app.couldWrite(path);

  for (const [index, given] of tree.expandedSources) {
    const source = settings.sources[index]!;
    check(source, "SOURCE", given.label, "read or write there", () => {
      let couldDo = true;
      // A source that is wrong is reported when the templates are looked for.
      new Report().attempt("", "", () => {
        const { kind, path, root, destination } = readSource(files, files, given, tree);
        couldDo =
          app.couldRead(kind === "glob" ? orDot(root) : path) &&
          (destination !== "" || kind === "missing" || app.couldWrite(orDot(root)));
      });
      return couldDo;
    });
    check(source, "DEST", given.destinationLabel, "write there", () =>
      couldWrite(given.destination),
    );
  }
  check(settings.out, "--out", tree.outLabel, "write there", () => couldWrite(tree.out));
  for (const { path, label, owner, written } of chowns)
    check(written, "--chown", label, "take what is there", () => app.alreadyHas(owner, path));
}

/** `action` is what root is to do with the path, and the app could not. */
export function warnOfAppsValue(
  { name, untrustedFile }: Variable,
  use: string,
  action: string,
  report: Report,
): void {
  const problem = `${use} gets ${name} from ${untrustedFile}, which the app could have written`;
  const fix = `let only root write that file and its folders, or accept the value with a last --export ${name}`;
  report.warn("", "trust", `${problem}, and the app could not ${action} itself; ${fix}`);
}

/** None if conditions only choose between paths that the option spells out. */
function appsVariablesIn(
  files: FileSystem,
  store: Store,
  value: Written,
  written: string,
): Variable[] {
  const used: Variable[] = [];
  if (!hasPlaceholder(written)) return used;
  const variables = store.asGuardedVariables((variable) => {
    used.push(variable);
  });
  const rendered = new OptionExpander(files, variables, new Report(), PLAIN_EXPANSION)
    .on(value)
    .render("", written);
  return rendered === undefined || rendered.values.length === 0 ? [] : used;
}
