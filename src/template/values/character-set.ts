/** The `[...]` of a shell pattern. */
import {
  BACKSLASH,
  BANG,
  CARET,
  isBlank,
  isControl,
  isDigit,
  isLetter,
  isOneOf,
  isSpace,
  LEFT_BRACKET,
  MINUS,
  RIGHT_BRACKET,
  SPACE,
} from "../../base/ascii.js";
import { Refusal } from "../../base/refusal.js";
import { byteAt } from "../../base/text.js";
import { characterLength, codePointAt } from "../../base/utf8.js";
import { toLower, toUpper } from "./letter-case.js";

/** Anything longer between `[:` and `:]` is no attempt at the name of a class. */
const LONGEST_CLASS = 40;

interface CharacterClass {
  readonly name: string;
  readonly has: (point: number) => boolean;
}

function listClasses(): CharacterClass[] {
  return [
    { name: "[:alnum:]", has: isAlphanumeric },
    { name: "[:alpha:]", has: (point) => isAlphanumeric(point) && !isDigit(point) },
    { name: "[:ascii:]", has: (point) => point < 0x80 },
    { name: "[:blank:]", has: isBlank },
    { name: "[:cntrl:]", has: isControl },
    { name: "[:digit:]", has: isDigit },
    { name: "[:graph:]", has: isVisible },
    { name: "[:lower:]", has: (point) => toUpper(point) !== point || point === 0xdf },
    { name: "[:print:]", has: (point) => !isControl(point) },
    { name: "[:punct:]", has: (point) => isVisible(point) && !isAlphanumeric(point) },
    { name: "[:space:]", has: isSpace },
    { name: "[:upper:]", has: (point) => toLower(point) !== point },
    { name: "[:word:]", has: (point) => isAlphanumeric(point) || point === 0x5f },
    { name: "[:xdigit:]", has: (point) => isOneOf(point, "0123456789abcdefABCDEF") },
  ];
}

export class CharacterSet {
  negated = false;
  /** Pairs of first and last code point. */
  readonly ranges: number[] = [];
  readonly classes: CharacterClass[] = [];

  has(point: number): boolean {
    for (let i = 0; i < this.ranges.length; i += 2) {
      if (point >= this.ranges[i]! && point <= this.ranges[i + 1]!) return !this.negated;
    }
    for (const characterClass of this.classes) {
      if (characterClass.has(point)) return !this.negated;
    }
    return this.negated;
  }
}

/** Reads the set that opens at `start` into `set`. Returns its end, or -1 if it never closes. */
export function readCharacterSet(pattern: Buffer, start: number, set: CharacterSet): number {
  let index = start + 1;
  const readPoint = (): number => {
    if (pattern[index]! === BACKSLASH && index + 1 < pattern.length) index++;
    const point = codePointAt(pattern, index);
    index += characterLength(pattern, index);
    return point;
  };
  set.negated = byteAt(pattern, index) === BANG || byteAt(pattern, index) === CARET;
  if (set.negated) index++;
  const first = index;
  while (index < pattern.length) {
    if (pattern[index]! === RIGHT_BRACKET && index > first) return index + 1;
    const characterClass = classAt(pattern, index);
    if (characterClass !== undefined) {
      set.classes.push(characterClass);
      index += characterClass.name.length;
      continue;
    }
    const low = readPoint();
    const after = byteAt(pattern, index + 1);
    const isRange = byteAt(pattern, index) === MINUS && after >= 0 && after !== RIGHT_BRACKET;
    if (isRange) index++;
    set.ranges.push(low);
    set.ranges.push(isRange ? readPoint() : low);
  }
  return -1;
}

/** Refuses a class that we lack, whose letters would otherwise be taken as members of the set. */
function classAt(pattern: Buffer, index: number): CharacterClass | undefined {
  const mark = byteAt(pattern, index + 1);
  if (pattern[index]! !== LEFT_BRACKET || !isOneOf(mark, ":=.")) return undefined;
  const text = pattern.toString("latin1", index, Math.min(pattern.length, index + LONGEST_CLASS));
  const end = text.indexOf("]");
  if (end < 3 || text.charCodeAt(end - 1) !== mark) return undefined;
  const classes = listClasses();
  const found = classes.find((characterClass) => text.startsWith(characterClass.name));
  if (found !== undefined) return found;
  const names = classes.map((characterClass) => characterClass.name).join(" ");
  throw new Refusal("invalid-value", `the pattern has no such class; the classes are ${names}`);
}

function isVisible(point: number): boolean {
  return point !== SPACE && !isControl(point);
}

/** Past ASCII there is no table of letters, so the large blocks of symbols are ruled out. */
export function isAlphanumeric(point: number): boolean {
  if (point < 0xc0) return isLetter(point) || isDigit(point) || isOneOf(point, "\xaa\xb5\xba");
  const isSymbol =
    point === 0xd7 ||
    point === 0xf7 ||
    (point >= 0x2000 && point < 0x2c00) ||
    (point >= 0x3000 && point < 0x3040) ||
    (point >= 0x1f000 && point < 0x20000);
  return !isSymbol && point < 0x40000;
}
