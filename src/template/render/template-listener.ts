import type { Code } from "../../base/refusal.js";
import { Listener } from "../evaluate/listener.js";
import { spellName } from "../syntax/names.js";
import type { OutputState } from "./output-state.js";
import type { Template } from "./template.js";

/** Reports what evaluating meets in one template. For `--list-vars`, no value is an error. */
export class TemplateListener extends Listener {
  private readonly state: OutputState;
  private readonly template: Template;

  constructor(state: OutputState, template: Template) {
    super();
    this.state = state;
    this.template = template;
  }

  override unset(offset: number, name: string, hint: string): void {
    const { context } = this.state;
    if (context.usage !== undefined) return;
    const advice = this.template.wouldShow(offset) ? context.variables.advice(name) : "";
    const message = `undefined variable ${spellName(name)}${advice}${hint}`;
    this.template.error(offset, "undefined-variable", message);
  }

  override error(offset: number, code: Code, message: string): void {
    if (this.state.context.usage === undefined) this.template.error(offset, code, message);
  }

  override warn(offset: number, code: Code, message: string): void {
    if (this.state.context.usage === undefined) this.template.warn(offset, code, message);
  }

  override demand(name: string): void {
    const { usage } = this.state.context;
    if (usage !== undefined) usage.demand(name);
  }

  override random(offset: number): void {
    if (this.state.randomUser !== undefined) return;
    this.state.randomUser = this.template;
    this.state.randomOffset = offset;
  }
}
