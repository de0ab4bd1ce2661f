import { indexOfAny, trimBlanks } from "../../base/text.js";
import { type Line, singleSpaced } from "./line.js";
import { Shape } from "./shape.js";

/** Postfix's `main.cf` and `master.cf`: an indented line continues the one above, whatever it holds. */
export class Postfix extends Shape {
  override readKind(line: Line): void {
    line.kind = "setting";
  }

  /** A service of `master.cf` is known by its name and its type, as in `smtp inet`. */
  override readKey(line: Line, _isInSection: boolean): void {
    const { text } = line;
    const nameEnd = indexOfAny(text, " \t=");
    const rest = trimBlanks(text.slice(nameEnd));
    const isService = rest !== "" && !rest.startsWith("=");
    line.nameStart = line.textStart;
    line.nameEnd =
      line.textStart + (isService ? text.length - rest.length + indexOfAny(rest, " \t") : nameEnd);
  }

  override keyOf(bytes: Buffer, line: Line): string {
    return singleSpaced(super.keyOf(bytes, line));
  }

  override join(
    lines: Line[],
    index: number,
    _isInSection: boolean,
    _isRendering: boolean,
  ): number {
    const head = lines[index]!;
    let last = index;
    while (last + 1 < lines.length && lines[last + 1]!.column > head.column) last++;
    head.extendTo(lines[last]!);
    head.isContinued = last > index;
    return last;
  }
}
