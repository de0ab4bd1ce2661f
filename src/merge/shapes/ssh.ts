import { indexOfAny, lowerAscii } from "../../base/text.js";
import { type Line, singleSpaced } from "./line.js";
import { Shape } from "./shape.js";

/** OpenSSH's files: keys ignore case, and the first value that applies wins. */
export class Ssh extends Shape {
  override keyOf(bytes: Buffer, line: Line): string {
    return lowerAscii(super.keyOf(bytes, line));
  }

  override sectionOf({ text }: Line): string {
    const end = indexOfAny(text, " \t=");
    const rest = singleSpaced(text.slice(end));
    return singleSpaced(
      `${lowerAscii(text.slice(0, end))} ${rest.startsWith("=") ? rest.slice(1) : rest}`,
    );
  }

  /** Above the section for all hosts, whose values would otherwise win. */
  override endOfSections(old: Line[]): number {
    const index = old.findIndex((line) => line.section === "host *");
    if (index < 0) return -1;
    return index > 0 && old[index - 1]!.section !== "" ? old[index - 1]!.next : old[index]!.start;
  }
}
