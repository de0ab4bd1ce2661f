import { indexOfAny, trimBlanks } from "../../base/text.js";
import type { TextFile } from "../text-file.js";
import { beforeEquals, type Line, singleSpaced } from "./line.js";
import { Shape } from "./shape.js";

/** Postfix's `main.cf` and `master.cf`: an indented line continues the one above, whatever it holds. */
export class Postfix extends Shape {
  /** The services that the rendering gives no options, and which so keep theirs. */
  private readonly bareServices = new Set<string>();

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

  override join(lines: Line[], index: number, _isInSection: boolean, isRendering: boolean): number {
    const head = lines[index]!;
    const { end } = head;
    let last = index;
    while (last + 1 < lines.length && lines[last + 1]!.column > head.column) {
      // A template may indent the settings of an `@if`.
      const isSetting = beforeEquals(lines[last + 1]!.text).endsWith(" ");
      if (isRendering && isSetting && last === index && !head.goesOn()) break;
      last++;
    }
    head.extendTo(lines[last]!);
    head.isContinued = last > index;
    if (head.separator() === "=") return last;
    if (isRendering && last === index) this.bareServices.add(head.key);
    if (!isRendering && this.bareServices.has(head.key)) head.end = end;
    return last;
  }

  override checkNew(update: TextFile, line: Line, _isAsked: boolean): void {
    if (line.text.startsWith("-"))
      update.error(line.textStart, "an option must be indented under the line of its service");
  }
}
