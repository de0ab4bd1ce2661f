/**
 * What `--setup` gets. It runs as the starting user, often root, so no value may reach it from a
 * file that the app could have written, unless an exact `--export` vouches for it.
 */
import type { Report } from "../diagnostics/report.js";
import type { Variables } from "../template/evaluate/scope.js";
import type { Store } from "./store.js";
import { SET_RANK, type Variable } from "./variable.js";

/** The environment that we were `given`, with `--set` and `--export`. */
export function setupEnvironment(store: Store, given: string[], report: Report): string[] {
  for (const variable of store.exported.values()) {
    const isPassed = variable.origin.rank >= SET_RANK && !store.withheld.has(variable.name);
    if (isPassed && variable.untrustedFile !== "") refuse(variable, report);
  }
  return store.overlay(given, SET_RANK);
}

/** For the placeholders in its CMD. Even whether a variable is set can choose what runs. */
export function setupVariables(store: Store, report: Report): Variables {
  return store.asGuardedVariables((variable) => refuse(variable, report));
}

function refuse({ name, untrustedFile }: Variable, report: Report): void {
  const problem = `--setup would get ${name} from ${untrustedFile}, which the app could have written`;
  const fix = `let only root write that file and its folders, or accept the value with a last --export ${name}`;
  report.error("", "export", `${problem}; ${fix}`);
}
