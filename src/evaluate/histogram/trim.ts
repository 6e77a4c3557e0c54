import { isInfinite } from "../math/floats.js";
import {
  bucketsOn,
  hasCustomBounds,
  occupiedPart,
  withoutEmptyBuckets,
  zeroBucket,
} from "./histogram.js";
import type { Bounds, Bucket, Histogram } from "./histogram.js";
import { LINEAR, LOGARITHMIC, NEGATIVE_LOGARITHMIC, type Scale } from "./interpolation.js";

// The operators `</` and `>/` intersect each bucket with the values on one side of a limit.
// Matching Prometheus's last bit fixes the order of the buckets and the form of each product.

const SCALES = { positive: LOGARITHMIC, negative: NEGATIVE_LOGARITHMIC, zero: LINEAR };

export function trim(histogram: Histogram, limit: number, keepsBelow: boolean): Histogram {
  const filled = withoutEmptyBuckets(histogram);
  const buckets = [...bucketsOn("positive", filled), ...bucketsOn("negative", filled)];
  if (histogram.zeroCount > 0) buckets.push(occupiedPart(zeroBucket(filled), filled));

  const trimmed = { ...histogram, count: 0, sum: 0 };
  const counts = { positive: new Map<number, number>(), negative: new Map<number, number>() };
  let hasChanged = false;
  for (const bucket of buckets) {
    const { side, index, lower, upper } = bucket;
    const scale = hasCustomBounds(histogram) ? LINEAR : SCALES[side];
    const count = (keepsBelow ? countBelow : countAbove)(limit, bucket, scale);
    const overlap = keepsBelow
      ? { lower, upper: Math.min(upper, limit) }
      : { lower: Math.max(lower, limit), upper };
    hasChanged ||= (count ?? 0) !== bucket.count;
    if (side === "zero") trimmed.zeroCount = count ?? 0;
    if (count === undefined) continue;
    if (side !== "zero" && count !== 0) counts[side].set(index, count);
    trimmed.count += count;
    trimmed.sum += typicalValue(overlap, scale) * count;
  }
  return hasChanged ? { ...trimmed, ...counts } : histogram;
}

/** Estimates a bucket's observations below the limit. Returns undefined if it is dropped whole. */
function countBelow(limit: number, bucket: Bucket, scale: Scale): number | undefined {
  const { side, lower, upper, count } = bucket;
  if (upper <= limit && (side !== "zero" || lower < limit)) return count;
  if (!(lower < limit) || upper === Infinity) return undefined;
  if (lower > -Infinity) return count * scale.shareBelow(limit, bucket);
  // A bucket such as (-Inf, 5] is assumed to start at zero, and (-Inf, -5] to lie below any limit.
  if (upper <= 0) return count;
  return limit > 0 ? (count * limit) / upper : undefined;
}

/** Estimates a bucket's observations above the limit. Returns undefined if it is dropped whole. */
function countAbove(limit: number, bucket: Bucket, scale: Scale): number | undefined {
  const { side, lower, upper, count } = bucket;
  if (lower >= limit) return count;
  if (!(upper > limit)) return undefined;
  if (upper === Infinity) return lower > -Infinity ? count : undefined;
  if (lower === -Infinity) return limit >= 0 ? count * (1 - limit / upper) : undefined;
  if (side === "zero") return count * ((upper - limit) / (upper - lower));
  return count - count * scale.shareBelow(limit, bucket);
}

/** Returns the value that each observation in an interval is assumed to add to the sum. */
function typicalValue({ lower, upper }: Bounds, scale: Scale): number {
  if (isInfinite(upper)) return isInfinite(lower) ? 0 : lower;
  return isInfinite(lower) ? Math.min(upper, upper / 2) : scale.centre({ lower, upper });
}
