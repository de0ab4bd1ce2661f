/** What a script is read into. Offsets count in its joined text. */
import { ScriptLine, Written } from "../../template/render/written.js";
import type { CommandLine } from "../command-line.js";
import type { Option } from "../options/option.js";
import { NEVER } from "../options/stages.js";
import type { Settings } from "../settings.js";
import type { ScriptText } from "./text.js";

export abstract class ScriptNode {
  readonly start: number;
  /** The stage at which the run needs it. */
  due: number = NEVER;
  /** The `${@# comment}` on the line above, or "". */
  description = "";
  /** The names in its placeholders or tags. They are looked for only if the script has a `@set`. */
  uses: string[] = [];

  constructor(start: number) {
    this.start = start;
  }

  /** Its value, or its tags, for the template parser. */
  abstract written(script: ScriptText): Written;

  usesName(name: string): boolean {
    return this.uses.some((use) => covers(use!, name));
  }
}

export class OptionLine extends ScriptNode {
  readonly option: Option;
  /** Without the quotes that were dropped. A flag's is "true". */
  value = "true";
  valueStart = 0;
  /** Where in the value the opening quote stood, or -1. */
  quoteOffset = -1;
  isLiteral = false;
  /** The value up to its first blank. */
  firstWord = "";

  constructor(start: number, option: Option) {
    super(start);
    this.option = option;
  }

  written(script: ScriptText): Written {
    const { valueStart, quoteOffset } = this;
    const written = new Written(this.value);
    written.line = new ScriptLine(
      this.value,
      (offset) => {
        const isPastQuote = quoteOffset >= 0 && offset >= quoteOffset;
        return script.positionAt(valueStart + offset + (isPastQuote ? 1 : 0));
      },
      this.isLiteral,
    );
    return written;
  }
}

/** An `@if` or a `@for` with its lines, or a lone `@set` or `@error`. */
export class Block extends ScriptNode {
  readonly keyword: string;
  /** The lines after each tag but `@end`. */
  readonly bodies: ScriptNode[][] = [];
  /** The options of all the lines in it, and the names that a `@set` in it defines. */
  readonly options = new Set<string>();
  readonly setNames: string[] = [];
  /** The names that its own `@for` or `@set` defines. */
  names: string[] = [];
  /** Whether a condition of its own has `exists`, whose answer a step may change. */
  asksDisk = false;
  /** The block as a template, in which each body is a line that holds only the body's number. */
  private outline = "";
  /** Where each tag starts in the outline, and in the script. */
  private readonly outlineStarts: number[] = [];
  private readonly tagStarts: number[] = [];

  constructor(start: number, keyword: string) {
    super(start);
    this.keyword = keyword;
  }

  addTag(start: number, text: string): void {
    this.outlineStarts.push(this.outline.length);
    this.tagStarts.push(start);
    this.outline += `${text}\n`;
  }

  addBody(): void {
    const body: ScriptNode[] = [];
    this.outline += `${this.bodies.length}\n`;
    this.bodies.push(body);
  }

  /** Rendering it gives the numbers of the bodies that are taken, one for each turn. */
  written(script: ScriptText): Written {
    const { outlineStarts, tagStarts } = this;
    const written = new Written(this.outline);
    written.line = new ScriptLine(
      this.outline,
      (offset) => {
        let index = outlineStarts.length - 1;
        while (outlineStarts[index]! > offset) index--;
        return script.positionAt(tagStarts[index]! + offset - outlineStarts[index]!);
      },
      false,
    );
    return written;
  }
}

/** A loop over a prefix uses `PREFIX_*`. */
export function covers(use: string, name: string): boolean {
  return use === name || (use.endsWith("*") && name.startsWith(use.slice(0, -1)));
}

export interface Script {
  readonly text: ScriptText;
  readonly nodes: ScriptNode[];
  /** The options that stood before it, and the command. */
  readonly commandLine: CommandLine;
  /** What its lines would give if every branch were taken. */
  readonly everything: Settings;
}
