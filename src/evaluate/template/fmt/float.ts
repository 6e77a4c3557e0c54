import { formatDecimal, formatGeneral } from "../../../languages/promql/print/go-numbers.js";
import { binaryParts } from "../../math/floats.js";

// This file gives the output of Go's `strconv.FormatFloat`, by exact integer arithmetic. `toFixed`
// will not do: it rounds a tie away from zero where Go rounds to even, and it stops at 100 digits.

export function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const twiceTheRest = (dividend % divisor) * 2n;
  const roundsUp = twiceTheRest > divisor || (twiceTheRest === divisor && quotient % 2n === 1n);
  return roundsUp ? quotient + 1n : quotient;
}

/** Every decimal digit of a float64 beyond this many places after the point is 0. */
const MOST_DECIMALS = 1100;

/** Returns the decimal digits of `magnitude * 10 ** power`, rounded to an integer. */
function scaledDigits(magnitude: number, power: number): string {
  if (power > MOST_DECIMALS)
    return scaledDigits(magnitude, MOST_DECIMALS) + "0".repeat(power - MOST_DECIMALS);
  const { mantissa, exponent } = binaryParts(magnitude);
  const factor = (twos: number, tens: number): bigint =>
    2n ** BigInt(Math.max(twos, 0)) * 10n ** BigInt(Math.max(tens, 0));
  return divideToEven(mantissa * factor(exponent, power), factor(-exponent, -power)).toString();
}

function fixed(magnitude: number, decimals: number): string {
  const digits = scaledDigits(magnitude, decimals).padStart(decimals + 1, "0");
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** Rounds to `count` significant digits: 1234 with a count of 2 gives "12" and the power 3. */
function significant(magnitude: number, count: number): { digits: string; power: number } {
  if (magnitude === 0) return { digits: "0".repeat(count), power: 0 };
  const power = Number(magnitude.toExponential(40).split("e")[1]);
  const digits = scaledDigits(magnitude, count - 1 - power);
  // Rounding can carry into a new digit, as from 9.99 to 10.0.
  return { digits: digits.slice(0, count), power: power + digits.length - count };
}

export const signedExponent = (power: number): string =>
  (power < 0 ? "-" : "+") + String(Math.abs(power)).padStart(2, "0");

function scientific(digits: string, power: number): string {
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : "";
  return `${digits.charAt(0)}${fraction}e${signedExponent(power)}`;
}

function general(magnitude: number, precision: number): string {
  const count = Math.max(precision, 1);
  const { digits, power } = significant(magnitude, Math.min(count, MOST_DECIMALS));
  const needed = digits.replace(/0+$/, "") || "0";
  if (power < -4 || power >= count) return scientific(needed, power);
  return fixed(magnitude, Math.max(needed.length - 1 - power, 0));
}

export const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);

/** Without a precision, `f` and `g` print the fewest digits that identify the number. */
export function formatFloat(value: number, form: "e" | "f" | "g", precision?: number): string {
  if (!Number.isFinite(value)) return formatDecimal(value);
  if (isNegative(value)) return `-${formatFloat(-value, form, precision)}`;
  if (form === "f") return precision === undefined ? formatDecimal(value) : fixed(value, precision);
  if (form === "g")
    return precision === undefined ? formatGeneral(value) : general(value, precision);
  const { digits, power } = significant(value, (precision ?? 6) + 1);
  return scientific(digits, power);
}
