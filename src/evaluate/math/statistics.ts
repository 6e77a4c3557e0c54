import { isInfinite, kahanSum, KahanSum } from "./floats.js";

// These are textbook statistics of a list of at least one float. Matching Prometheus's last bit
// fixes the choice of method and the order of operations.

type Floats = readonly number[];

export const plainSum = (values: Floats): number => values.reduce((a, b) => a + b);

/** Divides the sum by the count, but switches to a running mean if the sum would overflow. */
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

/** Returns how far the `count`th value moves a running mean. An infinite mean usually stays put. */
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

/** Computes the population variance by Welford's method, for the aggregation `stdvar`. */
export function variance(values: Floats): number {
  let [count, average, squares] = [0, 0, 0];
  for (const value of values) {
    const distance = value - average;
    average += distance / ++count;
    squares += distance * (value - average);
  }
  return squares / count;
}

/** Computes the population variance by Welford's method with Kahan sums, for `stdvar_over_time`. */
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

/** Returns the largest value. The result is NaN only if every value is NaN. */
export const maximum = (values: Floats): number =>
  values.reduce((best, value) => (value > best || Number.isNaN(best) ? value : best));

export const minimum = (values: Floats): number =>
  values.reduce((best, value) => (value < best || Number.isNaN(best) ? value : best));

/** Returns a quantile's result (±Inf or NaN) for a fraction outside 0 to 1, or else undefined. */
export function quantileOutOfRange(fraction: number): number | undefined {
  if (fraction >= 0 && fraction <= 1) return undefined;
  return fraction * Infinity;
}

/**
 * Computes a quantile by interpolating between the two nearest values, with NaN sorted first. With
 * `alwaysBlends`, an infinite upper value gives NaN even at weight 0, as in Prometheus 2.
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

/** Fits a straight line to the points by least squares. */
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
