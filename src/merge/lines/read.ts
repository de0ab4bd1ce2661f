/** Reads both sides of a line merge by the shape that they have. */
import { isLineEnd } from "../../base/ascii.js";
import { toBytes, toText, trimBlanks } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import { dialectOf, type LineDialect } from "../../formats/key-lines.js";
import { jsonStartOf } from "../json.js";
import type { Placed, Rendering } from "../rendering.js";
import { shapeOf } from "../shapes/choose.js";
import { type Line, readLines, singleSpaced } from "../shapes/line.js";
import type { Shape } from "../shapes/shape.js";
import { guardValues } from "./guard.js";

export interface Removal {
  readonly key: string;
  /** Where its tag stands in the rendering. */
  readonly offset: number;
}

export interface LineFiles {
  readonly shape: Shape;
  readonly old: Line[];
  readonly wanted: Line[];
  readonly removals: Removal[];
}

/** A rendering, to be read beside an output. With `isByLine`, each line is its own key. */
export class LineReader {
  readonly bytes: Buffer;
  private readonly masked: Buffer;
  private readonly valueEnds = new Set<number>();
  private readonly removals: Removal[] = [];
  private readonly path: string;
  private readonly dialect: LineDialect;
  private readonly isByLine: boolean;

  constructor(path: string, rendering: Rendering, isByLine: boolean) {
    this.bytes = rendering.bytes();
    this.masked = rendering.masked();
    this.path = path;
    this.dialect = dialectOf(path);
    this.isByLine = isByLine;
    for (const { end, filter } of rendering.values) {
      if (filter !== "raw") this.valueEnds.add(end);
    }
  }

  /** The first reading is given the rendering, to guard its values and read its removals. */
  read(output: Buffer, rendering: Rendering | undefined): LineFiles {
    const { bytes, masked, dialect, valueEnds, removals, isByLine } = this;
    const oldLines = readLines(output, dialect, new Set<number>());
    const maskedLines = readLines(masked, dialect, valueEnds);
    const isJson = dialect === "common" && jsonStartOf(output) === "object";
    const shape = shapeOf(this.path, oldLines, maskedLines, isJson);
    const meant = shape.arrange(masked, maskedLines, true);
    const wanted = bytes.equals(masked)
      ? meant
      : shape.arrange(bytes, readLines(bytes, dialect, valueEnds), true);
    const old = shape.arrange(output, oldLines, false);
    if (rendering !== undefined) {
      for (const removal of rendering.removals)
        removals.push({ key: readKey(shape, dialect, removal, isByLine), offset: removal.start });
      const pilesUp = (start: string): boolean =>
        !isByLine && !removals.some(({ key }) => key.startsWith(start));
      guardValues(
        shape,
        { bytes, lines: wanted },
        { bytes: masked, lines: meant },
        rendering.values,
        pilesUp,
      );
    }
    if (isByLine) {
      for (const line of old)
        line.key = keyOfLine(output.toString("latin1", line.textStart, line.end));
      for (const line of wanted)
        line.key = keyOfLine(bytes.toString("latin1", line.textStart, line.end));
    }
    return { shape, old, wanted, removals };
  }
}

/** The key of a `@remove` is read as the key of a line would be. */
function readKey(shape: Shape, dialect: LineDialect, { value }: Placed, isByLine: boolean): string {
  const text = trimBlanks(toText(value.bytes));
  const isOneLine = text !== "" && findCharacter(value.bytes, isLineEnd) < 0;
  if (isOneLine && isByLine && !(text.startsWith("[") && text.endsWith("]")))
    return keyOfLine(text);
  const bytes = toBytes(`${text} = x`);
  const lines = readLines(bytes, dialect, new Set<number>());
  if (isOneLine && lines.length === 1 && lines[0]!.kind === "setting" && !text.startsWith("[")) {
    const line = lines[0]!;
    shape.readKey(line, true);
    if (line.nameEnd >= text.length) {
      line.nameEnd = text.length;
      return shape.keyOf(bytes, line);
    }
  }
  value.refuse(
    "it takes one key, with no value and no section; for a whole line, use @merge lines",
  );
  return "";
}

/** The same whatever blanks stand between its words, or around its `=`. */
function keyOfLine(text: string): string {
  return singleSpaced(text).split(" =").join("=").split("= ").join("=");
}
