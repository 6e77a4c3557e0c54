import { formatTime } from "../../evaluate/values.js";

/** This is a range of rule evaluations (ticks), which includes both `from` and `to`. */
export interface TickRange {
  readonly from: number;
  readonly to: number;
}

/** Converts between times and ticks. A tick is the number of a rule evaluation, counted from 0. */
export class Timeline {
  readonly lastTick: number;

  constructor(
    readonly start: number,
    readonly step: number,
    duration: number,
  ) {
    this.lastTick = Math.floor(duration / step);
  }

  timeOf(tick: number): number {
    return this.start + tick * this.step;
  }

  /** Returns the last tick at or before this time. */
  tickAt(time: number): number {
    return Math.floor((time - this.start) / this.step);
  }

  /** Formats a time as a duration since the test's start, such as "5m", as `eval_time` is written. */
  describe(time: number): string {
    return formatTime(time - this.start);
  }
}
