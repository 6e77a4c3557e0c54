import { lastIndexAtOrBefore } from "../../text/lines.js";
import { withUnknownReset } from "../histogram/histogram.js";
import { isFloat, type Points, type Value } from "../values.js";
import { areCompatible, areOfOneKind, isReset, minus, plus, times } from "./counters.js";

// The modifiers `anchored` and `smoothed` use samples from outside a range. An anchored range
// starts at the last sample before it, and a smoothed range has interpolated values at both ends.

/** Interpolates the value at a time between the sample at `index` and the next sample. */
export function interpolate(
  points: Points,
  index: number,
  time: number,
  isCounter: boolean,
): Value | undefined {
  const [before, after] = [points.values[index], points.values[index + 1]];
  const [from = NaN, to = NaN] = [points.times[index], points.times[index + 1]];
  if (before === undefined || after === undefined || time === from) return before;
  const hasReset = isCounter && isReset(before, after);
  if (isFloat(before) && isFloat(after)) {
    const base = hasReset ? 0 : before;
    return base + ((after - base) * (time - from)) / (to - from);
  }
  const share = (time - from) / (to - from);
  return hasReset ? times(after, share) : plus(times(minus(after, before), share), before);
}

/** Returns the value of the instant selector `x smoothed`, from the samples around `time`. */
export function smoothedValue(points: Points, time: number): Value | undefined {
  const index = lastIndexAtOrBefore(points.times, time);
  const [before, after] = [points.values[index], points.values[index + 1]];
  if (before === undefined || !areOfOneKind(points.values)) return undefined;
  if (isFloat(before) || points.times[index] === time)
    return interpolate(points, index, time, false);
  if (after === undefined || isFloat(after)) return withUnknownReset(before);
  if (!areCompatible([before, after])) return undefined;
  return interpolate(points, index, time, before.hint !== "gauge" || after.hint !== "gauge");
}

/**
 * Drops the samples before the anchor, which is the last sample at or before `start`. Returns
 * undefined if the series has no sample after `start`.
 */
export function fromAnchor(points: Points, start: number): Points | undefined {
  const anchor = lastIndexAtOrBefore(points.times, start);
  if (anchor === points.times.length - 1) return undefined;
  const from = Math.max(anchor, 0);
  return { times: points.times.slice(from), values: points.values.slice(from) };
}
