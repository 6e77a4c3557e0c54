import { ContentError } from "../errors.js";
import { plainText } from "../fmt/print.js";
import { unsupported } from "../limits.js";
import {
  functionIn,
  named,
  takes,
  toInt64,
  type Functions,
  type StructValue,
  type TemplateFunction,
  type Value,
} from "../values.js";
import { durationValue, MILLISECOND, onDuration, rounded, SECOND, truncated } from "./duration.js";
import { dayOfYear, formatTime, monthName, weekdayName } from "./time-layout.js";

// This file models Go's `time.Time`. An `instant` is a number of nanoseconds since 1970.

const TIME = "time.Time";

interface TimeValue extends StructValue {
  readonly instant: bigint;
}

/** Go's `Round` and `Truncate` count their steps from this instant, the start of the year 1. */
const YEAR_ONE = -62_135_596_800n * SECOND;

/** Go's `time.Time` also has these methods, which are valid but which rulefmt cannot run. */
const OTHER_METHODS =
  /^(?:Append\w+|Clock|Date|Go\w+|ISOWeek|In|IsDST|Location|(?:Unm|M)arshal\w+|Zone\w*)$/;

const floorDivide = (a: bigint, b: bigint): bigint => a / b - (a % b < 0n ? 1n : 0n);
const dateOf = (instant: bigint): Date => new Date(Number(floorDivide(instant, MILLISECOND)));
const withinSecond = (instant: bigint): bigint => instant - floorDivide(instant, SECOND) * SECOND;

const format = (instant: bigint, layout: string): string =>
  formatTime(layout, dateOf(instant), Number(withinSecond(instant)));

function withName(type: string, number: number, text: string): Value {
  const methods = { String: takes([], () => text) };
  return { ...named(type, BigInt(number)), text, method: (name) => functionIn(methods, name) };
}

function addDate(instant: bigint, years: bigint, months: bigint, days: bigint): bigint {
  const date = dateOf(instant);
  const milliseconds = date.setUTCFullYear(
    date.getUTCFullYear() + Number(years),
    date.getUTCMonth() + Number(months),
    date.getUTCDate() + Number(days),
  );
  if (Number.isNaN(milliseconds)) throw unsupported("a date beyond the year 275760");
  return BigInt(milliseconds) * MILLISECOND + (withinSecond(instant) % MILLISECOND);
}

function methodsOf(instant: bigint): Functions {
  const date = dateOf(instant);
  const integer = (value: number | bigint): TemplateFunction => takes([], () => BigInt(value));
  const since1970 = (unit: bigint): TemplateFunction =>
    takes([], () => named("int64", floorDivide(instant, unit)));
  const onGap = (run: (sinceOther: bigint) => Value): TemplateFunction =>
    takes([TIME], (other: TimeValue) => run(instant - other.instant));
  return {
    Format: takes(["string"], (layout: string) => format(instant, layout)),
    String: takes([], () => timeValue(instant).text),
    UTC: takes([], () => timeValue(instant)),
    // The server's time zone is unknown, so local time is assumed to be UTC.
    Local: takes([], () => timeValue(instant)),
    Unix: since1970(SECOND),
    UnixMilli: since1970(MILLISECOND),
    UnixMicro: since1970(1000n),
    UnixNano: since1970(1n),
    Year: integer(date.getUTCFullYear()),
    Month: takes([], () => withName("time.Month", date.getUTCMonth() + 1, monthName(date))),
    Weekday: takes([], () => withName("time.Weekday", date.getUTCDay(), weekdayName(date))),
    YearDay: integer(dayOfYear(date)),
    Day: integer(date.getUTCDate()),
    Hour: integer(date.getUTCHours()),
    Minute: integer(date.getUTCMinutes()),
    Second: integer(date.getUTCSeconds()),
    Nanosecond: integer(withinSecond(instant)),
    IsZero: takes([], () => instant === YEAR_ONE),
    Add: onDuration((duration) => timeValue(instant + duration)),
    AddDate: takes(["int", "int", "int"], (years: bigint, months: bigint, days: bigint) =>
      timeValue(addDate(instant, years, months, days)),
    ),
    Sub: onGap(durationValue),
    Before: onGap((gap) => gap < 0n),
    After: onGap((gap) => gap > 0n),
    Equal: onGap((gap) => gap === 0n),
    Compare: onGap((gap) => BigInt(Math.sign(Number(gap)))),
    Round: onDuration((step) => timeValue(rounded(instant - YEAR_ONE, step) + YEAR_ONE)),
    Truncate: onDuration((step) => timeValue(truncated(instant - YEAR_ONE, step) + YEAR_ONE)),
  };
}

function timeValue(instant: bigint): TimeValue {
  return {
    kind: "struct",
    type: TIME,
    fields: new Map(),
    instant,
    text: format(instant, "2006-01-02 15:04:05.999999999 -0700 MST"),
    method(name) {
      if (OTHER_METHODS.test(name)) throw unsupported(`the method ${name} of a time`);
      return functionIn(methodsOf(instant), name);
    },
  };
}

/** Converts seconds since 1970 to a Go time, truncated to milliseconds as in Prometheus. */
export function toTime(seconds: number): StructValue {
  if (!Number.isFinite(seconds)) throw new ContentError("value is NaN or Inf");
  if (Math.abs(seconds * 1e9) > 2 ** 63)
    throw new ContentError(
      `${plainText(seconds)} cannot be represented as a nanoseconds timestamp since it overflows int64`,
    );
  return { ...timeValue(truncated(toInt64(seconds * 1e9), MILLISECOND)), isPointer: true };
}
