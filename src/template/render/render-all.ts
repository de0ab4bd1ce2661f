import { Lister } from "./lister.js";
import type { OutputState } from "./output-state.js";
import { Renderer } from "./renderer.js";
import { TemplateListener } from "./template-listener.js";
import type { Template } from "./template.js";

const RANDOM_UNDER_WATCH =
  "sys.random would be new at each pass of --watch; use it in a template with @once or @merge missing";

/** Renders `template` from `start` on, with all that it includes. */
export function renderAll(state: OutputState, template: Template, start: number): void {
  try {
    rendererFor(state, template).run(start);
    if (state.disposition !== "write") return;
    state.emitter.finish(template);
    const { randomUser, strayRemover } = state;
    if (strayRemover !== undefined && state.mergeTag === "write")
      strayRemover.error(
        state.strayOffset,
        "invalid-placeholder",
        "@remove works only with @merge",
      );
    if (randomUser !== undefined && state.context.isWatched && !state.keepsOldValues)
      randomUser.error(state.randomOffset, "watch", RANDOM_UNDER_WATCH);
  } finally {
    template.document.locateMarks();
    for (const part of state.included) part.document.locateMarks();
  }
}

function rendererFor(state: OutputState, template: Template): Renderer {
  const { collector, isTaken } = state.context;
  if (collector !== undefined) return new Lister(collector, state, template, isTaken);
  return new Renderer(state, template, isTaken, new TemplateListener(state, template));
}
