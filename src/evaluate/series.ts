import { lastIndexAtOrBefore } from "../text/lines.js";
import type { Histogram } from "./histogram/histogram.js";
import type { Labels } from "./labels.js";
import { isHistogram, type Points, type Value } from "./values.js";

const DAY = 24 * 3_600_000;

export class Series implements Points {
  readonly times: number[] = [];
  readonly values: Value[] = [];
  /** These are the times of the staleness markers, which say that the series has disappeared. */
  readonly staleTimes: number[] = [];
  /** These are the indexes of the floats that are followed by a lower float (a counter reset). */
  readonly resetIndexes: number[] = [];
  hasHistograms = false;

  constructor(readonly labels: Labels) {}

  add(time: number, value: Value): void {
    const previous = this.values.at(-1);
    if (isHistogram(value)) this.hasHistograms = true;
    else if (typeof previous === "number" && value < previous)
      this.resetIndexes.push(this.values.length - 1);
    this.times.push(time);
    this.values.push(value);
  }

  /** Returns the index of the latest sample from `earliest` to `time`, or -1 if none or stale. */
  indexAt(time: number, earliest: number): number {
    const index = lastIndexAtOrBefore(this.times, time);
    const sampleTime = this.times[index] ?? -Infinity;
    return sampleTime >= earliest && sampleTime > this.lastStaleTime(time) ? index : -1;
  }

  lastStaleTime(time: number): number {
    if (this.staleTimes.length === 0) return -Infinity;
    return this.staleTimes[lastIndexAtOrBefore(this.staleTimes, time)] ?? -Infinity;
  }

  /** Returns the samples from the time `earliest` to the time `latest`, both included. */
  between(earliest: number, latest: number): SeriesSlice {
    const from = lastIndexAtOrBefore(this.times, earliest - 1) + 1;
    const to = lastIndexAtOrBefore(this.times, latest) + 1;
    return new SeriesSlice(this, from, to);
  }

  get lastTime(): number {
    return Math.max(this.times.at(-1) ?? -Infinity, this.staleTimes.at(-1) ?? -Infinity);
  }

  /** Returns the last histogram, if Prometheus could put a sample at `time` in the same chunk. */
  histogramBefore(time: number): Histogram | undefined {
    const [last, lastTime] = [this.values.at(-1), this.lastTime];
    const isSameBlock = Math.floor(lastTime / DAY) === Math.floor(time / DAY);
    const isUnbroken = isSameBlock && lastTime === this.times.at(-1);
    return isUnbroken && last !== undefined && isHistogram(last) ? last : undefined;
  }
}

/**
 * This class is a view of consecutive samples of a series. It copies them only when `times` or
 * `values` is read, so that a rate over days costs no more than a rate over minutes.
 */
export class SeriesSlice implements Points {
  readonly length: number;
  readonly hasNoHistograms: boolean;
  private copiedTimes: number[] | undefined;
  private copiedValues: Value[] | undefined;

  constructor(
    private readonly series: Series,
    private readonly start: number,
    private readonly end: number,
  ) {
    this.length = Math.max(end - start, 0);
    this.hasNoHistograms = !series.hasHistograms;
  }

  get times(): readonly number[] {
    return (this.copiedTimes ??= this.series.times.slice(this.start, this.end));
  }

  get values(): readonly Value[] {
    return (this.copiedValues ??= this.series.values.slice(this.start, this.end));
  }

  timeAt(index: number): number {
    return this.series.times[this.start + index] ?? NaN;
  }

  valueAt(index: number): Value {
    return this.series.values[this.start + index] ?? NaN;
  }

  /** Returns the value just before each counter reset: 1, 5, 2, 3 gives [5]. */
  valuesBeforeResets(): number[] {
    const { resetIndexes, values } = this.series;
    const from = lastIndexAtOrBefore(resetIndexes, this.start - 1) + 1;
    const to = lastIndexAtOrBefore(resetIndexes, this.end - 2) + 1;
    return resetIndexes.slice(from, to).map((index) => values[index] as number);
  }
}
