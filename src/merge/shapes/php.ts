import type { TextFile } from "../text-file.js";
import { Ini, inOtherSection } from "./ini.js";
import type { Line } from "./line.js";
import type { Setting } from "./shape.js";

/** PHP's ini files, where sections are only titles and the last value of a key wins. */
export class Php extends Ini {
  /** PHP-FPM's files differ: each section is a pool with keys of its own. */
  hasPools = false;
  private hasKeysOutside = false;
  private readonly starts = new Map<string, number>();

  override divide(lines: Line[], isRendering: boolean): void {
    super.divide(lines, isRendering);
    if (isRendering) return;
    for (const line of lines) this.starts.set(line.section, line.start);
    this.hasKeysOutside = this.starts.has("");
  }

  override hasInlineComments(): boolean {
    return true;
  }

  override subjectOf(line: Line): string {
    return isExtension(line.key) ? line.value() : "";
  }

  /** A key that is added above its old line has no effect. */
  override checkAbsent(
    output: TextFile,
    setting: Setting,
    others: Line[],
    replaces: boolean,
  ): void {
    if (others.length === 0) return;
    const other = others[others.length - 1]!;
    const { section, key, wanted } = setting;
    const isOutside = section === "" && !this.hasKeysOutside;
    const isForSome = this.hasPools || (section + other.section).includes("=");
    const isAbove = (this.starts.get(section) ?? other.start) < other.start;
    const loses = wanted.length === 0 || (isAbove && !isExtension(key));
    if (!isOutside && (isForSome || !loses)) return;
    if (replaces && (isOutside || section !== ""))
      output.error(other.textStart, inOtherSection(other));
    else if (other.section !== "") output.warn(other.textStart, inOtherSection(other));
  }
}

function isExtension(key: string): boolean {
  return key === "extension" || key === "zend_extension";
}
