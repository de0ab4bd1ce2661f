/** `--reload`, from its text to programs and URLs. */
import type { Command } from "../../launch/command.js";
import type { ReloadUrl } from "../../launch/reload.js";
import { NO_SIGNAL, signalNumber } from "../../launch/signal-names.js";
import type { Written } from "../../template/render/written.js";
import { isWebUrl, parseReloadUrl } from "../../wait/target.js";
import type { OptionExpander } from "./option-expander.js";

export interface ExpandedReloads {
  readonly commands: Command[];
  readonly urls: ReloadUrl[];
}

/** Leaves out the signals, and a URL that its placeholders leave empty. With `isListing`, every URL. */
export function expandReloads(
  values: Written[],
  environment: string[],
  expander: OptionExpander,
  isListing: boolean,
): ExpandedReloads {
  const commands: Command[] = [];
  const urls: ReloadUrl[] = [];
  const actions = values.filter(({ text }) => signalNumber(text!) === NO_SIGNAL);
  expander.each(actions, (here, written, i) => {
    if (!isUrl(written, here)) {
      for (const command of here.commands("--reload", i, written, environment))
        commands.push(command);
      return;
    }
    const text = written.startsWith("'") ? written : here.text(`<--reload ${i + 1}>`, written);
    const url = withoutQuotes(text ?? "");
    if (url === "" || isListing) return;
    expander.report.attempt("", "reload", () => {
      urls.push({
        target: parseReloadUrl(withoutQuotes(written), url),
        commandsBefore: commands.length,
      });
    });
  });
  return { commands, urls };
}

/** The scheme itself may come from a variable, or stand in a condition. */
function isUrl(written: string, expander: OptionExpander): boolean {
  if (isWebUrl(withoutQuotes(written))) return true;
  if (!written.startsWith("${") && !written.startsWith("http")) return false;
  const text = expander.guess(written) ?? "";
  if (text !== "") return isWebUrl(text);
  return !written.includes(" ") || spellsUrl(written);
}

/** Whether the text itself starts a URL, perhaps in a condition. It is then not split as a CMD is. */
export function spellsUrl(written: string): boolean {
  if (!written.startsWith("${")) return isWebUrl(withoutQuotes(written));
  return written.split("}").some((rest) => isWebUrl(rest!));
}

/** A script may have quotes around a URL, as it may in a `wait` line. */
function withoutQuotes(text: string): string {
  const quote = text.slice(0, 1);
  const isQuoted = (quote === '"' || quote === "'") && text.length > 1 && text.endsWith(quote);
  return isQuoted ? text.slice(1, -1) : text;
}
