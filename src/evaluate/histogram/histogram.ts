import type { HistogramLiteral } from "../../languages/series/tree.js";
import { fromScaled } from "../math/floats.js";
import { exp2 } from "../math/powers.js";

/** A native histogram has the same fields as a histogram literal in a unit test. */
export type Histogram = HistogramLiteral;

/** This map gives each bucket's count by its index, in ascending order. A count may be 0. */
export type Counts = Histogram["positive"];

const CUSTOM_SCHEMA = -53;

export const hasCustomBounds = ({ schema }: Histogram): boolean => schema === CUSTOM_SCHEMA;

/**
 * Returns the bucket bound `2 ** (index / 2 ** schema) / 2`, which is from 0.5 up to 1. Matching
 * the last bit of Prometheus's bounds fixes the order of the multiplications.
 */
function boundInOctave(index: number, schema: number): number {
  if (index === 0) return 0.5;
  if (index % 2 === 0) return boundInOctave(index / 2, schema - 1);
  return boundInOctave(index - 1, schema) * exp2(1 / (1 << schema));
}

export function exponentialBound(index: number, schema: number): number {
  const perOctave = schema < 0 ? 1 / (1 << -schema) : 1 << schema;
  // The last finite bucket ends at the largest float.
  if (index / perOctave === 1024) return Number.MAX_VALUE;
  const octave = Math.floor(index / perOctave);
  const significand = boundInOctave(index - octave * perOctave, schema);
  return fromScaled({ significand, exponent: octave + 1 });
}

export function upperBound(histogram: Histogram, index: number): number {
  if (!hasCustomBounds(histogram)) return exponentialBound(index, histogram.schema);
  return index < 0 ? -Infinity : (histogram.customBounds[index] ?? Infinity);
}

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

export interface Bucket extends Bounds {
  readonly side: "negative" | "zero" | "positive";
  readonly index: number;
  readonly count: number;
}

/** Lists the negative or the positive buckets, starting with the bucket nearest to zero. */
export function bucketsOn(side: "negative" | "positive", histogram: Histogram): Bucket[] {
  return [...histogram[side]].map(([index, count]) => {
    const [inner, outer] = [upperBound(histogram, index - 1), upperBound(histogram, index)];
    const [lower, upper] = side === "positive" ? [inner, outer] : [-outer, -inner];
    return { side, index, lower, upper, count };
  });
}

export function zeroBucket({ zeroThreshold, zeroCount }: Histogram): Bucket {
  return { side: "zero", index: 0, lower: -zeroThreshold, upper: zeroThreshold, count: zeroCount };
}

/** Lists the buckets in ascending order, and cuts off any part that overlaps the zero bucket. */
export function allBuckets(histogram: Histogram): Bucket[] {
  const edge = histogram.zeroThreshold;
  const outsideZero = (bucket: Bucket): Bucket => {
    if (bucket.lower > 0 && bucket.lower < edge) return { ...bucket, lower: edge };
    return bucket.upper < 0 && bucket.upper > -edge ? { ...bucket, upper: -edge } : bucket;
  };
  return [
    ...bucketsOn("negative", histogram).reverse().map(outsideZero),
    ...(histogram.zeroCount > 0 ? [zeroBucket(histogram)] : []),
    ...bucketsOn("positive", histogram).map(outsideZero),
  ];
}

/** Narrows the zero bucket to one side of zero if all other buckets lie on that side. */
export function occupiedPart(bucket: Bucket, { positive, negative }: Histogram): Bucket {
  if (bucket.side !== "zero" || positive.size > 0 === negative.size > 0) return bucket;
  return positive.size > 0 ? { ...bucket, lower: 0 } : { ...bucket, upper: 0 };
}

export const asGauge = (histogram: Histogram): Histogram => ({ ...histogram, hint: "gauge" });

export const withUnknownReset = (histogram: Histogram): Histogram =>
  histogram.hint === "gauge" ? histogram : { ...histogram, hint: "unknown" };

export function withoutEmptyBuckets(histogram: Histogram): Histogram {
  const filled = (counts: Counts): Counts =>
    new Map([...counts].filter(([, count]) => count !== 0));
  const [positive, negative] = [filled(histogram.positive), filled(histogram.negative)];
  return { ...histogram, positive, negative };
}
