import type { RenderContext } from "../../template/render/context.js";
import { silencerOf } from "../../template/render/plain-text.js";
import type { Template } from "../../template/render/template.js";
import { findUnselectedName } from "../../template/render/unrendered.js";

/** Notices an `--only` that selects no placeholder in any template of a run. */
export class OnlyCheck {
  private readonly context: RenderContext;
  private hasSelected = false;
  /** The first name that was left as it is, and its template. */
  private name = "";
  private file = "";

  constructor(context: RenderContext) {
    this.context = context;
  }

  /** Takes each template once it is rendered. @hot */
  add(template: Template): void {
    if (template.hasPlaceholder) this.hasSelected = true;
    if (this.hasSelected || this.name !== "" || this.context.syntax.only.length === 0) return;
    this.name = findUnselectedName(template.document.input, this.context);
    this.file = template.document.name;
  }

  conclude(): void {
    if (this.hasSelected || this.name === "") return;
    const problem = `--only selects no placeholder in any template, so even ${this.name} stays as it is`;
    const comment = silencerOf(this.context.syntax, "doubtful-option");
    const fix = `add the names to replace, or if there are none, put ${comment} in a template`;
    this.context.report.warn(this.file, "doubtful-option", `${problem}; ${fix}`);
  }
}
