import { isInfinite } from "./floats.js";
import { kahanSum, KahanSum } from "./kahan.js";

// Statistics of one or more floats. The order of operations decides the last bit, so it is the one
// that Prometheus has.

type Floats = readonly number[];

export const plainSum = (values: Floats): number => values.reduce((a, b) => a + b);

/** The sum divided by the count. From where the sum would overflow, a running mean takes over. */
export function mean(values: Floats): number {
  const sum = new KahanSum();
  let count = 0;
  for (const value of values) {
    if (count > 0 && isInfinite(sum.rounded + value)) break;
    sum.add(value);
    count++;
  }
  if (count === values.length) return sum.dividedBy(count);

  const running = new KahanSum(sum.rounded / count, sum.lost / count);
  for (const value of values.slice(count)) {
    count++;
    const weight = (count - 1) / count;
    running.rounded *= weight;
    running.lost *= weight;
    running.add(value / count);
  }
  return running.total;
}

/** In Prometheus 2, each value moves the mean by its share. An infinite mean stays as it is. */
function shiftOfMean(soFar: number, value: number, count: number): number {
  const staysInfinite = isInfinite(soFar) && soFar + value === soFar;
  return staysInfinite ? 0 : value / count - soFar / count;
}

export const plainRunningMean = (values: Floats): number =>
  values.reduce((soFar, value, index) => soFar + shiftOfMean(soFar, value, index + 1));

export function compensatedRunningMean(values: Floats): number {
  const running = new KahanSum();
  for (const [index, value] of values.entries())
    running.add(shiftOfMean(running.rounded, value, index + 1));
  return running.total;
}

/** Welford's method, as the aggregation `stdvar` uses it. */
export function variance(values: Floats): number {
  let [count, average, squares] = [0, 0, 0];
  for (const value of values) {
    const distance = value - average;
    average += distance / ++count;
    squares += distance * (value - average);
  }
  return squares / count;
}

/** Welford's method with Kahan's sums, as `stdvar_over_time` uses it. */
export function compensatedVariance(values: Floats): number {
  const [average, squares] = [new KahanSum(), new KahanSum()];
  let count = 0;
  for (const value of values) {
    const distance = value - average.total;
    average.add(distance / ++count);
    squares.add(distance * (value - average.total));
  }
  return squares.total / count;
}

/** NaN wins only if there is nothing else. */
export const maximum = (values: Floats): number =>
  values.reduce((best, value) => (value > best || Number.isNaN(best) ? value : best));

export const minimum = (values: Floats): number =>
  values.reduce((best, value) => (value < best || Number.isNaN(best) ? value : best));

/** What every kind of quantile gives for a fraction that is not between 0 and 1. */
export function quantileOutOfRange(fraction: number): number | undefined {
  if (fraction >= 0 && fraction <= 1) return undefined;
  return fraction * Infinity;
}

/**
 * Interpolates between the two values around a rank. NaN counts as the smallest value.
 * With `alwaysBlends`, the upper one counts even with a weight of 0, which matters if it is infinite.
 */
export function quantile(fraction: number, values: Floats, alwaysBlends = false): number {
  const outOfRange = quantileOutOfRange(fraction);
  if (outOfRange !== undefined) return outOfRange;
  const numbers = Float64Array.from(values.filter((value) => !Number.isNaN(value))).sort();
  const ranked = (rank: number): number => numbers[rank - (values.length - numbers.length)] ?? NaN;
  const rank = fraction * (values.length - 1);
  const below = Math.floor(rank);
  const weight = rank - below;
  if (weight === 0 && !alwaysBlends) return ranked(below);
  return ranked(below) * (1 - weight) + ranked(Math.min(below + 1, values.length - 1)) * weight;
}

export type Line = Record<"slope" | "intercept", number>;

/** The line that fits best by least squares. */
export function regression(xs: Floats, ys: Floats, overflowsToNaN: boolean): Line {
  const first = ys[0] ?? NaN;
  if (ys.every((y) => y === first))
    return isInfinite(first) ? { slope: NaN, intercept: NaN } : { slope: 0, intercept: first };
  const [count, sumOfX, sumOfY] = [xs.length, kahanSum(xs), kahanSum(ys)];
  const products = kahanSum(xs.map((x, index) => x * (ys[index] ?? NaN)));
  const squares = kahanSum(xs.map((x) => x * x));
  if (overflowsToNaN && [sumOfY, products].some(isInfinite)) return { slope: NaN, intercept: NaN };
  const slope = (products - (sumOfX * sumOfY) / count) / (squares - (sumOfX * sumOfX) / count);
  return { slope, intercept: sumOfY / count - (slope * sumOfX) / count };
}
