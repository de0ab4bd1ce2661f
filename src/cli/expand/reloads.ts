/** `--reload`, from its text to programs and URLs. */
import type { Command } from "../../launch/command.js";
import type { ReloadUrl } from "../../launch/reload.js";
import { NO_SIGNAL, signalNumber } from "../../launch/signal-names.js";
import { isWebUrl, parseReloadUrl } from "../../wait/target.js";
import type { OptionExpander } from "./option-expander.js";

export interface ExpandedReloads {
  readonly commands: Command[];
  readonly urls: ReloadUrl[];
}

/** Leaves out the signals, and a URL that its placeholders leave empty. With `isListing`, every URL. */
export function expandReloads(
  texts: string[],
  environment: string[],
  expander: OptionExpander,
  isListing: boolean,
): ExpandedReloads {
  const commands: Command[] = [];
  const urls: ReloadUrl[] = [];
  const actions = texts.filter((text) => signalNumber(text!) === NO_SIGNAL);
  for (let i = 0; i < actions.length; i++) {
    const written = actions[i]!;
    if (!isUrl(written, expander)) {
      for (const command of expander.commands("--reload", i, written, environment))
        commands.push(command);
      continue;
    }
    const url = expander.text(`<--reload ${i + 1}>`, written) ?? "";
    if (url === "" || isListing) continue;
    expander.report.attempt("", "reload", () => {
      urls.push({ target: parseReloadUrl(written, url), commandsBefore: commands.length });
    });
  }
  return { commands, urls };
}

/** The scheme itself may come from a variable, or stand in a condition. */
function isUrl(written: string, expander: OptionExpander): boolean {
  if (isWebUrl(written)) return true;
  if (!written.startsWith("${") && !written.startsWith("http")) return false;
  const text = expander.guess(written) ?? "";
  if (text !== "") return isWebUrl(text);
  return !written.includes(" ") || written.split("}").some((rest) => isWebUrl(rest!));
}
