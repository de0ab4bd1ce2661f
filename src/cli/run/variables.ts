/** The variables of one pass: every source, then `--export`. */
import { toBytes } from "../../base/text.js";
import type { Report } from "../../diagnostics/report.js";
import { type FileSystem, MAY_WRITE } from "../../host/file-system.js";
import { peek } from "../../host/io.js";
import { Route } from "../../launch/route.js";
import { isWithin } from "../../tree/ownership/chown.js";
import { applyExports } from "../../variables/exports.js";
import { loadVariables } from "../../variables/load.js";
import type { Store } from "../../variables/store.js";
import { hasPlaceholder, OptionExpander } from "../expand/option-expander.js";
import { chownPathOf } from "../expand/users.js";
import { listsSettings } from "../settings.js";
import { earlyExpander, factsOf, type Invocation, quietExpander } from "./invocation.js";

const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

export async function readVariables(
  invocation: Invocation,
  files: FileSystem,
  report: Report,
): Promise<Store> {
  const { settings, environment, pipes, mode } = invocation;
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
  const isTrusted = (path: string): boolean => isSafeForSetup(invocation, path);
  const store = await loadVariables(
    files,
    environment,
    settings.variables,
    settings.syntax.undefinedMode,
    report,
    { locate: listsSettings(settings) ? skip : locate, isTrusted, pipes },
  );
  // A `--set-file` that is skipped leaves its name unset, which is no fault.
  if (listsSettings(settings)) store.lostNames.clear();
  store.facts = factsOf(invocation);
  if (settings.exports.length === 0) return store;
  applyExports(
    store,
    settings.exports,
    (label, text, variables) => {
      const rendered = new OptionExpander(files, variables, report, mode).render(label, text);
      return rendered === undefined || rendered.isSkipped ? undefined : toBytes(rendered.text);
    },
    report,
  );
  return store;
}

/** Whether the app could not have written the file, where `--setup` has more rights than the app. */
function isSafeForSetup(invocation: Invocation, path: string): boolean {
  const { host, settings } = invocation;
  if (settings.setups.length === 0 || host.process.uid() !== 0) return true;
  const isGivenAway = settings.chowns.some((written) => {
    const given = quietExpander(invocation).optionalPath("", chownPathOf(host, written!)) ?? "";
    return given !== "" && isWithin(host, path, given);
  });
  return !isGivenAway && isRootsAlone(host.files, path);
}

/** In a sticky directory, others can add files but not replace root's. */
function isRootsAlone(files: FileSystem, path: string): boolean {
  const route = new Route(files, undefined);
  route.addPath(path);
  return route.every((passed) => {
    const info = peek(files, passed);
    if (info === undefined || files.denial(passed, MAY_WRITE) === "EROFS") return true;
    const isSticky = info.kind === "directory" && (info.mode & STICKY) !== 0;
    return info.uid === 0 && (isSticky || (info.mode & WRITABLE_BY_OTHERS) === 0);
  });
}
