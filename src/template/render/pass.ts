import { isUpper } from "../../base/ascii.js";
import {
  enforce,
  NESTING_LIMIT,
  nestingMessage,
  TURN_LIMIT,
  VALUE_LIMIT,
} from "../../base/limits.js";
import { type Code, Refusal } from "../../base/refusal.js";
import { everyCode } from "../../base/text.js";
import { isUtf8 } from "../../base/utf8.js";
import { Blocks } from "./blocks.js";
import type { RenderContext, Rendering } from "./context.js";
import { Expander } from "../evaluate/expander.js";
import { Mentions } from "./mentions.js";
import type { Placeholder, Tag } from "../syntax/nodes.js";
import { Scanner } from "../syntax/scanner.js";
import type { Template } from "./template.js";

/** Set nearly everywhere, so `$HOME` in a script is more likely the script's than ours. */
const AMBIENT_NAMES =
  " HOME HOSTNAME IFS LANG LANGUAGE LC_ALL LOGNAME MAIL OLDPWD PATH PS1 PWD SHELL SHLVL TERM TMPDIR TZ UID USER ";

/** One trip through one file. */
export class Pass {
  private readonly rendering: Rendering;
  private readonly template: Template;
  private readonly scanner: Scanner;
  private readonly expander: Expander;
  private readonly blocks: Blocks;
  private readonly mentions: Mentions | undefined;

  constructor(rendering: Rendering, template: Template, active: boolean) {
    const { context, scope } = rendering;
    const input = template.document.input;
    this.rendering = rendering;
    this.template = template;
    this.scanner = new Scanner(input, context.syntax);
    const { reading } = this.scanner;
    const usage = context.usage;
    this.mentions =
      usage === undefined
        ? undefined
        : new Mentions(usage, template.document, scope, reading.loopNames);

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

  run(start: number): void {
    const { rendering, template } = this;
    rendering.chain.push(template);
    this.scanner.moveTo(start);
    this.scanner.run({
      skim: () => this.skim(),
      text: (start, end) => this.writeText(start, end),
      placeholder: (placeholder) => this.writeValue(placeholder),
      tag: (tag) => this.followTag(tag),
      word: (start, end) => this.noteWord(start, end),
      error: (offset, code, message) => template.error(offset, code, message),
      warning: (offset, code, message) => template.warn(offset, code, message),
    });
    rendering.chain.pop();
    for (const tag of this.blocks.unclosed()) {
      if (!rendering.halted && tag.valid)
        template.error(tag.start, "invalid-block", `@${tag.keyword} has no @end`);
    }
  }

  /** Whether a placeholder gives here what it gives anywhere else in the run. */
  private canUseMemo(): boolean {
    const scope = this.rendering.scope;
    return this.rendering.isPlain && this.blocks.active && scope.locals.size === 0;
  }

  private skim(): boolean {
    if (!this.canUseMemo()) return false;
    const { scanner, rendering } = this;
    const { memo } = rendering.context;
    const stop = memo.replay(
      this.template.document.input,
      scanner.position(),
      scanner.reading.offset,
      rendering.output,
    );
    scanner.moveTo(memo.written);
    scanner.reading.offset = stop;
    return true;
  }

  private remember(start: number, end: number, value: Buffer): void {
    if (this.canUseMemo())
      this.rendering.context.memo.remember(this.template.document.input, start, end, value);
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
    if (this.mentions !== undefined) this.mentions.addPlaceholder(placeholder);
    const bytes = this.blocks.active ? this.expander.expand(placeholder) : undefined;
    if (bytes === undefined) return;
    if (rendering.isUtf16 && !isUtf8(bytes)) {
      template.error(
        placeholder.start,
        "encoding",
        `${placeholder.name} is not UTF-8, so it cannot be written as UTF-16`,
      );
    } else if (rendering.escapes && this.needsEscaping(placeholder)) {
      rendering.writer.value({
        bytes,
        isIndented: placeholder.filters.some((call) => call.filter.name === "indent"),
        refuse: (reason) =>
          template.error(placeholder.start, "unsafe-value", `${placeholder.name}: ${reason}`),
      });
    } else {
      rendering.writer.text(bytes, 0, bytes.length);
      if (this.scanner.reading.doubts.length === 0)
        this.remember(placeholder.start, placeholder.end, bytes);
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
      if (this.mentions !== undefined && tag.valid) this.mentions.addTag(tag);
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
    pass.run(part.document.input.bomLength());
  }

  /** A `$word` that is text. If it names a variable, its author may have expected otherwise. */
  private noteWord(start: number, end: number): void {
    const { input } = this.template.document;
    const name = input.text(start + 1, end);
    const isDoubtful =
      this.rendering.context.variables.has(name) &&
      !everyCode(name, (code) => !isUpper(code)) &&
      !AMBIENT_NAMES.includes(` ${name} `) &&
      this.scanner.reading.selects(name);
    if (!isDoubtful) {
      this.remember(start, end, input.slice(start, end));
    } else if (this.blocks.active && !this.template.hasWarnedOfWord) {
      this.template.hasWarnedOfWord = true;
      this.template.warn(
        start,
        "bare-variable",
        `$${name} stays as it is; write \${${name}}, or use --bare`,
      );
    }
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
