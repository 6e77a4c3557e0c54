import { lastIndexAtOrBefore } from "../../text/lines.js";
import { withUnknownReset } from "../histogram/histogram.js";
import { isFloat, type Points, type Value } from "../values.js";
import { areCompatible, areOfOneKind, isReset, minus, plus, times } from "./counters.js";

// `anchored` and `smoothed` take in samples from around a range. An anchored range starts with the
// last sample before it, and a smoothed one has interpolated values at both of its ends.

/** The value at a time between the sample at `index` and the next one. */
export function interpolate(
  points: Points,
  index: number,
  time: number,
  isCounter: boolean,
): Value | undefined {
  const [before, after] = [points.values[index], points.values[index + 1]];
  const [from = NaN, to = NaN] = [points.times[index], points.times[index + 1]];
  if (before === undefined || after === undefined || time === from) return before;
  const startsAnew = isCounter && isReset(before, after);
  if (isFloat(before) && isFloat(after)) {
    const base = startsAnew ? 0 : before;
    return base + ((after - base) * (time - from)) / (to - from);
  }
  const share = (time - from) / (to - from);
  return startsAnew ? times(after, share) : plus(times(minus(after, before), share), before);
}

/** What a smoothed instant selector gives, from the points around `time`. */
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

/** From the last sample at or before `start`. Undefined if none follows that time. */
export function fromAnchor(points: Points, start: number): Points | undefined {
  const anchor = lastIndexAtOrBefore(points.times, start);
  if (anchor === points.times.length - 1) return undefined;
  const from = Math.max(anchor, 0);
  return { times: points.times.slice(from), values: points.values.slice(from) };
}
