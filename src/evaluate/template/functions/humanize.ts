import { quoteString } from "../../../languages/promql/literals.js";
import { hexadecimalFloat } from "../constants.js";
import { CallError, ContentError } from "../errors.js";
import { printValue } from "../fmt/print.js";
import { toInt64, typeOf, type Value } from "../values.js";
import { countOf, DURATION, SECOND } from "./duration.js";

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

function parseFloat64(text: string): number {
  const prefix = `strconv.ParseFloat: parsing ${quoteString(text)}: `;
  const refuse = (why: string): Error => new ContentError(prefix + why, { kind: "invalidNumber" });
  if (/^nan$/i.test(text)) return NaN;
  if (/^[-+]?inf(?:inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  const plain = text.replace(/(?<=\d)_(?=\d)/g, "");
  const number = DECIMAL.test(plain) ? Number(plain) : hexadecimalFloat(plain);
  if (number === undefined) throw refuse("invalid syntax");
  if (!Number.isFinite(number)) throw refuse("value out of range");
  return number;
}

/** Converts an argument to a float as `humanize` does, from a number, a string or a duration. */
export function toFloat(value: Value): number {
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  if (typeof value === "string") return parseFloat64(value);
  if (typeof value === "object" && value.kind === "named" && !value.isPointer) {
    if (value.type === "int64") return Number(value.value);
    if (value.type === DURATION) return countOf(BigInt(value.value), SECOND);
  }
  throw new CallError(`can't convert ${typeOf(value)} to float`, { types: [typeOf(value)] });
}

const FOUR_DIGITS = { verb: "g", flags: "", precision: 4 };
export const fourDigits = (value: number): string => printValue(value, FOUR_DIGITS);

const LARGE_PREFIXES = ["k", "M", "G", "T", "P", "E", "Z", "Y"];
const SMALL_PREFIXES = ["m", "u", "n", "p", "f", "a", "z", "y"];

// The next two functions scale one prefix at a time, since one big step would round differently.

export function scaledDown(value: number, base: number, suffix: string): string {
  if (!Number.isFinite(value)) return fourDigits(value);
  let steps = 0;
  for (; Math.abs(value) >= base && steps < LARGE_PREFIXES.length; steps++) value /= base;
  const prefix = LARGE_PREFIXES[steps - 1];
  return fourDigits(value) + (prefix ? prefix + suffix : "");
}

function scaledUp(value: number): string {
  let steps = 0;
  for (; value !== 0 && Math.abs(value) < 1 && steps < SMALL_PREFIXES.length; steps++)
    value *= 1000;
  return fourDigits(value) + (SMALL_PREFIXES[steps - 1] ?? "");
}

export function humanize(value: number): string {
  return Math.abs(value) >= 1 ? scaledDown(value, 1000, "") : scaledUp(value);
}

export function humanizeDuration(value: number): string {
  if (!Number.isFinite(value)) return fourDigits(value);
  if (Math.abs(value) < 60) return `${scaledUp(value)}s`;
  const seconds = toInt64(Math.abs(value));
  const parts = [
    `${seconds / 86_400n}d`,
    `${(seconds / 3600n) % 24n}h`,
    `${(seconds / 60n) % 60n}m`,
    `${seconds % 60n}s`,
  ];
  const first = parts.findIndex((part) => !part.startsWith("0"));
  return (value < 0 ? "-" : "") + parts.slice(first).join(" ");
}
