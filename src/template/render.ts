/** Renders one template into one output. Nothing here touches the disk. */
import { Builder } from "../base/builder.js";
import {
  enforce,
  NESTING_LIMIT,
  nestingMessage,
  OUTPUT_LIMIT,
  TURN_LIMIT,
  VALUE_LIMIT,
} from "../base/limits.js";
import { type Drain, Output } from "../base/output.js";
import { type Code, Refusal } from "../base/refusal.js";
import { encodeUtf16 } from "../base/utf16.js";
import { isUtf8 } from "../base/utf8.js";
import type { Report } from "../diagnostics/report.js";
import { Blocks } from "./blocks.js";
import { escaperFor } from "./escape/formats.js";
import { Expander } from "./expander.js";
import type { Placeholder, Tag, Word } from "./nodes.js";
import { Scanner } from "./scanner.js";
import { Scope, type Variables } from "./scope.js";
import { readSelfVariables } from "./self-vars.js";
import type { Syntax } from "./syntax.js";
import { bufferTemplate, type Template } from "./template.js";
import type { Usage } from "./usage.js";
import { Writer } from "./writer.js";

/** Set nearly everywhere, so `$HOME` in a script is more likely the script's than ours. */
const AMBIENT_NAMES =
  " HOME HOSTNAME IFS LANG LANGUAGE LC_ALL LOGNAME MAIL OLDPWD PATH PS1 PWD SHELL SHLVL TERM TMPDIR TZ UID USER ";

/** What stays the same from one output to the next. */
export interface RenderContext {
  readonly syntax: Syntax;
  readonly variables: Variables;
  readonly report: Report;
  /** The mark of `--self-vars`, or "". */
  readonly selfVarsMark: string;
  /** Present for `--list-vars`, where a variable's state is listed and is no error. */
  readonly usage: Usage | undefined;
  /** Scratch space for the output. */
  readonly buffer: Buffer;
}

/** Finds the file that `from` includes, or refuses. One file always gives the same object. */
export type Includer = (from: Template, path: string) => Template;

/** `formatName` is a file name whose ending picks the escaping, or "" for none. */
export function render(
  context: RenderContext,
  template: Template,
  includer: Includer,
  formatName: string,
  drain: Drain,
): void {
  const isUtf16 = template.encoding !== "bytes";
  const output = new Output(
    context.buffer,
    isUtf16 ? encodeUtf16(drain, template.encoding) : drain,
  );
  const escaper = escaperFor(formatName, output);
  const rendering: Rendering = {
    context,
    includer,
    scope: new Scope(context.variables),
    writer: escaper ?? new Writer(output),
    escapes: escaper !== undefined,
    isUtf16,
    chain: [],
    included: [],
    turns: 0,
    halted: false,
  };
  try {
    if (context.selfVarsMark !== "")
      readSelfVariables(template.document.input, context.selfVarsMark, rendering.scope);
    new Pass(rendering, template, true).run();
    rendering.writer.finish();
  } finally {
    template.document.locateMarks();
    for (const part of rendering.included) part.document.locateMarks();
  }
}

/** Renders text that is not a file, such as an argument. It can include nothing. */
export function renderBytes(
  context: RenderContext,
  name: string,
  text: Buffer,
  formatName: string,
): Buffer {
  const result = new Builder(OUTPUT_LIMIT);
  const includer = (): Template => {
    throw new Refusal("invalid-include", "@include works only in a file");
  };
  context.report.attempt(name, "render", () => {
    const template = bufferTemplate(name, text, context.report);
    render(context, template, includer, formatName, (chunk) => result.add(chunk));
  });
  return result.view();
}

/** The state of one output, shared by a template and all that it includes. */
interface Rendering {
  readonly context: RenderContext;
  readonly includer: Includer;
  readonly scope: Scope;
  readonly writer: Writer;
  readonly escapes: boolean;
  readonly isUtf16: boolean;
  /** The files being rendered, outermost first. */
  readonly chain: Template[];
  readonly included: Template[];
  turns: number;
  /** Set once a limit is passed, after which going on would only cost time. */
  halted: boolean;
}

/** One trip through one file. */
class Pass {
  private readonly rendering: Rendering;
  private readonly template: Template;
  private readonly scanner: Scanner;
  private readonly expander: Expander;
  private readonly blocks: Blocks;

  constructor(rendering: Rendering, template: Template, active: boolean) {
    const { context, scope } = rendering;
    const input = template.document.input;
    this.rendering = rendering;
    this.template = template;
    this.scanner = new Scanner(input, context.syntax);
    this.expander = new Expander(input, context.syntax, scope, VALUE_LIMIT, {
      unset: (offset, name) => reportUnset(context, template, offset, name),
      error: (offset, code, message) => reportValue(context, template, offset, code, message),
      demand: (name) => {
        if (context.usage !== undefined) context.usage.demand(name);
      },
    });
    this.blocks = new Blocks(this.scanner, this.expander, scope, active, (separator) => {
      countTurn(rendering);
      template.repeats = true;
      rendering.writer.text(separator, 0, separator.length);
    });
  }

