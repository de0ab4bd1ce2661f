const LONGEST_NAME = 100;

/** " (did you mean X?)" for the candidate that `name` is likeliest a slip for, or "". */
export function didYouMean(name: string, candidates: string[]): string {
  const closest = closestName(name, candidates);
  return closest === "" ? "" : ` (did you mean ${closest}?)`;
}

/** That candidate itself, or "". */
export function closestName(name: string, candidates: string[]): string {
  if (name.length > LONGEST_NAME) return "";
  const wanted = name.toLowerCase();
  let allowed = name.length < 4 ? 0 : name.length < 8 ? 1 : 2;
  let best = "";
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > allowed) continue;
    const edits = countEdits(wanted, 0, candidate.toLowerCase(), 0, allowed);
    if (edits > allowed) continue;
    best = candidate;
    allowed = edits - 1;
  }
  return best;
}

/** Whether they are the same but for case and one added, dropped, changed or swapped character. */
export function isOneSlipFrom(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  return countEdits(a.toLowerCase(), 0, b.toLowerCase(), 0, 1) <= 1;
}

/** Insertions, deletions, changes and swaps between two tails, or more than `allowed`. */
function countEdits(a: string, aStart: number, b: string, bStart: number, allowed: number): number {
  let i = aStart;
  let j = bStart;
  while (i < a.length && j < b.length && a.charCodeAt(i) === b.charCodeAt(j)) {
    i++;
    j++;
  }
  if (i === a.length || j === b.length) return a.length - i + (b.length - j);
  if (allowed === 0) return 1;
  const swapped = a.charAt(i) === b.charAt(j + 1) && a.charAt(i + 1) === b.charAt(j);
  const step = swapped ? 2 : 1;
  return (
    1 +
    Math.min(
      countEdits(a, i + 1, b, j, allowed - 1),
      countEdits(a, i, b, j + 1, allowed - 1),
      countEdits(a, i + step, b, j + step, allowed - 1),
    )
  );
}
