import { exp2, log2 } from "../math/powers.js";
import type { Bounds } from "./histogram.js";

// A histogram does not record where in a bucket its observations lie. Prometheus's manual for
// `histogram_quantile` assumes that they are spread evenly, on a linear or a logarithmic scale.
// Matching Prometheus's last bit fixes the order of operations in each formula.

export interface Scale {
  /** Returns the value below which a share (from 0 to 1) of the bucket's observations lies. */
  readonly valueAt: (share: number, bucket: Bounds) => number;
  readonly shareBelow: (value: number, bucket: Bounds) => number;
  readonly centre: (bucket: Bounds) => number;
}

export const LINEAR: Scale = {
  valueAt: (share, { lower, upper }) => lower + (upper - lower) * share,
  shareBelow: (value, { lower, upper }) => (value - lower) / (upper - lower),
  centre: ({ lower, upper }) => (lower + upper) / 2,
};

const logarithms = ({ lower, upper }: Bounds): Bounds => ({
  lower: log2(lower),
  upper: log2(upper),
});

export const LOGARITHMIC: Scale = {
  valueAt: (share, bucket) => exp2(LINEAR.valueAt(share, logarithms(bucket))),
  shareBelow: (value, bucket) => LINEAR.shareBelow(log2(value), logarithms(bucket)),
  centre: ({ lower, upper }) => Math.sqrt(lower * upper),
};

const mirrored = ({ lower, upper }: Bounds): Bounds => ({ lower: -upper, upper: -lower });

export const NEGATIVE_LOGARITHMIC: Scale = {
  valueAt: (share, bucket) => -LOGARITHMIC.valueAt(1 - share, mirrored(bucket)),
  shareBelow: (value, bucket) => 1 - LOGARITHMIC.shareBelow(-value, mirrored(bucket)),
  centre: (bucket) => -LOGARITHMIC.centre(bucket),
};

/** A cumulative bucket counts the observations up to its lower bound and up to its upper bound. */
export interface CumulativeBucket extends Bounds {
  readonly before: number;
  readonly through: number;
}

/** Counts the observations in an interval. `interpolate` counts those up to a value in a bucket. */
export function countWithin<Bucket extends CumulativeBucket>(
  interval: Bounds,
  buckets: readonly Bucket[],
  total: number,
  interpolate: (value: number, bucket: Bucket) => number,
): number {
  const countUpTo = (value: number): number => {
    const bucket = buckets.find(({ lower, upper }) => value <= lower || value < upper);
    if (!bucket) return total;
    return Math.min(value <= bucket.lower ? bucket.before : interpolate(value, bucket), total);
  };
  return countUpTo(interval.upper) - countUpTo(interval.lower);
}
