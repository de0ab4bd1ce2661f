/** `--user`, `--user-if-root` and `--chown`, from their text to ids. */
import { Refusal } from "../../base/refusal.js";
import type { Host } from "../../host/host.js";
import { peek } from "../../host/io.js";
import { type Account, findAccount } from "../../launch/user.js";
import type { Written } from "../../template/render/written.js";
import { checkChownPath } from "../../tree/ownership/chown.js";
import type { Owner } from "../../trust/rights.js";
import type { Settings } from "../settings.js";
import { findOutsidePlaceholders, hasPlaceholder, type OptionExpander } from "./option-expander.js";

/** One `--chown`. */
export interface OwnedPath {
  readonly path: string;
  readonly label: string;
  readonly owner: Owner;
  readonly written: Written;
}

/** The account that the command is to have, or undefined if it keeps ours. */
export function expandUser(
  host: Host,
  settings: Settings,
  expander: OptionExpander,
): Account | undefined {
  const { user, isUserForRootOnly, listVars } = settings;
  if (isUserForRootOnly && host.process.uid() !== 0 && !listVars) return undefined;
  const option = isUserForRootOnly ? "--user-if-root" : "--user";
  return expandAccount(host, option, user.text, expander.on(user));
}

export function expandChowns(
  host: Host,
  settings: Settings,
  account: Account | undefined,
  expander: OptionExpander,
): OwnedPath[] {
  const chowns: OwnedPath[] = [];
  const isRoot = host.process.uid() === 0;
  expander.each(settings.chowns, (here, written, i) => {
    const label = chownPathOf(host, written);
    const user = chownUserOf(written, label);
    if (label === "" || (user === "" && label !== written)) {
      expander.report.error("", "usage", "--chown takes PATH or USER[:GROUP]=PATH");
      return;
    }
    if (isRoot && settings.user.text === "" && (user === "" || user.startsWith(":"))) {
      const fix = `add --user or --user-if-root, or write --chown USER=${label}`;
      expander.report.error("", "usage", `--chown has no user to give ${label} to; ${fix}`);
    }
    const path = expandChownPath(label, here);
    if (path === "" && !settings.listVars) return;
    const owner =
      isRoot || settings.listVars
        ? chownOwnerOf(host, written, label, account, here)
        : commandsOwner(host, account);
    if (path === undefined || path === "" || owner === undefined) return;
    // As in `app:app` or `app:/data`.
    const startsWithOwner = user === "" && findBeforeSlash(label, ":") >= 0;
    if (startsWithOwner && peek(host.files, path) === undefined) {
      const problem = `--chown takes ${label} for a path, and would make that directory`;
      const fix = "to name an owner, write USER:GROUP=PATH; if it is a path, start it with ./";
      expander.report.warn("", "doubtful-option", `${problem}; ${fix}`);
    }
    checkChownPath(host, path, label, expander.report);
    chowns.push({ path, label, owner, written: settings.chowns[i]! });
  });
  return chowns;
}

/** "" if a condition leaves nothing of the path, which skips it. An empty value is an error. */
function expandChownPath(written: string, expander: OptionExpander): string | undefined {
  if (expander.isLiteralPath(written)) return written;
  const label = `--chown ${written}`;
  const rendered = expander.render(label, written);
  if (rendered === undefined) return undefined;
  const { text, values } = rendered;
  return text === "" && values.length > 0 ? expander.refuseEmpty(label, "path") : text;
}

/** The offset of the first `character` outside placeholders, if no slash comes before it. Else -1. */
function findBeforeSlash(written: string, character: string): number {
  const offsets = findOutsidePlaceholders(written, character);
  if (offsets.length === 0) return -1;
  const first = offsets[0]!;
  return findOutsidePlaceholders(written, "/").some((slash) => slash < first) ? -1 : first;
}

function chownUserOf(written: string, path: string): string {
  return written.slice(0, Math.max(0, written.length - path.length - 1));
}

function commandsOwner({ process }: Host, account: Account | undefined): Owner {
  const owner: Owner = { uid: account?.uid ?? process.uid(), gid: account?.gid ?? process.gid() };
  return owner;
}

/** The PATH of `[USER[:GROUP]=]PATH`, as written. */
export function chownPathOf(host: Host, written: string): string {
  const equals = findBeforeSlash(written, "=");
  if (equals < 0 || peek(host.files, written) !== undefined) return written;
  return written.slice(equals + 1);
}

/**
 * Who gets `path`, which is the end of `written`. What that leaves open is the command's: the user
 * of a `:GROUP`, and the group of a uid that has no entry.
 */
export function chownOwnerOf(
  host: Host,
  written: string,
  path: string,
  account: Account | undefined,
  expander: OptionExpander,
): Owner | undefined {
  const user = chownUserOf(written, path);
  const usual = commandsOwner(host, account);
  if (user === "") return usual;
  const found = expandAccount(
    host,
    "--chown",
    user.startsWith(":") ? `${usual.uid}${user}` : user,
    expander,
  );
  if (found === undefined) return undefined;
  return { uid: found.uid, gid: found.isGroupKnown ? found.gid : usual.gid };
}

function expandAccount(
  host: Host,
  option: string,
  written: string,
  expander: OptionExpander,
): Account | undefined {
  const label = `${option} ${written}`;
  const text = expander.text(label, written);
  if (text === undefined) return undefined;
  // An empty user or group means our own, which is root's.
  const lacksUser = (text === "" || text.startsWith(":")) && !written.startsWith(":");
  const lacksGroup = (text.endsWith(":") && !written.endsWith(":")) || text.includes(":,");
  if (hasPlaceholder(written) && (lacksUser || lacksGroup)) {
    expander.refuseEmpty(label, lacksUser ? "user" : "group");
    return undefined;
  }
  try {
    return findAccount(host, text, hasPlaceholder(written) ? label : "");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // A list is often made outside the image, where its users do not exist.
    if (!expander.isListing()) expander.report.error("", error.kind, error.message);
    return undefined;
  }
}
