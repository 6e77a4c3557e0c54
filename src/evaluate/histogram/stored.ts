import { wasReset } from "./arithmetic.js";
import { hasCustomBounds, withUnknownReset, type Counts, type Histogram } from "./histogram.js";

export function whyInvalid(histogram: Histogram): string | undefined {
  const { schema, count, zeroCount, positive, negative, customBounds } = histogram;
  if ([count, zeroCount, ...positive.values(), ...negative.values()].some((each) => each < 0))
    return "a histogram cannot have a negative count";
  if (hasCustomBounds(histogram)) return whyInvalidCustom(histogram);
  if (schema < -4 || schema > 8) return "a histogram's schema must be from -4 to 8, or -53";
  return customBounds.length > 0 ? "custom_values need schema:-53" : undefined;
}

function whyInvalidCustom(histogram: Histogram): string | undefined {
  const { zeroCount, zeroThreshold, positive, negative, customBounds } = histogram;
  if (zeroCount !== 0 || zeroThreshold !== 0 || negative.size > 0)
    return "a histogram with custom_values has no zero bucket and no negative ones";
  if (!customBounds.every((bound, index) => bound < (customBounds[index + 1] ?? Infinity)))
    return "custom_values must rise, and must not end with +Inf";
  const isBounded = (index: number): boolean => index >= 0 && index <= customBounds.length;
  if ([...positive.keys()].every(isBounded)) return undefined;
  return "the histogram has buckets that its custom_values do not bound";
}

/**
 * Returns a histogram as Prometheus reads it back from storage. If it shares a chunk with the
 * previous histogram, it gains that histogram's buckets as empty buckets, and a counter is marked
 * "not_reset". A counter that starts a chunk is marked "unknown".
 */
export function asStored(histogram: Histogram, previous: Histogram | undefined): Histogram {
  if (!previous || !sharesChunk(previous, histogram)) return withUnknownReset(histogram);
  return {
    ...histogram,
    hint: histogram.hint === "gauge" ? "gauge" : "not_reset",
    positive: withBucketsOf(previous.positive, histogram.positive),
    negative: withBucketsOf(previous.negative, histogram.negative),
  };
}

function sharesChunk(previous: Histogram, next: Histogram): boolean {
  if (!haveSameLayout(previous, next)) return false;
  if (previous.hint === "gauge" || next.hint === "gauge") return previous.hint === next.hint;
  return next.hint !== "reset" && !wasReset(previous, { ...next, hint: "unknown" });
}

function withBucketsOf(previous: Counts, counts: Counts): Counts {
  const missing = [...previous.keys()].filter((index) => !counts.has(index));
  if (missing.length === 0) return counts;
  const all = [...counts, ...missing.map((index) => [index, 0] as const)];
  return new Map(all.sort(([a], [b]) => a - b));
}

const haveSameLayout = (a: Histogram, b: Histogram): boolean =>
  a.schema === b.schema &&
  a.zeroThreshold === b.zeroThreshold &&
  a.customBounds.length === b.customBounds.length &&
  a.customBounds.every((bound, index) => bound === b.customBounds[index]);

const equalCounts = (a: Counts, b: Counts): boolean =>
  a.size === b.size && [...a].every(([index, count]) => Object.is(count, b.get(index)));

/** Compares histograms exactly. As in Prometheus, an empty bucket differs from a missing bucket. */
export const equalHistograms = (a: Histogram, b: Histogram): boolean =>
  haveSameLayout(a, b) &&
  Object.is(a.count, b.count) &&
  Object.is(a.sum, b.sum) &&
  Object.is(a.zeroCount, b.zeroCount) &&
  equalCounts(a.positive, b.positive) &&
  equalCounts(a.negative, b.negative);
