/**
 * Shell patterns, matched with no backtracking. The stars cut a pattern into runs of fixed length,
 * and a middle run can always take its first fit, so a match costs at most value times pattern.
 */
import { BACKSLASH, LEFT_BRACKET, QUESTION, STAR } from "../../base/ascii.js";
import { characterLength, codePointAt, previousCharacter } from "../../base/utf8.js";
import { CharacterSet, readCharacterSet } from "./character-set.js";

export const NO_MATCH = -1;

/** In a run, a code point stands for itself, -1 for `?`, and -2 and down for the sets in turn. */
const ANY = -1;
const FIRST_SET = -2;
/** Each `[` that never closes costs a read to the end, so after this many the rest are text. */
const UNCLOSED_SET_TRIES = 64;

export class Pattern {
  private readonly runs: number[][] = [];
  private readonly sets: CharacterSet[] = [];

  constructor(pattern: Buffer) {
    let run: number[] = [];
    let index = 0;
    let unclosedSets = 0;
    while (index < pattern.length) {
      const byte = pattern[index]!;
      if (byte === LEFT_BRACKET && unclosedSets < UNCLOSED_SET_TRIES) {
        const set = new CharacterSet();
        const end = readCharacterSet(pattern, index, set);
        if (end >= 0) {
          run.push(FIRST_SET - this.sets.length);
          this.sets.push(set);
          index = end;
          continue;
        }
        unclosedSets++;
      }
      if (byte === STAR) {
        this.runs.push(run);
        run = [];
      } else if (byte === QUESTION) {
        run.push(ANY);
      } else {
        if (byte === BACKSLASH && index + 1 < pattern.length) index++;
        run.push(codePointAt(pattern, index));
      }
      index += characterLength(pattern, index);
    }
    this.runs.push(run);
  }

  matches(value: Buffer): boolean {
    return this.matchFrom(value, 0, true) === value.length;
  }

  /** The end of the longest or shortest match that starts at `start`. */
  matchFrom(value: Buffer, start: number, longest: boolean): number {
    const last = this.runs.length - 1;
    let end = this.fit(this.runs[0]!, value, start);
    for (let i = 1; i <= last && end !== NO_MATCH; i++) {
      const run = this.runs[i]!;
      const at =
        i === last && longest
          ? this.lastFit(run, value, end, value.length)
          : this.firstFit(run, value, end);
      end = at === NO_MATCH ? NO_MATCH : this.fit(run, value, at);
    }
    return end;
  }

  /** The start of the longest or shortest match that ends with the value. */
  matchToEnd(value: Buffer, longest: boolean): number {
    const last = this.runs.length - 1;
    let start = stepBack(value, value.length, this.runs[last]!.length);
    if (start === NO_MATCH || this.fit(this.runs[last]!, value, start) === NO_MATCH)
      return NO_MATCH;
    for (let i = last - 1; i >= 0 && start !== NO_MATCH; i--) {
      start = this.lastFit(this.runs[i]!, value, 0, start);
    }
    return longest && last > 0 && start !== NO_MATCH
      ? this.firstFit(this.runs[0]!, value, 0)
      : start;
  }

  /** The first place from `from` on where a match can start. If none starts there, none does. */
  firstCandidate(value: Buffer, from: number): number {
    return this.firstFit(this.runs[0]!, value, from);
  }

  /** The end of `run` if it fits at `start`. */
  private fit(run: number[], value: Buffer, start: number): number {
    let index = start;
    for (const wanted of run) {
      if (index >= value.length) return NO_MATCH;
      const point = codePointAt(value, index);
      const fits =
        wanted >= 0
          ? point === wanted
          : wanted === ANY || this.sets[FIRST_SET - wanted]!.has(point);
      if (!fits) return NO_MATCH;
      index += characterLength(value, index);
    }
    return index;
  }

  private firstFit(run: number[], value: Buffer, from: number): number {
    for (
      let start = from;
      start + run.length <= value.length;
      start += characterLength(value, start)
    ) {
      if (this.fit(run, value, start) !== NO_MATCH) return start;
    }
    return NO_MATCH;
  }

  /** The start of the last fit that lies between `from` and `to`. */
  private lastFit(run: number[], value: Buffer, from: number, to: number): number {
    let start = stepBack(value, to, run.length);
    while (start >= from) {
      if (this.fit(run, value, start) !== NO_MATCH) return start;
      start = stepBack(value, start, 1);
    }
    return NO_MATCH;
  }
}

function stepBack(value: Buffer, from: number, characters: number): number {
  let index = from;
  for (let i = 0; i < characters; i++) {
    if (index === 0) return NO_MATCH;
    index = previousCharacter(value, index);
  }
  return index;
}
