import type { Code, Refusal } from "../../base/refusal.js";
import { Listener } from "../evaluate/listener.js";
import { spellName } from "../syntax/names.js";
import type { OutputState } from "./output-state.js";
import type { Template } from "./template.js";

/** Reports what evaluating meets in one template. */
export class TemplateListener extends Listener {
  protected readonly state: OutputState;
  private readonly template: Template;

  constructor(state: OutputState, template: Template) {
    super();
    this.state = state;
    this.template = template;
  }

  override unset(offset: number, name: string, hint: string): void {
    const { context } = this.state;
    const advice = this.template.wouldShow(offset) ? context.variables.advice(name) : "";
    const message = `undefined variable ${spellName(name)}${advice}${hint}`;
    const { failures } = context;
    const checkpoint = context.report.checkpoint();
    this.template.error(offset, "undefined-variable", message);
    failures.undefinedNames.add(name);
    if (context.report.failedSince(checkpoint)) failures.undefinedCount++;
  }

  override error(offset: number, code: Code, message: string): void {
    this.template.error(offset, code, message);
  }

  override refused(offset: number, refusal: Refusal, subject: string): void {
    this.template.error(offset, refusal.kind, subject + refusal.message, refusal.errno);
  }

  override warn(offset: number, code: Code, message: string): void {
    this.template.warn(offset, code, message);
  }

  /** A name that is computed is a value, so it is not shown. */
  override tookDefault(offset: number, name: string, isEmpty: boolean): void {
    const { explain } = this.state.context;
    if (explain === undefined) return;
    const subject = name === "" ? "the variable that it names" : spellName(name);
    const text = `${subject} is ${isEmpty ? "empty" : "unset"}, so the default is taken`;
    explain(this.template.document, offset, text);
  }

  override decided(offset: number, keyword: string, holds: boolean): void {
    const { explain } = this.state.context;
    if (explain === undefined) return;
    const truth = holds ? "true" : "false";
    const text = keyword === "else" ? "@else is taken" : `@${keyword} is ${truth}`;
    explain(this.template.document, offset, text);
  }

  override random(offset: number): void {
    if (this.state.randomUser !== undefined) return;
    this.state.randomUser = this.template;
    this.state.randomOffset = offset;
  }
}
