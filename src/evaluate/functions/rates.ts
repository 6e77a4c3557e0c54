import { lastIndexAtOrBefore } from "../../text/lines.js";
import { inLayout } from "../histogram/arithmetic.js";
import type { Histogram } from "../histogram/histogram.js";
import type { SeriesSlice } from "../series.js";
import { inSeconds, isFloat, isHistogram, type Points, type Value } from "../values.js";
import type { Engine } from "../versions.js";
import {
  addLostCounts,
  areCompatible,
  areOfOneKind,
  asChange,
  isReset,
  minus,
  over,
  plus,
  times,
  zeroLike,
} from "./counters.js";
import { fromAnchor, interpolate } from "./extended.js";

export interface Interval {
  readonly start: number;
  readonly end: number;
}

export interface RateKind {
  /** For a counter, a fall in value means that the counter restarted from zero. */
  readonly isCounter: boolean;
  readonly isPerSecond: boolean;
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
export function extrapolatedChange(
  points: SeriesSlice,
  { start, end }: Interval,
  { isCounter, isPerSecond }: RateKind,
  { prometheus2Behaviour }: Engine,
): Value | undefined {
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
  const before = prometheus2Behaviour.has("clampsBeforeExtrapolating")
    ? extendOver(notBeforeZero(firstGap))
    : notBeforeZero(extendOver(firstGap));
  const factor = (sampled + before + extendOver((end - lastTime) / 1000)) / sampled;
  return times(change, isPerSecond ? factor / inSeconds(end - start) : factor);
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
export function exactChange(
  around: Points,
  { start, end }: Interval,
  { isCounter, isPerSecond }: RateKind,
  isSmoothed: boolean,
): Value | undefined {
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
  return asChange(isPerSecond ? over(change, inSeconds(end - start)) : change);
}
