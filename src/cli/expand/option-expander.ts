import { Report } from "../../diagnostics/report.js";
import type { FileSystem } from "../../host/file-system.js";
import { pathExists, peek } from "../../host/io.js";
import type { Command } from "../../launch/command.js";
import type { Variables } from "../../template/evaluate/scope.js";
import type { VariableCollector } from "../../template/render/collector.js";
import { type CommandLine, renderCommands } from "../../template/render/commands.js";
import {
  createContext,
  type Explainer,
  type RenderContext,
} from "../../template/render/context.js";
import { placeholderSpans, type RenderedText, renderText } from "../../template/render/text.js";
import type { Written } from "../../template/render/written.js";
import { optionSyntax, type Syntax } from "../../template/syntax/syntax.js";
import type { Questions } from "./questions.js";

/** What a run does with placeholders besides replacing them. */
export interface ExpansionMode {
  /** For `--list-vars`. */
  readonly collector: VariableCollector | undefined;
  /** For `--check -v`. */
  readonly explain: Explainer | undefined;
  /** Whether `--watch` will expand them all again. */
  readonly isWatched: boolean;
  /** `--no-empty`, which in a CMD or an export gives a warning. */
  readonly noEmpty: boolean;
}

export const PLAIN_EXPANSION: ExpansionMode = {
  collector: undefined,
  explain: undefined,
  isWatched: false,
  noEmpty: false,
};

/**
 * Expands the placeholders in options. An option is ours and no template, so the options that shape
 * templates do not apply to it. A result of undefined means that the option is not to be used: an
 * error has been reported, or its variables are only being listed.
 */
export class OptionExpander {
  readonly files: FileSystem;
  readonly report: Report;
  readonly variables: Variables;
  /** If set, it answers `exists`, and keeps the answers. */
  questions: Questions | undefined = undefined;
  readonly mode: ExpansionMode;
  /** The value that the texts to expand are a part of, or undefined for a template. */
  private written: Written | undefined = undefined;

  constructor(files: FileSystem, variables: Variables, report: Report, mode: ExpansionMode) {
    this.files = files;
    this.variables = variables;
    this.report = report;
    this.mode = mode;
  }

  withVariables(variables: Variables): OptionExpander {
    return this.copy(variables, this.report, this.mode);
  }

  /** The expander for one value, which sees the names that a script has defined above it. */
  on(written: Written): OptionExpander {
    const other = this.withVariables(this.variables);
    other.written = written;
    // Whoever guards these variables is to hear of those that chose the line, too.
    if (written.line !== undefined)
      for (const name of written.line.sources) this.variables.has(name);
    return other;
  }

  /** Calls `action` for each value. If that is from a script, errors are reported at its line. */
  each(
    values: Written[],
    action: (here: OptionExpander, text: string, index: number) => void,
  ): void {
    for (let i = 0; i < values.length; i++) {
      const written = values[i]!;
      this.report.within(written.position(), () => action(this.on(written), written.text, i));
    }
  }

  context(syntax: Syntax): RenderContext {
    const { files, written, questions } = this;
    const context = createContext(syntax, this.variables, this.report);
    context.collector = this.mode.collector;
    context.explain = this.mode.explain;
    context.isWatched = this.mode.isWatched;
    if (written !== undefined) context.line = written.line;
    context.pathExists = (path) =>
      questions === undefined || written === undefined
        ? pathExists(files, path)
        : questions.ask(files, written, path);
    return context;
  }

  /** `label` stands for the option in messages, where a file's name would. */
  render(label: string, written: string, noEmpty: boolean = false): RenderedText | undefined {
    if (this.isLiteral(written)) return { text: written, values: [], isSkipped: false };
    const checkpoint = this.report.checkpoint();
    const rendered = renderText(this.context(optionSyntax(noEmpty)), label, written);
    return this.report.failedSince(checkpoint) ? undefined : rendered;
  }

  text(label: string, written: string): string | undefined {
    if (!hasPlaceholder(written)) return written;
    return this.render(label, written)?.text;
  }

  /** The text, with nothing reported or listed. */
  guess(written: string): string | undefined {
    return this.copy(this.variables, new Report(), PLAIN_EXPANSION).text("", written);
  }

  /** A path that its placeholders may leave empty. */
  optionalPath(option: string, written: string): string | undefined {
    return this.isLiteralPath(written) ? written : this.text(`${option} ${written}`, written);
  }

  path(option: string, written: string): string | undefined {
    const path = this.optionalPath(option, written);
    return path === "" ? this.refuseEmpty(`${option} ${written}`, "path") : path;
  }

  isLiteralPath(written: string): boolean {
    return (
      !hasPlaceholder(written) || this.isLiteral(written) || peek(this.files, written) !== undefined
    );
  }

  refuseEmpty(label: string, what: string): string | undefined {
    const fix = "set the variable, or give a default with :-";
    this.refuse(label, `a placeholder leaves the ${what} empty; ${fix}`);
    return undefined;
  }

  /** A list of settings that lacks the templates of a source would look whole, and be wrong. */
  checkCanList(label: string, written: string): boolean {
    if (this.mode.collector?.assumesFirstStart !== true) return true;
    if (this.guess(written) !== undefined) return true;
    const problem = "this list is made as if no variable were set, and then the path is unknown";
    this.report.error(label, "invalid-value", `${problem}; give a default with :-`);
    return false;
  }

  /** When variables are only listed, their values are no error. */
  refuse(label: string, message: string): void {
    if (!this.isListing()) this.report.error(label, "invalid-value", message);
  }

  isListing(): boolean {
    return this.mode.collector !== undefined;
  }

  /** The commands in one CMD. Its text may hold a password, so messages only count it. */
  commandLines(option: string, index: number, written: string): CommandLine[] {
    const context = this.context(optionSyntax(this.mode.noEmpty));
    return renderCommands(context, `<${option} ${index + 1}>`, written, option === "--main");
  }

  commands(option: string, index: number, written: string, environment: string[]): Command[] {
    const lines = this.commandLines(option, index, written);
    return lines.map(({ args, program }) => ({ args, environment, label: program }));
  }

  /** Whether `text` stood in a script's single quotes. */
  private isLiteral(text: string): boolean {
    const line = this.written?.line;
    return line !== undefined && line.isLiteral && line.text.includes(text);
  }

  private copy(variables: Variables, report: Report, mode: ExpansionMode): OptionExpander {
    const other = new OptionExpander(this.files, variables, report, mode);
    other.questions = this.questions;
    other.written = this.written;
    return other;
  }
}

export function hasPlaceholder(written: string): boolean {
  return written.includes("${");
}

/** The offsets of `character` in `written`, but for those inside a placeholder or a block. */
export function findOutsidePlaceholders(written: string, character: string): number[] {
  const spans = hasPlaceholder(written) ? placeholderSpans(written) : [];
  const offsets: number[] = [];
  for (let at = written.indexOf(character); at >= 0; at = written.indexOf(character, at + 1)) {
    const offset = at;
    if (!spans.some(({ start, end }) => offset >= start && offset < end)) offsets.push(offset);
  }
  return offsets;
}
