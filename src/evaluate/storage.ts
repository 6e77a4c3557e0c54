import { asStored, equalHistograms, whyInvalid } from "./histogram/stored.js";
import type { Labels } from "./labels.js";
import { Series } from "./series.js";
import { LimitError } from "./limit-error.js";
import { isFloat, type Value } from "./values.js";

const MAX_STORED_SAMPLES = 20_000_000;
const MAX_STORED_LABEL_TEXT = 100_000_000;

/** Returns how many floats a value counts as towards `MAX_STORED_SAMPLES`. */
export const storedSize = (value: Value): number =>
  isFloat(value) ? 1 : 50 + 4 * (value.positive.size + value.negative.size);

/** An empty series takes about as much memory as this many float samples. */
const SERIES_SIZE = 100;

/** promtool rejects a sample that is this many milliseconds older than its newest sample. */
export const OLDEST_ACCEPTED = 12 * 3_600_000;

export type SeriesTest = (labels: Labels) => boolean;

/** The storage holds the samples of one test, with series in the order of their first sample. */
export class Storage {
  readonly all: Series[] = [];
  private readonly byLabels = new Map<string, Series>();
  private readonly selections = new Map<SeriesTest, { found: Series[]; searched: number }>();
  hasHistograms = false;
  /** No sample will be added before this time, so results for earlier times can be cached. */
  settledBefore = -Infinity;
  private size = 0;
  private labelText = 0;
  private newestTime = -Infinity;

  /** Stores a sample and returns undefined, or returns why Prometheus would reject the sample. */
  append(labels: Labels, time: number, value: Value | "stale"): string | undefined {
    const invalid = typeof value === "object" ? whyInvalid(value) : undefined;
    if (invalid) return invalid;
    const series = this.seriesFor(labels);
    const { lastTime } = series;
    if (time < lastTime) return "the series has a later sample already";
    if (time === lastTime)
      return repeatsLast(series, value) ? undefined : "the series has another value at this time";

    this.newestTime = Math.max(this.newestTime, time);
    this.grow(value === "stale" ? 1 : storedSize(value));
    if (value === "stale") series.staleTimes.push(time);
    else series.add(time, isFloat(value) ? value : asStored(value, series.histogramBefore(time)));
    this.hasHistograms ||= typeof value === "object";
    return undefined;
  }

  isTooOld(time: number): boolean {
    return time < this.newestTime - OLDEST_ACCEPTED;
  }

  /** Returns the matching series. Each call tests only the series added since the previous call. */
  select(matches: SeriesTest): readonly Series[] {
    let selection = this.selections.get(matches);
    if (!selection) this.selections.set(matches, (selection = { found: [], searched: 0 }));
    for (; selection.searched < this.all.length; selection.searched++) {
      const series = this.all[selection.searched] as Series;
      if (matches(series.labels)) selection.found.push(series);
    }
    return selection.found;
  }

  private seriesFor(labels: Labels): Series {
    const known = this.byLabels.get(labels.key);
    if (known) return known;
    this.grow(SERIES_SIZE);
    this.labelText += labels.key.length;
    if (this.labelText > MAX_STORED_LABEL_TEXT)
      throw new LimitError(
        "the test stores more than the limit of 100 million characters of labels",
      );
    const series = new Series(labels);
    this.byLabels.set(labels.key, series);
    this.all.push(series);
    return series;
  }

  private grow(size: number): void {
    this.size += size;
    if (this.size > MAX_STORED_SAMPLES)
      throw new LimitError("the test needs more than the limit of 20 million samples");
  }
}

function repeatsLast(series: Series, value: Value | "stale"): boolean {
  const last = series.times.at(-1) === series.lastTime ? series.values.at(-1) : "stale";
  const areHistograms = typeof last === "object" && typeof value === "object";
  return areHistograms ? equalHistograms(last, value) : Object.is(last, value);
}
