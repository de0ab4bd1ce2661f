/** Reads both sides of a line merge by the shape that they have. */
import { isLineEnd } from "../../base/ascii.js";
import { toBytes, toText, trimBlanks } from "../../base/text.js";
import { findCharacter } from "../../base/utf8.js";
import { dialectOf, type LineDialect } from "../../formats/key-lines.js";
import type { Placed, Rendering } from "../rendering.js";
import { shapeOf } from "../shapes/choose.js";
import { type Line, readLines, singleSpaced } from "../shapes/line.js";
import type { Shape } from "../shapes/shape.js";
import { checkOneLineEach, guardValues } from "./guard.js";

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

/** With `isByLine`, each line is its own key. Undefined if a value has been refused. */
export function readLineFiles(
  path: string,
  output: Buffer,
  rendering: Rendering,
  isByLine: boolean,
  isJson: boolean,
): LineFiles | undefined {
  const { values } = rendering;
  if (!checkOneLineEach(values)) return undefined;
  const dialect = dialectOf(path);
  const valueEnds = new Set<number>();
  for (const { end, filter } of values) {
    if (filter !== "raw") valueEnds.add(end);
  }
  const bytes = rendering.bytes();
  const masked = rendering.masked();
  const oldLines = readLines(output, dialect, new Set<number>());
  const maskedLines = readLines(masked, dialect, valueEnds);
  const shape = shapeOf(path, oldLines, maskedLines, isJson);
  const removals: Removal[] = [];
  for (const removal of rendering.removals)
    removals.push({ key: readKey(shape, dialect, removal, isByLine), offset: removal.start });

  const meant = shape.arrange(masked, maskedLines, true);
  const wanted = shape.arrange(bytes, readLines(bytes, dialect, valueEnds), true);
  const old = shape.arrange(output, oldLines, false);
  const pilesUp = (start: string): boolean =>
    !isByLine && !removals.some(({ key }) => key.startsWith(start));
  guardValues(shape, { bytes, lines: wanted }, { bytes: masked, lines: meant }, values, pilesUp);
  if (isByLine) {
    for (const line of old)
      line.key = keyOfLine(output.toString("latin1", line.textStart, line.end));
    for (const line of wanted)
      line.key = keyOfLine(bytes.toString("latin1", line.textStart, line.end));
  }
  return { shape, old, wanted, removals };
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
