/** The source of the current time. Times are in milliseconds since 1970. */
export interface Clock {
  now(): number;
  /** A result that asks only this can be cached until the answer changes. */
  hasPassed(time: number): boolean;
}