  run(): void {
    const { rendering, template } = this;
    rendering.chain.push(template);
    this.scanner.run({
      text: (start, end) => this.writeText(start, end),
      placeholder: (placeholder) => this.writeValue(placeholder),
      tag: (tag) => this.followTag(tag),
      bareName: (offset, name) => this.doubtBareName(offset, name),
      error: (offset, code, message) => template.error(offset, code, message),
      warning: (offset, code, message) => template.warn(offset, code, message),
    });
    rendering.chain.pop();
    for (const tag of this.blocks.unclosed()) {
      if (!rendering.halted && tag.valid)
        template.error(tag.start, "invalid-block", `@${tag.keyword} has no @end`);
    }
  }

  private writeText(start: number, end: number): void {
    if (!this.blocks.active) return;
    const input = this.template.document.input;
    for (let offset = start; offset < end; offset = input.windowEnd) {
      input.reveal(offset);
      const stop = Math.min(end, input.windowEnd);
      this.rendering.writer.text(
        input.window,
        offset - input.windowStart,
        stop - input.windowStart,
      );
    }
  }

  private writeValue(placeholder: Placeholder): void {
    const { rendering, template } = this;
    if (rendering.context.usage !== undefined) this.mention(placeholder);
    const bytes = this.blocks.active ? this.expander.expand(placeholder) : undefined;
    if (bytes === undefined) return;
    if (rendering.isUtf16 && !isUtf8(bytes)) {
      template.error(
        placeholder.start,
        "encoding",
        `${placeholder.name} is not UTF-8, so it cannot be written as UTF-16`,
      );
    } else if (rendering.escapes && this.needsEscaping(placeholder)) {
      rendering.writer.value({ bytes, placeholder, template });
    } else {
      rendering.writer.text(bytes, 0, bytes.length);
    }
  }

  private needsEscaping(placeholder: Placeholder): boolean {
    return (
      !placeholder.filters.some((call) => call.filter.escapes) && !this.expander.keeps(placeholder)
    );
  }

  private followTag(tag: Tag): void {
    const rendering = this.rendering;
    try {
      if (rendering.context.usage !== undefined && tag.valid) this.mentionTag(tag);
      if (tag.keyword !== "include") this.blocks.follow(tag);
      else if (tag.valid) this.include(tag);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.kind === "limit") rendering.halted = true;
      if (tag.keyword !== "include" || this.blocks.active)
        this.template.error(tag.start, error.kind, error.message);
    }
    if (rendering.halted) this.scanner.moveTo(this.template.document.input.size);
  }

  /** A branch that is not taken includes nothing, except to list its variables. */
  private include(tag: Tag): void {
    const rendering = this.rendering;
    if (!this.blocks.active && rendering.context.usage === undefined) return;
    countTurn(rendering);
    const part = rendering.includer(this.template, tag.path);
    if (rendering.chain.includes(part)) {
      throw new Refusal(
        "invalid-include",
        `include cycle: ${part.document.name} is already being rendered`,
      );
    }
    if (rendering.chain.length > NESTING_LIMIT)
      throw new Refusal("limit", nestingMessage("includes"));
    if (!part.repeats) rendering.included.push(part);
    part.repeats = true;
    const pass = new Pass(rendering, part, this.blocks.active);
    for (const name of this.scanner.reading.loopNames) pass.scanner.reading.loopNames.push(name);
    pass.scanner.moveTo(part.document.input.bomLength());
    pass.run();
  }

  private doubtBareName(offset: number, name: string): void {
    if (!this.blocks.active || AMBIENT_NAMES.includes(` ${name} `)) return;
    if (!this.rendering.context.variables.has(name) || !this.scanner.reading.selects(name)) return;
    this.scanner.watchesBareNames = false;
    this.template.warn(
      offset,
      "bare-variable",
      `$${name} stays as it is; write \${${name}}, or use --bare`,
    );
  }

  private mention(placeholder: Placeholder): void {
    this.mentionName(placeholder.name, placeholder.start);
    for (const word of placeholder.operands) this.mentionWord(word);
  }

  private mentionWord(word: Word | undefined): void {
    if (word === undefined) return;
    for (const placeholder of word.placeholders) this.mention(placeholder);
  }

  private mentionTag(tag: Tag): void {
    const { context, scope } = this.rendering;
    if (tag.loopNames.length === 2) {
      const isSet = scope.namesWithPrefix(tag.name).length > 0;
      context.usage?.mention(`${tag.name}*`, isSet, this.template.document, tag.start);
    } else if (tag.name !== "") {
      this.mentionName(tag.name, tag.start);
    }
    this.mentionWord(tag.comparand);
    this.mentionWord(tag.split);
    this.mentionWord(tag.join);
  }

  private mentionName(name: string, offset: number): void {
    if (this.scanner.reading.loopNames.includes(name)) return;
    const { context, scope } = this.rendering;
    const isSet = context.variables.has(name) || scope.fallbacks.has(name);
    context.usage?.mention(name, isSet, this.template.document, offset);
  }
}

function countTurn(rendering: Rendering): void {
  rendering.turns++;
  enforce(TURN_LIMIT, rendering.turns);
}

function reportUnset(
  context: RenderContext,
  template: Template,
  offset: number,
  name: string,
): void {
  if (context.usage !== undefined) return;
  const advice = template.wouldShow(offset) ? context.variables.advice(name) : "";
  template.error(offset, "undefined-variable", `undefined variable ${name}${advice}`);
}

function reportValue(
  context: RenderContext,
  template: Template,
  offset: number,
  code: Code,
  message: string,
): void {
  if (context.usage === undefined) template.error(offset, code, message);
}
