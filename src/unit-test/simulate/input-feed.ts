import type { Storage } from "../../evaluate/storage.js";
import type { Value } from "../../evaluate/values.js";
import { valuesOf } from "../../evaluate/series-notation.js";
import { TestError } from "../remark.js";
import type { InputSeries } from "../suite/input.js";
import type { Timeline } from "./timeline.js";

interface Cursor {
  readonly series: InputSeries;
  readonly values: ReturnType<typeof valuesOf>;
  readonly firstTime: number;
  next: [number, Value | "stale"] | undefined;
}

/** Adds a test's input samples to the storage as time passes, so that no rule sees future samples. */
export class InputFeed {
  private readonly cursors: readonly Cursor[];
  private nextTime = -Infinity;

  constructor(
    input: readonly InputSeries[],
    readonly interval: number,
    private readonly timeline: Timeline,
    private readonly storage: Storage,
  ) {
    const cursors = input.map((series) => {
      const values = valuesOf(series.terms);
      const next = values.next().value;
      return { series, values, next, firstTime: this.timeOf(next) };
    });
    // The order of series affects how a sum rounds, so it must not depend on which ticks are
    // skipped.
    const firstTick = ({ firstTime }: Cursor): number => timeline.tickAt(firstTime - 1);
    this.cursors = cursors.sort((a, b) => firstTick(a) - firstTick(b) || 0);
  }

  /** Stores the samples up to `time`. Throws a `TestError` for a sample that Prometheus would refuse. */
  storeUpTo(time: number): void {
    if (time < this.nextTime) return;
    this.nextTime = Infinity;
    for (const cursor of this.cursors) {
      const { series } = cursor;
      while (cursor.next && this.timeOf(cursor.next) <= time) {
        const refusal =
          series.refusal ??
          this.storage.append(series.labels, this.timeOf(cursor.next), cursor.next[1]);
        if (refusal) throw new TestError("invalid", series, refusal);
        // With an interval of 0 all values have the same timestamp, and only the first is kept.
        cursor.next = this.interval > 0 ? cursor.values.next().value : undefined;
      }
      this.nextTime = Math.min(this.nextTime, this.timeOf(cursor.next));
    }
  }

  /** Returns the input series that have no stored sample yet, each with the time of its first sample. */
  upcoming(): { series: InputSeries; firstTime: number }[] {
    return this.cursors.filter((cursor) => this.timeOf(cursor.next) === cursor.firstTime);
  }

  private timeOf(sample: Cursor["next"]): number {
    return sample ? this.timeline.start + sample[0] * this.interval : Infinity;
  }
}
