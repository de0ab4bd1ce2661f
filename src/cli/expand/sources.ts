/** Placeholders in SOURCE, DEST and `--out`. */
import type { RenderedText } from "../../template/render/text.js";
import { peek } from "../../host/io.js";
import type { Account } from "../../launch/user.js";
import { EMPTY_SIDE } from "../../tree/find/sources.js";
import {
  type ExpandedSource,
  type PathPart,
  STDIO,
  type TreeSettings,
} from "../../tree/settings.js";
import type { Owner } from "../../trust/rights.js";
import type { Settings } from "../settings.js";
import { findOutsidePlaceholders, type OptionExpander } from "./option-expander.js";

/** The settings with what they stand for filled in. A source that is wrong is left out. */
export function expandSources(
  settings: Settings,
  account: Account | undefined,
  expander: OptionExpander,
): TreeSettings {
  let out = "";
  expander.each([settings.out], (here, written) => {
    if (written !== "") out = here.path("--out", written) ?? STDIO;
  });
  const sources: string[] = [];
  const expandedSources = new Map<number, ExpandedSource>();
  expander.each(settings.sources, (here, written) => {
    if (!here.isLiteralPath(written)) {
      const source = expandSource(written, here);
      if (source === undefined) return;
      expandedSources.set(sources.length, source);
    }
    sources.push(written);
  });
  return {
    ...settings.tree,
    sources,
    expandedSources,
    out,
    outLabel: out === settings.out.text ? "" : settings.out.text,
    owner: account === undefined ? undefined : ownerOf(account),
  };
}

function ownerOf({ uid, gid, groups }: Account): Owner {
  return { uid, gid, groups };
}

function expandSource(written: string, expander: OptionExpander): ExpandedSource | undefined {
  const colon = findSeparator(written, expander);
  const label = colon < 0 ? written : written.slice(0, colon);
  const destinationLabel = colon < 0 ? "" : written.slice(colon + 1);
  if (label === "" || (colon >= 0 && destinationLabel === "")) {
    expander.report.error(written, "usage", EMPTY_SIDE);
    return undefined;
  }
  const parts = expandParts(label, expander);
  const destination = colon < 0 ? "" : expander.path("DEST", destinationLabel);
  if (parts === undefined) return undefined;
  // Where the output cannot go, the template is still read, for its own errors.
  return { parts, destination: destination ?? STDIO, label, destinationLabel };
}

/** As with no placeholder: the last colon before which a path exists, or else the first outside a glob's brackets. */
function findSeparator(written: string, expander: OptionExpander): number {
  let first = -1;
  let last = -1;
  for (const colon of findOutsidePlaceholders(written, ":")) {
    const before = written.slice(0, colon);
    if (first < 0 && before.split("[").length <= before.split("]").length) first = colon;
    if (peek(expander.files, before) !== undefined) last = colon;
  }
  return last >= 0 ? last : first;
}

function expandParts(written: string, expander: OptionExpander): PathPart[] | undefined {
  if (expander.isLiteralPath(written)) return [{ text: written, isValue: false }];
  const label = `SOURCE ${written}`;
  const rendered = expander.render(label, written);
  if (rendered === undefined || !expander.checkCanList(label, written)) return undefined;
  if (rendered.text !== "") return partsOf(rendered);
  expander.refuseEmpty(label, "path");
  return undefined;
}

function partsOf({ text, values }: RenderedText): PathPart[] {
  const parts: PathPart[] = [];
  let done = 0;
  for (const { start, end } of values) {
    parts.push({ text: text.slice(done, start), isValue: false });
    parts.push({ text: text.slice(start, end), isValue: true });
    done = end;
  }
  parts.push({ text: text.slice(done), isValue: false });
  return parts;
}
