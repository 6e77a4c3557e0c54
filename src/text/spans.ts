import type { Span } from "./edits.js";
import { lastIndexAtOrBefore } from "./lines.js";

// These take spans in the order of their starts.

/** Returns a search for the one of `spans`, which must not overlap, that a span touches. */
export function findTouched<T extends Span>(spans: readonly T[]): (span: Span) => T | undefined {
  const starts = spans.map(({ start }) => start);
  return ({ start, end }) => {
    const last = spans[lastIndexAtOrBefore(starts, Math.max(start, end - 1))];
    return last && last.end > start ? last : undefined;
  };
}

export function touchesAny(spans: readonly Span[]): (span: Span) => boolean {
  if (spans.length === 0) return () => false;
  const find = findTouched(spans);
  return (span) => find(span) !== undefined;
}

/** Drops each span that starts inside an earlier one. */
export function withoutOverlaps<T extends Span>(spans: readonly T[]): T[] {
  const kept: T[] = [];
  for (const span of spans) if (span.start >= (kept.at(-1)?.end ?? 0)) kept.push(span);
  return kept;
}
