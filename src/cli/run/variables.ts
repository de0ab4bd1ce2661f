/** The variables of one pass: every source, then `--export`. */
import { toBytes } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { applyExports } from "../../variables/exports.js";
import { loadVariables } from "../../variables/load.js";
import type { Store } from "../../variables/store.js";
import type { Variable } from "../../variables/variable.js";
import { warnOfAppsValue } from "../expand/app-values.js";
import { hasPlaceholder, OptionExpander } from "../expand/option-expander.js";
import { earlyApp } from "./app.js";
import { listsSettings } from "../settings.js";
import { earlyExpander, factsOf, type Invocation, quietExpander } from "./invocation.js";

export async function readVariables(
  invocation: Invocation,
  files: FileSystem,
  report: Report,
): Promise<Store> {
  const { host, settings, account, environment, pipes, mode } = invocation;
  const locate = (written: string, option: string): string | undefined => {
    if (!hasPlaceholder(written)) return written;
    const expander = earlyExpander(invocation, files, report);
    return option === "--optional-env-file"
      ? expander.optionalPath(option, written)
      : expander.path(option, written);
  };
  // A list of settings reads no file, but has the variables in the files' paths.
  const skip = (written: string, option: string): string | undefined => {
    locate(written, option);
    return "";
  };
  const app = mayBeSteered(invocation)
    ? earlyApp(host, settings, account, quietExpander(invocation))
    : undefined;
  const isTrusted = (path: string): boolean => app === undefined || !app.couldChange(path);
  const onAppsSecret = (name: string, pointer: Variable, path: string): void => {
    const isAccepted = settings.exports.includes(name) || settings.exports.includes(pointer.name);
    if (isAccepted || app === undefined || !app.isNamed() || app.couldRead(path)) return;
    warnOfAppsValue(pointer, `the secret ${name}`, "read that secret", report);
  };
  const store = await loadVariables(
    files,
    environment,
    settings.variables,
    settings.syntax.undefinedMode,
    report,
    { locate: listsSettings(settings) ? skip : locate, isTrusted, onAppsSecret, pipes },
  );
  // A `--set-file` that is skipped leaves its name unset, which is no fault.
  if (listsSettings(settings)) store.lostNames.clear();
  store.facts = factsOf(invocation);
  if (settings.exports.length === 0) return store;
  applyExports(
    store,
    settings.exports,
    (label, text, variables) => {
      const rendered = new OptionExpander(files, variables, report, mode).render(
        label,
        text,
        mode.noEmpty,
      );
      return rendered === undefined || rendered.isSkipped ? undefined : toBytes(rendered.text);
    },
    report,
  );
  return store;
}

/** Whether root may act on a value: if not, there is no need to ask whose the files are. */
function mayBeSteered({ host, settings }: Invocation): boolean {
  const { setups, variables, tree, chowns } = settings;
  if (variables.envFiles.length + variables.varsFiles.length === 0) return false;
  if (host.process.uid() !== 0) return false;
  if (setups.length > 0 || variables.secretFiles || hasPlaceholder(tree.out)) return true;
  return tree.sources.concat(chowns).some((written) => hasPlaceholder(written!));
}
