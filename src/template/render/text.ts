/** Templates that are no files: an option, an argument, the library's string. Errors go to the report. */
import { Builder } from "../../base/builder.js";
import { bufferInput, type Input } from "../../base/input.js";
import { OUTPUT_LIMIT } from "../../base/limits.js";
import { NO_BYTES, toBytes, toText } from "../../base/text.js";
import { ScopeNames } from "../evaluate/scope-names.js";
import { Scope, type Variables } from "../evaluate/scope.js";
import { NO_NODE, Placeholder, Tag } from "../syntax/nodes.js";
import { Parser } from "../syntax/parser.js";
import { Scanner } from "../syntax/scanner.js";
import { defaultSyntax } from "../syntax/syntax.js";
import { allTags } from "../tags/table.js";
import type { RenderContext } from "./context.js";
import { Emitter } from "./emitter.js";
import { OutputState } from "./output-state.js";
import { renderAll } from "./render-all.js";
import { bufferTemplate, type Template } from "./template.js";
import { endsInWords, splitWords } from "./words.js";
import type { ScriptLine } from "./written.js";

/** For a look at a text's syntax alone: every variable is set, and empty. */
export const ANY_VARIABLES: Variables = {
  get: () => NO_BYTES,
  has: () => true,
  names: (): string[] => [],
  advice: () => "",
};

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface RenderedText {
  /** Empty if it was skipped. */
  readonly text: string;
  /** Where the values stand in it. */
  readonly values: Span[];
  /** Whether `@skip` was met. */
  readonly isSkipped: boolean;
}

/** `label` stands for the file's name in messages. */
export function renderText(context: RenderContext, label: string, text: string): RenderedText {
  const emitter = new TextEmitter(-1);
  if (!renderWith(emitter, context, label, text)) return { text: "", values: [], isSkipped: true };
  return { text: toText(emitter.result.view()), values: emitter.values, isSkipped: false };
}

/** What one word of a command becomes: one argument, or with `words` or `@skip` any number. */
export function renderArguments(context: RenderContext, label: string, text: string): string[] {
  const emitter = new TextEmitter(text.length);
  if (!renderWith(emitter, context, label, text)) return [];
  return emitter.isSplit ? emitter.words : [toText(emitter.result.view())];
}

/** A parser of the default syntax, in which it does not matter which variables are set. */
export function plainParser(input: Input): Parser {
  const syntax = defaultSyntax();
  const names = new ScopeNames(input, syntax, new Scope(ANY_VARIABLES));
  return new Parser(input, syntax, names, allTags);
}

/** Where the valid placeholders and tags are in a text of the default syntax. */
export function placeholderSpans(text: string): Span[] {
  const scanner = new Scanner(plainParser(bufferInput(toBytes(text))));
  const spans: Span[] = [];
  for (let node = scanner.next(); node !== NO_NODE; node = scanner.next()) {
    const span = { start: node.start, end: node.end };
    if (node instanceof Placeholder || node instanceof Tag) spans.push(span);
  }
  return spans;
}

/** Returns false if `@skip` was met. */
export function renderWith(
  emitter: Emitter,
  context: RenderContext,
  label: string,
  text: string,
): boolean {
  const { line, report } = context;
  const scope = new Scope(context.variables);
  const state = new OutputState(context, scope, emitter);
  emitter.begin(scope);
  report.attempt(label, "render", () => {
    const template = bufferTemplate(label, toBytes(text), report);
    if (line !== undefined) placeInScript(template, scope, line, text);
    renderAll(state, template, 0);
  });
  return state.disposition !== "skip";
}

/** `text` is the line's value, or a part of it such as a DEST. */
function placeInScript(template: Template, scope: Scope, line: ScriptLine, text: string): void {
  const start = Math.max(0, line.text.lastIndexOf(text));
  template.document.locate = (offset) => line.locate(start + offset);
  for (const [name, { binding }] of line.locals) {
    scope.locals.set(name, binding);
    scope.setNames.add(name);
  }
}

class TextEmitter extends Emitter {
  readonly result = new Builder(OUTPUT_LIMIT);
  readonly values: Span[] = [];
  isSplit = false;
  words: string[] = [];
  /** The length of the text if it is an argument, which one placeholder can fill. Else -1. */
  private readonly argumentLength: number;

  constructor(argumentLength: number) {
    super();
    this.argumentLength = argumentLength;
  }

  text(input: Input, start: number, end: number, isActive: boolean): number {
    if (isActive) this.result.add(input.slice(start, end));
    return end;
  }

  value(template: Template, placeholder: Placeholder, bytes: Buffer): void {
    this.isSplit = this.splits(placeholder);
    if (this.isSplit) this.words = splitWords(template, placeholder, bytes);
    else this.separator(template, placeholder.start, bytes);
  }

  literal(bytes: Buffer): void {
    this.result.add(bytes);
  }

  separator(_template: Template, _offset: number, bytes: Buffer): void {
    const start = this.result.length;
    this.result.add(bytes);
    this.values.push({ start, end: this.result.length });
  }

  override splits(placeholder: Placeholder): boolean {
    return (
      placeholder.start === 0 && placeholder.end === this.argumentLength && endsInWords(placeholder)
    );
  }
}
