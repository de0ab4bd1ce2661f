import type { Drain } from "../../base/output.js";
import type { Includer, RenderContext } from "../../template/render/context.js";
import { render } from "../../template/render/render.js";
import type { Template } from "../../template/render/template.js";

export type Disposition = "write" | "skip" | "merge" | "merge-missing";

interface Destination {
  readonly name: string;
  readonly autoEscape: boolean;
  readonly drain: Drain;
  readonly exists: () => boolean;
  readonly isMerging: boolean;
}

/** Stands in until the renderer has the tags that say how an output is written. */
export function renderTo(
  context: RenderContext,
  template: Template,
  includer: Includer,
  { name, autoEscape, drain }: Destination,
): Disposition {
  render(context, template, includer, autoEscape ? name : "", drain);
  return "write";
}
