/** This is a range of rule evaluations (ticks), which includes both `from` and `to`. */
export interface TickRange {
  readonly from: number;
  readonly to: number;
}

/** Sorts the ranges, clips them to 0…`lastTick`, and merges those that overlap or touch. */
export function joinRanges(ranges: readonly TickRange[], lastTick: number): TickRange[] {
  const joined: TickRange[] = [];
  for (const range of ranges.toSorted((a, b) => a.from - b.from || 0)) {
    const [from, to] = [Math.max(range.from, 0), Math.min(range.to, lastTick)];
    const previous = joined.at(-1);
    if (from > to) continue;
    if (!previous || from > previous.to + 1) joined.push({ from, to });
    else joined[joined.length - 1] = { from: previous.from, to: Math.max(previous.to, to) };
  }
  return joined;
}

export const ALL_TICKS: TickRange = { from: 0, to: Infinity };
