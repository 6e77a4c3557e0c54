import type { Bounds } from "./histogram.js";
import { countWithin, LINEAR, type CumulativeBucket } from "./interpolation.js";

// A classic histogram has one series for each bucket, and its estimates interpolate linearly.

/** `upper` is the value of the label `le`, and `count` includes all lower buckets. */
export interface ClassicBucket {
  readonly upper: number;
  readonly count: number;
}

/** Sorts the buckets, and adds up `le="1"` and `le="1.0"`. Returns none if `+Inf` is missing. */
function cumulativeBuckets(
  series: readonly ClassicBucket[],
  adjust = (count: number) => count,
): CumulativeBucket[] {
  const counts = new Map<number, number>();
  for (const { upper, count } of series) counts.set(upper, (counts.get(upper) ?? 0) + count);
  const buckets: CumulativeBucket[] = [];
  for (const [upper, count] of [...counts].sort(([a], [b]) => a - b)) {
    const lower = buckets.at(-1)?.upper ?? (upper > 0 ? 0 : -Infinity);
    buckets.push({ lower, upper, before: buckets.at(-1)?.through ?? 0, through: adjust(count) });
  }
  return counts.has(Infinity) ? buckets : [];
}

/** Returns a function that gives the running maximum, ignoring relative rises below `tolerance`. */
function runningMaximum(tolerance: number): (count: number) => number {
  let highest: number | undefined;
  return (count) => {
    highest ??= count;
    const isNoise = Math.abs(count - highest) / (Math.abs(count) + Math.abs(highest)) < tolerance;
    if (!isNoise && !(count < highest)) highest = count;
    return highest;
  };
}

/** Finds a rank's bucket by bisection. A linear search would differ when a count is NaN. */
function bucketAt(rank: number, buckets: readonly CumulativeBucket[]): CumulativeBucket {
  const half = Math.ceil(buckets.length / 2);
  const middle = buckets[half - 1] as CumulativeBucket;
  if (buckets.length === 1) return middle;
  return bucketAt(rank, middle.through >= rank ? buckets.slice(0, half) : buckets.slice(half));
}

/** Estimates a quantile for a fraction from 0 to 1. */
export function classicQuantile(
  fraction: number,
  series: readonly ClassicBucket[],
  tolerance: number,
): number {
  const buckets = cumulativeBuckets(series, runningMaximum(tolerance));
  const total = buckets.at(-1)?.through ?? 0;
  if (buckets.length < 2 || total === 0) return NaN;
  const rank = fraction * total;
  const bucket = bucketAt(rank, buckets);
  if (bucket.upper === Infinity) return bucket.lower;
  if (bucket === buckets[0] && bucket.upper <= 0) return bucket.upper;
  return LINEAR.valueAt((rank - bucket.before) / (bucket.through - bucket.before), bucket);
}

/** Estimates the share of the observations that lie in an interval. */
export function classicFraction(interval: Bounds, series: readonly ClassicBucket[]): number {
  const buckets = cumulativeBuckets(series);
  const total = buckets.at(-1)?.through ?? 0;
  if (total === 0) return NaN;
  if (interval.lower >= interval.upper) return 0;
  const interpolate = (value: number, bucket: CumulativeBucket): number => {
    const { lower, upper, before, through } = bucket;
    if (lower === -Infinity) return through;
    return before + ((through - before) * (value - lower)) / (upper - lower);
  };
  return countWithin(interval, buckets, total, interpolate) / total;
}
