import { formatGeneral } from "../../languages/promql/print/go-numbers.js";
import { meanOfHistograms, sumOfHistograms } from "../histogram/arithmetic.js";
import { equalHistograms } from "../histogram/stored.js";
import { isInfinite, kahanSum, KahanSum } from "../math/floats.js";
import * as statistics from "../math/statistics.js";
import type { RangeCall } from "../plan.js";
import type { SeriesSlice } from "../series.js";
import {
  holdsOnlyFloats,
  isFloat,
  QueryError,
  reduceEitherKind,
  type Points,
  type Value,
} from "../values.js";
import { isReset } from "./counters.js";
import { fromAnchor } from "./extended.js";
import { changeOver, latestChange } from "./rates.js";

/** A range function reduces the samples of one series to a value. It gets at least one sample. */
type RangeFunction<Samples = SeriesSlice> = (points: Samples, call: RangeCall) => Value | undefined;

function floatsIn(points: Points): Points<number> {
  if (holdsOnlyFloats(points)) return points as Points<number>;
  const times = points.times.filter((_, index) => typeof points.values[index] === "number");
  return { times, values: points.values.filter(isFloat) };
}

/** Makes a range function that ignores histograms, and needs at least `fewest` float samples. */
function ofFloats(compute: RangeFunction<Points<number>>, fewest = 1): RangeFunction {
  return (points, call) => {
    const floats = floatsIn(points);
    return floats.values.length >= fewest ? compute(floats, call) : undefined;
  };
}

const countOfSteps =
  (counts: (previous: Value, current: Value) => boolean): RangeFunction =>
  (all, { extension, start }) => {
    const values = (extension ? fromAnchor(all, start) : all)?.values;
    return values?.filter((value, index) => index > 0 && counts(values[index - 1] ?? NaN, value))
      .length;
  };

function differs(a: Value, b: Value): boolean {
  if (!isFloat(a) && !isFloat(b)) return !equalHistograms(a, b);
  return a !== b && !Object.is(a, b);
}

/** Makes a range function that returns the time of the last sample with the extreme value. */
const timeOf = (extreme: (values: readonly number[]) => number): RangeFunction =>
  ofFloats(({ times, values }) => (times.at(values.lastIndexOf(extreme(values))) ?? NaN) / 1000);

function lineThrough(points: Points<number>, origin: number, call: RangeCall): statistics.Line {
  const seconds = points.times.map((time) => (time - origin) / 1000);
  return statistics.regression(seconds, points.values, isOlder(call));
}

function medianDeviation(values: readonly number[]): number {
  if (values.some(Number.isNaN)) return NaN;
  const median = statistics.quantile(0.5, values);
  const deviations = values.map((value) => Math.abs(value - median));
  return statistics.quantile(0.5, deviations);
}

/** Computes `double_exponential_smoothing` by Holt's linear method. */
const exponentialSmoothing: RangeFunction = (points, { scalars }) => {
  const [levelWeight = NaN, trendWeight = NaN] = scalars;
  for (const [name, factor] of Object.entries({ smoothing: levelWeight, trend: trendWeight })) {
    if (factor <= 0 || factor >= 1)
      throw new QueryError(
        `invalid ${name} factor: ${formatGeneral(factor)} is not between 0 and 1`,
      );
  }
  const [first, ...rest] = floatsIn(points).values;
  if (first === undefined || rest[0] === undefined) return undefined;
  let [level, trend] = [first, rest[0] - first];
  for (const value of rest) {
    const next = levelWeight * value + (1 - levelWeight) * (level + trend);
    trend = trendWeight * (next - level) + (1 - trendWeight) * trend;
    level = next;
  }
  return level;
};

/** Returns the mean of two floats together with its rounding error. */
function midpoint(a: number, b: number): KahanSum {
  const sum = new KahanSum(a).add(b);
  if (isInfinite(sum.rounded)) return new KahanSum(a / 2).add(b / 2);
  return new KahanSum(sum.rounded / 2, sum.lost / 2);
}

/** Computes the area under a series by the left (strategy 0), right (1) or trapezoidal rule. */
function integral({ times, values }: Points<number>, { scalars: [strategy] }: RangeCall): number {
  const heights = values.map((value) => value || 0);
  const area = new KahanSum();
  for (let index = 1; index < heights.length; index++) {
    const [left = 0, right = 0] = [heights[index - 1], heights[index]];
    const seconds = ((times[index] ?? NaN) - (times[index - 1] ?? NaN)) / 1000;
    const side = strategy === 0 ? left : strategy === 1 ? right : undefined;
    const height = side === undefined ? midpoint(left, right) : new KahanSum(side);
    area.lost += height.lost * seconds;
    area.add(height.rounded * seconds);
  }
  return area.total;
}

const isOlder = ({ engine }: RangeCall): boolean =>
  engine.prometheus2Behaviour.has("olderArithmetic");

/** Computes `stdvar_over_time`. Where the result overflows, Prometheus 2 gives NaN. */
function varianceOf({ values }: Points<number>, call: RangeCall): number {
  const variance = statistics.compensatedVariance(values);
  return isOlder(call) && isInfinite(variance) ? NaN : variance;
}

export const RANGE_FUNCTIONS: Readonly<Record<string, RangeFunction>> = {
  rate: (points, call) => changeOver("rate", points, call),
  increase: (points, call) => changeOver("increase", points, call),
  delta: (points, call) => changeOver("delta", points, call),
  irate: (points) => latestChange(points, true),
  idelta: (points) => latestChange(points, false),
  resets: countOfSteps(isReset),
  changes: countOfSteps(differs),
  deriv: ofFloats((points, call) => lineThrough(points, points.times[0] ?? NaN, call).slope, 2),
  predict_linear: ofFloats((points, call) => {
    const { slope, intercept } = lineThrough(points, call.time, call);
    return slope * (call.scalars[0] ?? NaN) + intercept;
  }, 2),
  double_exponential_smoothing: exponentialSmoothing,
  holt_winters: exponentialSmoothing,
  integral: ofFloats(integral),

  present_over_time: () => 1,
  count_over_time: ({ length }) => length,
  first_over_time: (points) => points.valueAt(0),
  last_over_time: (points) => points.valueAt(points.length - 1),
  sum_over_time: (points) => reduceEitherKind(points, kahanSum, sumOfHistograms),
  avg_over_time: (points, call) => {
    const mean = isOlder(call) ? statistics.compensatedRunningMean : statistics.mean;
    return reduceEitherKind(points, mean, meanOfHistograms);
  },
  min_over_time: ofFloats(({ values }) => statistics.minimum(values)),
  max_over_time: ofFloats(({ values }) => statistics.maximum(values)),
  stdvar_over_time: ofFloats(varianceOf),
  stddev_over_time: ofFloats((points, call) => Math.sqrt(varianceOf(points, call))),
  mad_over_time: ofFloats(({ values }) => medianDeviation(values)),
  quantile_over_time: ofFloats(({ values }, call) =>
    statistics.quantile(call.scalars[0] ?? NaN, values, isOlder(call)),
  ),
  ts_of_first_over_time: ({ times }) => (times[0] ?? NaN) / 1000,
  ts_of_last_over_time: ({ times }) => (times.at(-1) ?? NaN) / 1000,
  ts_of_min_over_time: timeOf(statistics.minimum),
  ts_of_max_over_time: timeOf(statistics.maximum),
};
