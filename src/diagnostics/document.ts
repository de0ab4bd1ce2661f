import { CR, LF } from "../base/ascii.js";
import type { Input } from "../base/input.js";
import { characterLength } from "../base/utf8.js";

/** Line and column count from 1, in characters. Both are 0 for a whole file, and "" is no file. */
export interface Position {
  readonly file: string;
  line: number;
  column: number;
}

export function wholeFile(file: string): Position {
  return { file, line: 0, column: 0 };
}

/** Gives the place in a file of an offset in a text that was taken from it. */
export type Locator = (offset: number) => Position;

interface Mark {
  readonly offset: number;
  readonly position: Position;
}

/**
 * A named input. Parsers work in offsets; the few that a report needs are marked, and turned into
 * lines and columns in one pass at the end.
 */
export class Document {
  readonly name: string;
  readonly input: Input;
  /** Whether a lone CR ends a line even in a file that has an LF, as it does in a template. */
  breaksAtEveryCr = false;
  /** Set if the input is only a part of a file, as an option in a script is. */
  locate: Locator | undefined = undefined;
  private marks: Mark[] = [];

  constructor(name: string, input: Input) {
    this.name = name;
    this.input = input;
  }

  /** A position whose line and column are filled in by `locateMarks`. */
  mark(offset: number): Position {
    const { locate } = this;
    if (locate !== undefined) return locate(offset);
    const position = wholeFile(this.name);
    this.marks.push({ offset, position });
    return position;
  }

  /** A text that is different for each place, and needs no lines to be counted. */
  placeKey(offset: number): string {
    const { locate } = this;
    if (locate === undefined) return `${offset} ${this.name}`;
    const { file, line, column } = locate(offset);
    return `${line}:${column} ${file}`;
  }

  locateMarks(): void {
    if (this.marks.length === 0) return;
    const input = this.input;
    let offset = input.bomLength();
    let line = 1;
    let column = 1;
    const breaksAtCr = this.breaksAtEveryCr || !hasLineFeed(input);
    for (const mark of this.marks.sort((a, b) => a.offset - b.offset)) {
      while (offset < mark.offset) {
        const byte = input.at(offset);
        const endsLine = byte === LF || (breaksAtCr && byte === CR && input.at(offset + 1) !== LF);
        if (endsLine) line++;
        column = endsLine ? 1 : column + 1;
        offset +=
          byte < 0x80
            ? 1
            : characterLength(input.slice(offset, Math.min(offset + 4, input.size)), 0);
      }
      mark.position.line = line;
      mark.position.column = column;
    }
    this.marks = [];
  }
}

function hasLineFeed(input: Input): boolean {
  for (let offset = 0; offset < input.size; offset++) if (input.at(offset) === LF) return true;
  return false;
}
