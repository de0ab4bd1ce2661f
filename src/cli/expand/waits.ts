/** `--wait` and `--wait-timeout`, from their text to targets and a time. */
import { Refusal } from "../../base/refusal.js";
import type { Written } from "../../template/render/written.js";
import { labelOfUrl, parseWaitUrl, type WaitTarget } from "../../wait/target.js";
import { parseDuration } from "../options/values.js";
import type { OptionExpander } from "./option-expander.js";

/** A URL that its placeholders leave empty is not waited for. With `isListing` none is. */
export function expandWaits(
  urls: Written[],
  expander: OptionExpander,
  isListing: boolean,
): WaitTarget[] {
  const targets: WaitTarget[] = [];
  expander.each(urls, (here, written) => {
    const url = here.text(`--wait ${labelOfUrl(written)}`, written) ?? "";
    if (url === "" || isListing) return;
    expander.report.attempt("", "wait", () => {
      targets.push(parseWaitUrl(written, url));
    });
  });
  return targets;
}

/** In milliseconds. */
export function expandTimeout(timeout: Written, expander: OptionExpander): number {
  let milliseconds = 0;
  expander.each([timeout], (here, written) => {
    milliseconds = readTimeout(written, here);
  });
  return milliseconds;
}

function readTimeout(written: string, expander: OptionExpander): number {
  const label = `--wait-timeout ${written}`;
  const text = expander.text(label, written);
  if (text === "") expander.refuseEmpty(label, "time");
  try {
    return parseDuration(text ?? "");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expander.refuse(label, `it ${error.message}`);
    return 0;
  }
}
