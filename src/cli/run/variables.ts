/** The variables of one pass: every source, then `--export`. */
import { toBytes } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import type { Host } from "../../host/host.js";
import type { Written } from "../../template/render/written.js";
import { applyExport, type Expand } from "../../variables/exports.js";
import { loadVariables } from "../../variables/load.js";
import type { Store } from "../../variables/store.js";
import type { Variable } from "../../variables/variable.js";
import { warnOfAppsValue } from "../expand/app-values.js";
import { hasPlaceholder, OptionExpander } from "../expand/option-expander.js";
import { AFTER_EXPORTS, EXPORT, NEVER, VARIABLE_FILES } from "../options/stages.js";
import { listsSettings, type Settings } from "../settings.js";
import { earlyApp } from "./app.js";
import { earlyExpander, factsOf, type Invocation, quietExpander } from "./invocation.js";
import {
  checkEarlyBlocks,
  decide,
  hasDueBlock,
  possibleSettings,
  warnOfEarlyBlocks,
} from "./script.js";

export interface Reading {
  /** With the lines of a script that the variables have decided. */
  readonly invocation: Invocation;
  readonly store: Store;
}

export async function readVariables(
  start: Invocation,
  files: FileSystem,
  report: Report,
): Promise<Reading> {
  const invocation = hasDueBlock(start, VARIABLE_FILES)
    ? decide(start, VARIABLE_FILES, earlyExpander(start, files, report), () => {})
    : start;
  const { host, settings, script, account, environment, pipes } = invocation;
  const locate = (written: Written, option: string): string | undefined => {
    if (!hasPlaceholder(written.text)) return written.text;
    let path: string | undefined;
    earlyExpander(invocation, files, report).each([written], (here, text) => {
      path =
        option === "--optional-env-file"
          ? here.optionalPath(option, text)
          : here.path(option, text);
    });
    return path;
  };
  // A list of settings reads no file, but has the variables in the files' paths.
  const skip = (written: Written, option: string): string | undefined => {
    locate(written, option);
    return "";
  };
  const possible = possibleSettings(invocation);
  const app = mayBeSteered(host, possible)
    ? earlyApp(host, possible, account, quietExpander(invocation))
    : undefined;
  const isTrusted = (path: string): boolean => app === undefined || !app.couldChange(path);
  const onAppsSecret = (name: string, pointer: Variable, path: string): void => {
    const isAccepted = possible.exports.some(({ text }) => text === name || text === pointer.name);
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
  if (script !== undefined && !settings.listVars) checkEarlyBlocks(script, store, report);
  return { invocation: applyExports(invocation, store, files, report), store };
}

/** A script's blocks are decided between its exports, and all the others after them. */
function applyExports(
  invocation: Invocation,
  store: Store,
  files: FileSystem,
  report: Report,
): Invocation {
  const { settings, script, mode, isDry } = invocation;
  if (settings.exports.length === 0 && script === undefined) return invocation;
  const expander = new OptionExpander(files, store.asVariables(), report, mode);
  const apply = (written: Written): void => {
    const expand: Expand = (label, text, variables) => {
      const here = expander.withVariables(variables).on(written);
      const rendered = here.render(label, text, mode.noEmpty);
      return rendered === undefined || rendered.isSkipped ? undefined : toBytes(rendered.text);
    };
    report.within(written.position(), () => applyExport(store, written.text, expand, report));
    if (script !== undefined && written.text.includes("=") && !settings.listVars)
      warnOfEarlyBlocks(script, written, report);
  };
  const own = settings.exports.filter(({ line }) => line === undefined);
  for (const written of own) apply(written);
  if (script === undefined) return invocation;

  const exported = decide(invocation, EXPORT, expander, ({ option, written }) => {
    if (option.name === "export") apply(written);
  });
  // `TMPLEXEC_EXPORT` counts if no line is taken, which only shows now.
  for (const written of exported.settings.exports) {
    if (written.line === undefined && own.length === 0) apply(written);
  }
  if (!hasDueBlock(exported, NEVER)) return exported;
  return decide(exported, isDry ? NEVER : AFTER_EXPORTS, expander, () => {});
}

/** Whether root may act on a value: if not, there is no need to ask whose the files are. */
function mayBeSteered(host: Host, settings: Settings): boolean {
  const { setups, variables, sources, out, chowns } = settings;
  if (variables.envFiles.length + variables.varsFiles.length === 0) return false;
  if (host.process.uid() !== 0) return false;
  if (setups.length > 0 || variables.secretFiles || hasPlaceholder(out.text)) return true;
  return sources.concat(chowns).some(({ text }) => hasPlaceholder(text!));
}
