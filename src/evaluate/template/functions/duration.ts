import { DURATION_UNITS, parseDuration, quoteString } from "../../../languages/promql/literals.js";
import { ContentError } from "../errors.js";
import { functionIn, named, takes, type Functions, type Named, type Value } from "../values.js";

export const DURATION = "time.Duration";

export const MILLISECOND = 1_000_000n;
export const SECOND = 1000n * MILLISECOND;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;

export const countOf = (nanoseconds: bigint, unit: bigint): number =>
  Number(nanoseconds / unit) + Number(nanoseconds % unit) / Number(unit);

function decimal(nanoseconds: bigint, unit: bigint): string {
  const fraction = String(unit + (nanoseconds % unit)).slice(1);
  return `${nanoseconds / unit}.${fraction}`.replace(/\.?0*$/, "");
}

function durationText(nanoseconds: bigint): string {
  if (nanoseconds < 0n) return `-${durationText(-nanoseconds)}`;
  if (nanoseconds === 0n) return "0s";
  if (nanoseconds < 1000n) return `${nanoseconds}ns`;
  if (nanoseconds < MILLISECOND) return `${decimal(nanoseconds, 1000n)}µs`;
  if (nanoseconds < SECOND) return `${decimal(nanoseconds, MILLISECOND)}ms`;
  const hours = nanoseconds < HOUR ? "" : `${nanoseconds / HOUR}h`;
  const minutes = nanoseconds < MINUTE ? "" : `${(nanoseconds / MINUTE) % 60n}m`;
  return `${hours}${minutes}${decimal(nanoseconds % MINUTE, SECOND)}s`;
}

/** Rounds an amount towards zero to a multiple of `step`, if the step is positive. */
export const truncated = (amount: bigint, step: bigint): bigint =>
  step <= 0n ? amount : amount - (amount % step);

/** Rounds an amount to the nearest multiple of `step`, with ties away from zero. */
export function rounded(amount: bigint, step: bigint): bigint {
  if (step <= 0n) return amount;
  return truncated(amount + (amount < 0n ? -step : step) / 2n, step);
}

/** Makes a method that takes a `time.Duration`, which `run` receives in nanoseconds. */
export const onDuration = (run: (nanoseconds: bigint) => Value): Functions[string] =>
  takes([DURATION], (duration: Named) => run(BigInt(duration.value)));

const methodsOf = (nanoseconds: bigint): Functions => ({
  String: takes([], () => durationText(nanoseconds)),
  Hours: takes([], () => countOf(nanoseconds, HOUR)),
  Minutes: takes([], () => countOf(nanoseconds, MINUTE)),
  Seconds: takes([], () => countOf(nanoseconds, SECOND)),
  Milliseconds: takes([], () => named("int64", nanoseconds / MILLISECOND)),
  Microseconds: takes([], () => named("int64", nanoseconds / 1000n)),
  Nanoseconds: takes([], () => named("int64", nanoseconds)),
  Abs: takes([], () => durationValue(nanoseconds < 0n ? -nanoseconds : nanoseconds)),
  Round: onDuration((step) => durationValue(rounded(nanoseconds, step))),
  Truncate: onDuration((step) => durationValue(truncated(nanoseconds, step))),
});

export const durationValue = (nanoseconds: bigint): Named => ({
  ...named(DURATION, nanoseconds),
  text: durationText(nanoseconds),
  method: (name) => functionIn(methodsOf(nanoseconds), name),
});

/** Parses a duration such as `1d12h` into seconds, or throws with Prometheus's error message. */
export function parseDurationOrFail(text: string, target: 2 | 3): number {
  const seconds = parseDuration(text);
  if (seconds !== undefined) return seconds;
  if (text === "") throw new ContentError("empty duration string");

  const invalid = new ContentError(`not a valid duration string: ${quoteString(text)}`);
  if (target === 2 || !/^\d/.test(text)) throw invalid;
  let previous = -1;
  for (const [, amount = "", unit = ""] of text.matchAll(/(\d+)(\D*)/g)) {
    if (unit === "" || Number(amount) >= 2 ** 64) throw invalid;
    const place = DURATION_UNITS.findIndex(([name]) => name === unit);
    if (place < 0)
      throw new ContentError(`unknown unit ${quoteString(unit)} in duration ${quoteString(text)}`);
    if (place <= previous) throw invalid;
    previous = place;
  }
  throw new ContentError("duration out of range");
}
