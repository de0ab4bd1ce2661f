/** Templates that are no files: an option, an argument, the library's string. Errors go to the report. */
import { Builder } from "../../base/builder.js";
import { bufferInput, type Input } from "../../base/input.js";
import { OUTPUT_LIMIT } from "../../base/limits.js";
import { NO_BYTES, toBytes, toText } from "../../base/text.js";
import { ScopeNames } from "../evaluate/scope-names.js";
import { Scope } from "../evaluate/scope.js";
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

/** Where the valid placeholders and tags are in a text of the default syntax. */
export function placeholderSpans(text: string): Span[] {
  const input = bufferInput(toBytes(text));
  const syntax = defaultSyntax();
  const scope = new Scope({
    get: () => NO_BYTES,
    has: () => true,
    names: (): string[] => [],
    advice: () => "",
  });
  const scanner = new Scanner(
    new Parser(input, syntax, new ScopeNames(input, syntax, scope), allTags),
  );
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
  const state = new OutputState(context, new Scope(context.variables), emitter);
  context.report.attempt(label, "render", () => {
    renderAll(state, bufferTemplate(label, toBytes(text), context.report), 0);
  });
  return state.disposition !== "skip";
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
