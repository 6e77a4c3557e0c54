// This file formats times in UTC as Go's `Time.Format` does. A layout is an example that shows how
// the reference time, Mon Jan 2 15:04:05 MST 2006, would be written.

const nameOf = (date: Date, options: Intl.DateTimeFormatOptions): string =>
  date.toLocaleDateString("en-US", { ...options, timeZone: "UTC" });

export const monthName = (date: Date): string => nameOf(date, { month: "long" });
export const weekdayName = (date: Date): string => nameOf(date, { weekday: "long" });

export const dayOfYear = (date: Date): number =>
  Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / 86_400_000) + 1;

const padded = (number: number, width = 2, filler = "0"): string =>
  String(number).padStart(width, filler);

const hourOnClock = (date: Date): number => date.getUTCHours() % 12 || 12;

/** Each entry formats one element of a layout. The first match wins, so `2006` comes before `2`. */
const ELEMENTS: readonly (readonly [RegExp, (date: Date, element: string) => string])[] = [
  [/January/, monthName],
  [/Jan(?![a-z])/, (date) => monthName(date).slice(0, 3)],
  [/Monday/, weekdayName],
  [/Mon(?![a-z])/, (date) => weekdayName(date).slice(0, 3)],
  [/MST/, () => "UTC"],
  [/2006/, (date) => padded(date.getUTCFullYear(), 4)],
  [/002/, (date) => padded(dayOfYear(date), 3)],
  [/__2/, (date) => padded(dayOfYear(date), 3, " ")],
  [/_2(?!006)/, (date) => padded(date.getUTCDate(), 2, " ")],
  [/15/, (date) => padded(date.getUTCHours())],
  [/06/, (date) => padded(date.getUTCFullYear() % 100)],
  [/0?1/, (date, element) => padded(date.getUTCMonth() + 1, element.length)],
  [/0?2/, (date, element) => padded(date.getUTCDate(), element.length)],
  [/0?3/, (date, element) => padded(hourOnClock(date), element.length)],
  [/0?4/, (date, element) => padded(date.getUTCMinutes(), element.length)],
  [/0?5/, (date, element) => padded(date.getUTCSeconds(), element.length)],
  [/PM/, (date) => (date.getUTCHours() < 12 ? "AM" : "PM")],
  [/pm/, (date) => (date.getUTCHours() < 12 ? "am" : "pm")],
  [/-07(?:0000|:00:00|00|:00)?/, (_, element) => `+00${element.slice(3)}`],
  [/Z07(?:0000|:00:00|00|:00)?/, () => "Z"],
];

const FRACTION = /[.,](?:0+|9+)(?!\d)/;
const ANY_ELEMENT = new RegExp(
  [...ELEMENTS.map(([pattern]) => pattern), FRACTION].map(({ source }) => `(${source})`).join("|"),
  "g",
);

/** Formats fractional seconds: `.000` gives three digits, and `.999` drops their trailing zeros. */
function fraction(element: string, nanoseconds: number): string {
  const digits = padded(nanoseconds, 9).slice(0, element.length - 1);
  const shown = element.endsWith("9") ? digits.replace(/0+$/, "") : digits;
  return shown === "" ? "" : element.charAt(0) + shown;
}

/** Formats a date by a Go layout. `nanoseconds` is the fraction of the date's second. */
export function formatTime(layout: string, date: Date, nanoseconds: number): string {
  return layout.replace(ANY_ELEMENT, (element, ...groups: unknown[]) => {
    const write = ELEMENTS[groups.indexOf(element)]?.[1];
    return write ? write(date, element) : fraction(element, nanoseconds);
  });
}
