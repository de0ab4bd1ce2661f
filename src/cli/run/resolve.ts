/** The rest of the first phase: the command, the user and the waits for files. */
import type { Report } from "../../diagnostics/report.js";
import { checkAccount } from "../../launch/privileges.js";
import { nameOfEntry } from "../../variables/environment.js";
import { isFileWait } from "../../wait/target.js";
import { chooseMain } from "../expand/command.js";
import { expandUser } from "../expand/users.js";
import { FILE_WAIT } from "../options/stages.js";
import { guardedHost } from "./app.js";
import { earlyExpander, type Invocation, quietExpander } from "./invocation.js";
import { decide, hasDueBlock } from "./script.js";

/** Finds out whether the command is the image's own, by `--main`. */
export function chooseJob(invocation: Invocation, report: Report): Invocation {
  const { host, settings, inherited } = invocation;
  if (settings.mains.length === 0) return invocation;
  const { variables } = quietExpander(invocation);
  return { ...invocation, choice: chooseMain(host, settings, inherited, variables, report) };
}

/** Adds the user, and then the waits for files, whose URLs can name that user's HOME. */
export function resolveInvocation(chosen: Invocation, report: Report): Invocation {
  const { user } = chosen.settings;
  let invocation = chosen;
  if (user.text !== "") {
    report.within(user.position(), () => {
      invocation = findUser(chosen, report);
    });
  }
  if (hasDueBlock(invocation, FILE_WAIT)) {
    const expander = earlyExpander(invocation, invocation.host.files, report);
    invocation = decide(invocation, FILE_WAIT, expander, () => {});
  }
  return invocation.settings.waits.length === 0 ? invocation : findFileWaits(invocation);
}

function findUser(invocation: Invocation, report: Report): Invocation {
  const { host, settings, inherited, isDry } = invocation;
  const account = expandUser(host, settings, earlyExpander(invocation, host.files, report));
  if (account === undefined) return invocation;
  if (!isDry && !report.attempt("", "find the user", () => checkAccount(host, account)))
    return invocation;
  const others = inherited.filter((entry) => nameOfEntry(entry!) !== "HOME");
  const keepsHome =
    others.length < inherited.length && settings.exports.some(({ text }) => text === "HOME");
  const environment = keepsHome ? inherited : others.concat([`HOME=${account.home}`]);
  return { ...invocation, host: guardedHost(host, account), account, environment };
}

/** The scheme itself may come from a variable. */
function findFileWaits(invocation: Invocation): Invocation {
  const expander = quietExpander(invocation);
  const fileUrls = invocation.settings.waits.filter((written) =>
    isFileWait(expander.on(written!).text("", written!.text) ?? written!.text),
  );
  return { ...invocation, fileUrls };
}
