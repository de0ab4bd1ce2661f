/** Who the app is, for the rules in `src/trust`. */
import { Refusal } from "../../base/refusal.js";
import type { Host } from "../../host/host.js";
import { type Account, findAccount } from "../../launch/user.js";
import { App, type GivenPath } from "../../trust/app.js";
import { guardReading } from "../../trust/reading.js";
import type { Owner } from "../../trust/rights.js";
import type { OptionExpander } from "../expand/option-expander.js";
import { chownOwnerOf, chownPathOf, type OwnedPath } from "../expand/users.js";
import type { Settings } from "../settings.js";

/** The host for all that a run reads. `account` is the command's, once that is known. */
export function guardedHost(host: Host, account: Account | undefined): Host {
  return guardReading(host, (uid) =>
    account !== undefined && account.uid === uid ? ownerOf(account) : listedUser(host, uid),
  );
}

/** Undefined if we are not root, and so have nothing that the app lacks. */
export function appOf(
  host: Host,
  account: Account | undefined,
  chowns: OwnedPath[],
): App | undefined {
  if (host.process.uid() !== 0 || (account === undefined && chowns.length === 0)) return undefined;
  const users = chowns.map(({ owner }) => owner);
  if (account !== undefined) users.push(ownerOf(account));
  const given = chowns.map(({ path, label }) => ({ path, label }));
  return new App(host.files, users, given, false);
}

/**
 * The app as far as it is known before the env files are read, which `expander` does not see. Any
 * user may be the app if an owner is still unknown, or if `--setup` runs and no app is named.
 */
export function earlyApp(
  host: Host,
  settings: Settings,
  account: Account | undefined,
  expander: OptionExpander,
): App {
  const users: Owner[] = [];
  const given: GivenPath[] = [];
  let isOwnerUnknown = false;
  if (account !== undefined) users.push(ownerOf(account));
  expander.each(settings.chowns, (here, written) => {
    const label = chownPathOf(host, written);
    const path = here.optionalPath("", label) ?? "";
    if (path !== "") given.push({ path, label });
    const owner = chownOwnerOf(host, written, label, account, here);
    if (owner === undefined) isOwnerUnknown = true;
    else users.push(owner);
  });
  const isUnnamed = settings.setups.length > 0 && users.every((user) => user.uid === 0);
  return new App(host.files, users, given, isOwnerUnknown || isUnnamed);
}

function ownerOf({ uid, gid, groups }: Account): Owner {
  const owner: Owner = { uid, gid, groups };
  return owner;
}

function listedUser(host: Host, uid: number): Owner | undefined {
  try {
    const account = findAccount(host, `${uid}`);
    return account.isGroupKnown ? ownerOf(account) : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
