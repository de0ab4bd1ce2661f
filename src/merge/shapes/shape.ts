import { isDigit, isOneOf } from "../../base/ascii.js";
import { everyCode, indexOfAny, lowerAscii, trimBlanks, wordsOf } from "../../base/text.js";
import type { TextFile } from "../text-file.js";
import { isListed, type Line, singleSpaced } from "./line.js";

/** Keys that a file has once for each thing that it loads or allows. Their values follow a blank. */
const REPEATING_WORDS =
  " rename-command loadmodule client-output-buffer-limit subsystem acceptenv sendenv setenv " +
  "include includeoptional !include !includedir load_module add_header proxy_set_header " +
  "fastcgi_param acl ";
const REPEATING_KEYS = " EnvironmentFile ExecStartPre ExecStartPost zend_extension ";
const HBA_TYPES = " local host hostssl hostnossl ";
const CRON_TIMES = " @reboot @hourly @daily @weekly @monthly @yearly ";

/** A key of the rendering. */
export class Setting {
  readonly key: string;
  readonly section: string;
  /** Its lines in the rendering, of which a key to remove has none, and its lines in the output. */
  readonly wanted: Line[] = [];
  found: Line[] = [];

  constructor(key: string, section: string) {
    this.key = key;
    this.section = section;
  }
}

/**
 * How the lines of one kind of file make up settings, and which edits are safe there. This is the
 * plainest kind, as an env file has it: a setting is one line, and `[name]` starts a section.
 */
export class Shape {
  /** Joins the lines of each setting, and gives all their keys and sections. The output comes last. */
  arrange(bytes: Buffer, lines: Line[], isRendering: boolean): Line[] {
    const joined: Line[] = [];
    let isInSection = false;
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i]!;
      this.readKind(line);
      if (line.kind === "section") {
        isInSection = true;
      } else {
        this.readKey(line, isInSection);
        line.key = this.keyOf(bytes, line);
        i = this.join(lines, i, isInSection, isRendering);
      }
      joined.push(line);
    }
    this.divide(joined, isRendering);
    return joined;
  }

  /** These two may correct the kind of a line, and where its key ends. */
  readKind(_line: Line): void {}

  readKey(_line: Line, _isInSection: boolean): void {}

  keyOf(bytes: Buffer, line: Line): string {
    return bytes.toString("latin1", line.nameStart, line.nameEnd);
  }

  /** Keys that fold alike may be one key to the app. */
  foldKey(key: string): string {
    return lowerAscii(key).split("_").join("-");
  }

  /** Extends the setting at `index` over the lines that continue it. Returns the index of the last. */
  join(_lines: Line[], index: number, _isInSection: boolean, _isRendering: boolean): number {
    return index;
  }

  /** Gives each line its section and part. */
  divide(lines: Line[], _isRendering: boolean): void {
    let section = "";
    let part = 0;
    for (const line of lines) {
      if (line.kind === "section") {
        section = this.sectionOf(line);
        part++;
      }
      line.section = section;
      line.part = part;
    }
  }

  sectionOf({ text, textStart, nameStart, nameEnd }: Line): string {
    return `[${trimBlanks(text.slice(nameStart - textStart, nameEnd - textStart))}]`;
  }

  /** Where new keys of the top level go, or -1 for the end of the text. */
  endOfTop(old: Line[]): number {
    return old.find((line) => line.kind === "section")?.start ?? -1;
  }

  /** Where new sections go, or -1 for the end of the file. */
  endOfSections(_old: Line[]): number {
    return -1;
  }

  /** The marks that end statements in this text. No value may change them. */
  punctuation(_text: string): string {
    return "";
  }

  /** Whether the app may end a value at `#` or `;`. */
  hasInlineComments(): boolean {
    return false;
  }

  /** Whether the lines of a key say one thing several times, so that all can take a new value. */
  isOneSetting(bytes: Buffer, found: Line[]): boolean {
    const valueOf = (line: Line): string =>
      singleSpaced(
        line.value() + bytes.toString("latin1", line.textStart + line.text.length, line.end),
      );
    const first = found[0]!;
    return found.every((line) => valueOf(line!) === valueOf(first));
  }

  /** For a key that is known to repeat: what this line is about, such as a module. Else "". */
  subjectOf(line: Line): string {
    const value = line.value();
    if (line.separator() === "=") {
      if (line.key.endsWith("extension") && value.endsWith(".so")) return value;
      if (isListed(line.key, REPEATING_KEYS)) return value;
      const isSystemd = line.key === "Environment" && value.includes("=");
      return isSystemd ? value.slice(0, value.indexOf("=")).split('"').join("") : "";
    }
    const words = wordsOf(value);
    if (words.length >= 3 && isListed(line.key, HBA_TYPES)) return words.slice(0, -1).join(" ");
    // A crontab's line and that of a hosts file start with data, which other lines may share.
    if (isListed(line.key, CRON_TIMES)) return words.join(" ");
    if (words.length >= 5 && isMadeOf(line.key, "*/,-")) return words.slice(4).join(" ");
    if (line.key.split(".").length === 4 && isMadeOf(line.key, "."))
      return words.slice(0, 1).join("");
    const repeats = line.separator() !== ":" && isListed(lowerAscii(line.key), REPEATING_WORDS);
    return repeats ? value.slice(0, indexOfAny(value, " \t=;")) : "";
  }

  /** Reports the lines that cannot be merged at all. */
  checkLines(_output: TextFile, _old: Line[], _update: TextFile, _wanted: Line[]): void {}

  /** Reports why the lines that were found cannot be replaced or removed, and returns if they can. */
  allowsChange(_output: TextFile, _setting: Setting): boolean {
    return true;
  }

  /**
   * Looks at a key that its section in the output lacks. `others` has its lines in other sections,
   * and may become its `found`. `replaces` is false for a removal, `@merge missing` and `@merge lines`.
   */
  checkAbsent(_output: TextFile, _setting: Setting, _others: Line[], _replaces: boolean): void {}

  /** Reports why a line cannot be added, or may not be where it is meant. `isAsked` is for `@merge lines`. */
  checkNew(_update: TextFile, _line: Line, _isAsked: boolean): void {}
}

/** Whether it has only digits and these signs. */
function isMadeOf(key: string, signs: string): boolean {
  return everyCode(key, (code) => isDigit(code) || isOneOf(code, signs));
}
