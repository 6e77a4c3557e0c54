import type { Span } from "./edits.js";
import { lastIndexAtOrBefore } from "./lines.js";

/** Returns a function that finds which of the sorted, disjoint `spans` overlaps a given span. */
export function findTouched<T extends Span>(spans: readonly T[]): (span: Span) => T | undefined {
  const starts = spans.map(({ start }) => start);
  return ({ start, end }) => {
    const last = spans[lastIndexAtOrBefore(starts, Math.max(start, end - 1))];
    return last && last.end > start ? last : undefined;
  };
}

export type SpanTest = (span: Span) => boolean;

/** Returns a test of whether a span overlaps any of the sorted, disjoint `spans`. */
export function touchesAny(spans: readonly Span[]): SpanTest {
  if (spans.length === 0) return () => false;
  const find = findTouched(spans);
  return (span) => find(span) !== undefined;
}

/** Drops each span that starts inside an earlier kept span. The spans must be sorted by start. */
export function withoutOverlaps<T extends Span>(spans: readonly T[]): T[] {
  const kept: T[] = [];
  for (const span of spans) if (span.start >= (kept.at(-1)?.end ?? 0)) kept.push(span);
  return kept;
}
