import { kahanSum } from "../math/floats.js";
import { allBuckets, hasCustomBounds, occupiedPart } from "./histogram.js";
import type { Bounds, Bucket, Histogram } from "./histogram.js";
import { countWithin, LINEAR, LOGARITHMIC, NEGATIVE_LOGARITHMIC } from "./interpolation.js";
import type { CumulativeBucket, Scale } from "./interpolation.js";

// The estimates from a native histogram read its cumulative distribution. Matching Prometheus's
// last bit fixes the order in which the counts are added up.

const touchesZero = ({ lower, upper }: Bounds): boolean => lower <= 0 && upper >= 0;

function scaleOf(bucket: Bounds, histogram: Histogram): Scale {
  if (hasCustomBounds(histogram) || touchesZero(bucket)) return LINEAR;
  return bucket.lower > 0 ? LOGARITHMIC : NEGATIVE_LOGARITHMIC;
}

/** Lists the buckets with running totals of their counts, from the lowest or from the highest. */
function accumulate(histogram: Histogram, isDescending: boolean): (Bucket & CumulativeBucket)[] {
  const buckets = allBuckets(histogram);
  let total = 0;
  return (isDescending ? buckets.reverse() : buckets).map((bucket) => {
    const before = total;
    total += bucket.count;
    // A first custom bucket such as (-Inf, 5] is assumed to start at zero.
    const startsAtZero =
      bucket.lower === -Infinity && bucket.upper > 0 && hasCustomBounds(histogram);
    const { side, index, lower, upper, count } = occupiedPart(bucket, histogram);
    return { side, index, lower: startsAtZero ? 0 : lower, upper, count, before, through: total };
  });
}

/** Estimates a quantile for a fraction from 0 to 1. */
export function nativeQuantile(fraction: number, histogram: Histogram): number {
  if (histogram.count === 0) return NaN;
  // Counting from the nearer end rounds less. NaN observations are in no bucket and rank highest.
  const observedNaN = Number.isNaN(histogram.sum);
  const isDescending = fraction >= 0.5 && !observedNaN;
  const rank = (isDescending ? 1 - fraction : fraction) * histogram.count;
  const buckets = accumulate(histogram, isDescending);
  const bucket =
    buckets.find(({ count, through }) => count !== 0 && through >= rank) ?? buckets.at(-1);
  if (!bucket) return observedNaN || rank === 0 ? NaN : 0;

  const { lower, upper, index, count } = bucket;
  if (hasCustomBounds(histogram) && lower === -Infinity) return upper;
  if (hasCustomBounds(histogram) && upper === Infinity && index > 0) return lower;
  const through = Math.min(bucket.through, histogram.count);
  if (through < rank) return observedNaN ? NaN : upper;
  const countBelow = isDescending ? through - rank : rank - (through - count);
  return scaleOf(bucket, histogram).valueAt(countBelow / count, bucket);
}

/** Estimates the share of the observations that lie in an interval. */
export function nativeFraction(interval: Bounds, histogram: Histogram): number {
  if (histogram.count === 0) return NaN;
  if (interval.lower >= interval.upper) return 0;
  const buckets = accumulate(histogram, false);
  // NaN observations are in the count, but lie in no interval.
  const total = Number.isNaN(histogram.sum) ? (buckets.at(-1)?.through ?? 0) : histogram.count;
  const within = countWithin(interval, buckets, total, (value, bucket) => {
    if (bucket.lower === -Infinity) return bucket.count;
    return bucket.before + bucket.count * scaleOf(bucket, histogram).shareBelow(value, bucket);
  });
  return within / histogram.count;
}

/** Estimates the variance as if every observation lay at the centre of its bucket. */
export function nativeVariance(histogram: Histogram): number {
  const mean = histogram.sum / histogram.count;
  const squares = allBuckets(histogram).map((bucket) => {
    const isZero = touchesZero(bucket) && !hasCustomBounds(histogram);
    const deviation = (isZero ? 0 : scaleOf(bucket, histogram).centre(bucket)) - mean;
    return bucket.count === 0 ? 0 : bucket.count * deviation * deviation;
  });
  return kahanSum(squares) / histogram.count;
}
