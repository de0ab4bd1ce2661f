/** Decides which lines two files have in common. The `diff` package does the search. */
/* eslint-disable @typescript-eslint/no-explicit-any */

/** What the package says of a run of lines. */
export interface Run {
  readonly count: number;
  readonly added: boolean;
  readonly removed: boolean;
}

/** The shortest edit from one list to the other, or no runs if it is longer than `mostEdits`. */
export type Search = (before: number[], after: number[], mostEdits: number) => Run[];

export const NO_PARTNER = -1;

/** A search costs about the square of its edits. These bound one search, and all for one file. */
const MOST_EDITS = 400;
const MOST_COST = 2000000;
/** Two windows need fewer than `MOST_EDITS`, so a search in them never gives up. */
const WINDOW = 100;

export async function loadSearch(): Promise<Search> {
  const library = await import("diff/lib/diff/array.js");
  return (before, after, mostEdits) => {
    const changes: any = library.diffArrays(before, after, { maxEditLength: mostEdits });
    const runs: Run[] = [];
    const length: number = changes === undefined ? 0 : changes.length;
    for (let i = 0; i < length; i++) {
      const count: number = changes[i].count;
      const added: boolean = changes[i].added;
      const removed: boolean = changes[i].removed;
      runs.push({ count, added, removed });
    }
    return runs;
  };
}

/**
 * For each old line, the index of the new line that it stays as, or `NO_PARTNER`. A few hundred edits
 * give the shortest diff. More give one that is right, but may be longer.
 */
export function matchLines(search: Search, before: string[], after: string[]): number[] {
  const numbers = new Map<string, number>();
  const oldIds = numberLines(before, numbers);
  const newIds = numberLines(after, numbers);
  const oldCounts = countIds(oldIds, numbers.size);
  const newCounts = countIds(newIds, numbers.size);
  // A line that only one file has cannot match. Most changed lines are such, so little is left to search.
  const oldShared = indexesOfShared(oldIds, newCounts);
  const newShared = indexesOfShared(newIds, oldCounts);
  const matcher = new Matcher(search, pick(oldIds, oldShared), pick(newIds, newShared));
  matcher.matchAll(oldCounts, newCounts);
  const partners = filled(before.length, NO_PARTNER);
  for (let i = 0; i < oldShared.length; i++) {
    const partner = matcher.partners[i]!;
    if (partner !== NO_PARTNER) partners[oldShared[i]!] = newShared[partner]!;
  }
  return partners;
}

class Matcher {
  readonly partners: number[];
  private readonly search: Search;
  private readonly before: number[];
  private readonly after: number[];
  /** All before these two is settled. */
  private oldAt = 0;
  private newAt = 0;
  private cost = 0;

  constructor(search: Search, before: number[], after: number[]) {
    this.search = search;
    this.before = before;
    this.after = after;
    this.partners = filled(before.length, NO_PARTNER);
  }

  /** With too many edits for one search, it goes from one line that each file has once to the next. */
  matchAll(oldCounts: number[], newCounts: number[]): void {
    const { before, after } = this;
    this.skipEqual(before.length, after.length);
    if (this.searchUpTo(before.length, after.length, before.length + after.length)) return;
    const places = filled(newCounts.length, NO_PARTNER);
    for (let i = this.newAt; i < after.length; i++) {
      if (oldCounts[after[i]!]! === 1 && newCounts[after[i]!]! === 1) places[after[i]!] = i;
    }
    const candidates = pick(places, before);
    const anchors = longestRise(candidates);
    for (let i = 0; i < anchors.length; i++) {
      this.matchUpTo(anchors[i]!, candidates[anchors[i]!]!);
      this.pair();
    }
    this.matchUpTo(before.length, after.length);
  }

  /** The end of a window is searched again with the next one, which knows what follows it. */
  private matchUpTo(oldEnd: number, newEnd: number): void {
    this.skipEqual(oldEnd, newEnd);
    while (this.oldAt < oldEnd && this.newAt < newEnd && this.cost < MOST_COST) {
      const oldStop = Math.min(oldEnd, this.oldAt + WINDOW);
      const newStop = Math.min(newEnd, this.newAt + WINDOW);
      this.searchUpTo(
        oldStop,
        newStop,
        oldStop === oldEnd && newStop === newEnd ? 2 * WINDOW : WINDOW,
      );
      this.skipEqual(oldEnd, newEnd);
    }
    this.oldAt = oldEnd;
    this.newAt = newEnd;
  }

  /** Settles the runs that start within `reach` lines, of both files together. False if it gave up. */
  private searchUpTo(oldEnd: number, newEnd: number, reach: number): boolean {
    const { before, after, oldAt, newAt } = this;
    if (oldAt === oldEnd || newAt === newEnd) return true;
    const runs = this.search(before.slice(oldAt, oldEnd), after.slice(newAt, newEnd), MOST_EDITS);
    let edits = 0;
    for (const { count, added, removed } of runs) {
      if (added || removed) edits += count;
      if (this.oldAt + this.newAt >= oldAt + newAt + reach) continue;
      if (added) this.newAt += count;
      else if (removed) this.oldAt += count;
      else for (let i = 0; i < count; i++) this.pair();
    }
    this.cost += edits * edits;
    return runs.length > 0;
  }

  private skipEqual(oldEnd: number, newEnd: number): void {
    const { before, after } = this;
    while (this.oldAt < oldEnd && this.newAt < newEnd && before[this.oldAt]! === after[this.newAt]!)
      this.pair();
  }

  private pair(): void {
    this.partners[this.oldAt] = this.newAt;
    this.oldAt++;
    this.newAt++;
  }
}

/** The indexes of a longest rising subsequence of `values`, in which `NO_PARTNER` has no part. */
function longestRise(values: number[]): number[] {
  // ends[n] is where the rise of length n + 1 with the lowest last value ends.
  const ends: number[] = [];
  const previous = filled(values.length, -1);
  for (let i = 0; i < values.length; i++) {
    if (values[i]! === NO_PARTNER) continue;
    let low = 0;
    let high = ends.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]!]! < values[i]!) low = middle + 1;
      else high = middle;
    }
    if (low > 0) previous[i] = ends[low - 1]!;
    if (low === ends.length) ends.push(i);
    else ends[low] = i;
  }
  const rise: number[] = [];
  for (let i = ends.length === 0 ? -1 : ends[ends.length - 1]!; i >= 0; i = previous[i]!)
    rise.push(i);
  return rise.reverse();
}

/** Equal lines get the same number. */
function numberLines(lines: string[], numbers: Map<string, number>): number[] {
  const ids: number[] = [];
  for (const line of lines) {
    const id = numbers.get(line) ?? numbers.size;
    if (id === numbers.size) numbers.set(line, id);
    ids.push(id);
  }
  return ids;
}

function countIds(ids: number[], idCount: number): number[] {
  const counts = filled(idCount, 0);
  for (let i = 0; i < ids.length; i++) counts[ids[i]!] = counts[ids[i]!]! + 1;
  return counts;
}

function indexesOfShared(ids: number[], otherCounts: number[]): number[] {
  const indexes: number[] = [];
  for (let i = 0; i < ids.length; i++) if (otherCounts[ids[i]!]! > 0) indexes.push(i);
  return indexes;
}

function pick(values: number[], indexes: number[]): number[] {
  const picked: number[] = [];
  for (let i = 0; i < indexes.length; i++) picked.push(values[indexes[i]!]!);
  return picked;
}

function filled(length: number, value: number): number[] {
  const values: number[] = [];
  for (let i = 0; i < length; i++) values.push(value);
  return values;
}
