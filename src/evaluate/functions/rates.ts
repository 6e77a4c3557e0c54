import { lastIndexAtOrBefore } from "../../text/lines.js";
import { divide, inLayout } from "../histogram/arithmetic.js";
import { asGauge, withoutEmptyBuckets, type Histogram } from "../histogram/histogram.js";
import type { RangeCall } from "../plan.js";
import type { SeriesSlice } from "../series.js";
import { inSeconds, isFloat, isHistogram, type Points, type Value } from "../values.js";
import { areCompatible, areOfOneKind, isReset, minus, plus, times } from "./counters.js";
import { fromAnchor, interpolate } from "./extended.js";

/** `rate` and `increase` treat a fall in value as a counter reset, and `delta` does not. */
type RateName = "rate" | "increase" | "delta";

const over = (value: Value | undefined, divisor: number): Value | undefined =>
  typeof value === "number" ? value / divisor : value && divide(value, divisor);

/** Returns 0 for a float, and for a histogram an empty histogram with the same schema. */
function zeroLike(value: Value): Value {
  if (isFloat(value)) return 0;
  const empty = { count: 0, sum: 0, zeroCount: 0, zeroThreshold: 0 };
  return { ...value, ...empty, positive: new Map(), negative: new Map() };
}

/** Marks a difference of histograms as a gauge, without empty buckets. Floats are unchanged. */
const asChange = (value: Value | undefined): Value | undefined =>
  typeof value === "object" ? withoutEmptyBuckets(asGauge(value)) : value;

/** Adds the value before each counter reset to `total`: for 1, 5, 2, 3, it adds 5. */
function addLostCounts(total: Value | undefined, values: readonly Value[]): Value | undefined {
  let previous: Value | undefined;
  for (const value of values) {
    if (previous !== undefined && isReset(previous, value)) total = plus(total, previous);
    previous = value;
  }
  return total;
}

/** Returns the increase of a histogram counter. A first sample that precedes a reset is ignored. */
function growthOfHistograms(histograms: readonly Histogram[]): Value | undefined {
  const [first, second] = histograms as [Histogram, Histogram];
  const last = histograms.at(-1) as Histogram;
  const hasReset = isReset(first, second);
  const counted = hasReset ? histograms.slice(1) : histograms;
  if (!areCompatible(counted)) return undefined;
  const schema = counted.reduce((lowest, each) => Math.min(lowest, each.schema), last.schema);
  const { zeroThreshold, customBounds } = last;
  const coarse = inLayout({ schema, zeroThreshold, customBounds }, last);
  return addLostCounts(minus(coarse, hasReset ? zeroLike(second) : first), counted);
}

function changeOf(points: SeriesSlice, isCounter: boolean): Value | undefined {
  if (points.hasNoHistograms) {
    const difference = minus(points.valueAt(points.length - 1), points.valueAt(0));
    return isCounter ? points.valuesBeforeResets().reduce(plus, difference) : difference;
  }
  const { values } = points;
  if (values.every(isHistogram) && isCounter) return growthOfHistograms(values);
  if (!areOfOneKind(values)) return undefined;
  const difference = minus(values.at(-1), values[0]);
  return isCounter ? addLostCounts(difference, values) : difference;
}

const countOf = (value: Value): number => (isFloat(value) ? value : value.count);

/** Computes `rate`, `increase` or `delta`, extrapolating from the samples to the whole range. */
function extrapolate(name: RateName, points: SeriesSlice, call: RangeCall): Value | undefined {
  const { start, end, engine } = call;
  const isCounter = name !== "delta";
  const count = points.length;
  const change = count > 1 ? asChange(changeOf(points, isCounter)) : undefined;
  if (change === undefined) return undefined;

  const [firstTime, lastTime] = [points.timeAt(0), points.timeAt(count - 1)];
  const sampled = (lastTime - firstTime) / 1000;
  const spacing = sampled / (count - 1);
  // A long gap at an edge means that the series starts or ends, so only half a spacing is added.
  const extendOver = (gap: number): number => (gap < spacing * 1.1 ? gap : spacing / 2);
  // A counter is never negative, so extrapolation stops at the time when it would have been zero.
  const [firstCount, growth] = [countOf(points.valueAt(0)), countOf(change)];
  const sinceZero =
    isCounter && growth > 0 && firstCount >= 0 ? sampled * (firstCount / growth) : NaN;
  const notBeforeZero = (gap: number): number => (sinceZero < gap ? sinceZero : gap);

  const firstGap = (firstTime - start) / 1000;
  const before = engine.prometheus2Behaviour.has("clampsBeforeExtrapolating")
    ? extendOver(notBeforeZero(firstGap))
    : notBeforeZero(extendOver(firstGap));
  const factor = (sampled + before + extendOver((end - lastTime) / 1000)) / sampled;
  return times(change, name === "rate" ? factor / inSeconds(end - start) : factor);
}

/** Computes `irate` or `idelta` from the last two samples. */
export function latestChange(points: Points, isRate: boolean): Value | undefined {
  const [previous, last] = [points.values.at(-2), points.values.at(-1)];
  if (previous === undefined || last === undefined || isFloat(previous) !== isFloat(last))
    return undefined;
  const change = asChange(isRate && isReset(previous, last) ? last : minus(last, previous));
  const elapsed = (points.times.at(-1) ?? NaN) - (points.times.at(-2) ?? NaN);
  return isRate ? over(change, elapsed / 1000) : change;
}

/** Computes `rate`, `increase` or `delta` of an `anchored` or `smoothed` range. */
function exactChange(name: RateName, around: Points, call: RangeCall): Value | undefined {
  const { start, end, extension } = call;
  const [isCounter, isSmoothed] = [name !== "delta", extension === "smoothed"];
  const points = areOfOneKind(around.values) ? fromAnchor(around, start) : undefined;
  const lastInside = points ? lastIndexAtOrBefore(points.times, end) : -1;
  if (!points || lastInside < 0) return undefined;
  const endsBetween = isSmoothed && points.times[lastInside] !== end;
  const used = points.values.slice(0, lastInside + (endsBetween ? 2 : 1));
  if (!areCompatible(used)) return undefined;

  const startsBetween = isSmoothed && (points.times[0] ?? NaN) < start;
  const first = startsBetween ? interpolate(points, 0, start, isCounter) : used[0];
  const last = endsBetween ? interpolate(points, lastInside, end, isCounter) : used.at(-1);
  if (first === undefined || last === undefined) return undefined;

  // If a reset lies between the first two samples, the interpolated start comes after that reset.
  const isPastReset = startsBetween && isReset(used[0] ?? NaN, used[1] ?? NaN);
  const path = [
    ...(isPastReset && !isFloat(first) ? [] : [first]),
    ...used.slice(1, lastInside + 1),
    ...(used.length > lastInside + 1 ? [last] : []),
  ];
  const difference = minus(last, first);
  const change = isCounter ? plus(difference, addLostCounts(zeroLike(last), path)) : difference;
  return asChange(name === "rate" ? over(change, inSeconds(end - start)) : change);
}

export const changeOver: typeof extrapolate = (name, points, call) =>
  call.extension ? exactChange(name, points, call) : extrapolate(name, points, call);
