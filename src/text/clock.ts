/** Tells the current time to code that may not read the system clock. Times are in ms since 1970. */
export interface Clock {
  now(): number;
  /** Returns whether `time` is in the past. Unlike `now()`, this lets a cache reuse the result. */
  hasPassed(time: number): boolean;
}
