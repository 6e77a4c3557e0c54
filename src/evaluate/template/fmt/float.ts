import { formatGeneral } from "../../../languages/promql/print/go-numbers.js";
import { binaryParts } from "../../math/floats.js";

// This file gives the output of Go's `strconv.FormatFloat`, by exact integer arithmetic. `toFixed`
// will not do: it rounds a tie away from zero where Go rounds to even, and it stops at 100 digits.

function divideToEven(dividend: bigint, divisor: bigint): bigint {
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

function fixed(magnitude: number, decimals = 6): string {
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

const signedExponent = (power: number): string =>
  (power < 0 ? "-" : "+") + String(Math.abs(power)).padStart(2, "0");

function scientific(digits: string, power: number): string {
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : "";
  return `${digits.charAt(0)}${fraction}e${signedExponent(power)}`;
}

function general(magnitude: number, precision?: number): string {
  if (precision === undefined) return formatGeneral(magnitude);
  const count = Math.max(precision, 1);
  const { digits, power } = significant(magnitude, Math.min(count, MOST_DECIMALS));
  const needed = digits.replace(/0+$/, "") || "0";
  if (power < -4 || power >= count) return scientific(needed, power);
  return fixed(magnitude, Math.max(needed.length - 1 - power, 0));
}

/** The 52 fraction bits of a float64 fill this many hexadecimal digits. */
const HEX_DECIMALS = 13;

function hexadecimal(magnitude: number, precision?: number): string {
  const { mantissa, exponent } = binaryParts(magnitude);
  const bits = mantissa.toString(2).length;
  const decimals = Math.min(precision ?? HEX_DECIMALS, HEX_DECIMALS);
  let power = magnitude === 0 ? 0 : exponent + bits - 1;
  let rounded = divideToEven(mantissa << BigInt(4 * decimals), 1n << BigInt(bits - 1));
  if (rounded >> BigInt(4 * decimals) === 2n) {
    rounded /= 2n;
    power++;
  }
  const digits = rounded.toString(16);
  const fraction =
    precision === undefined
      ? digits.slice(1).replace(/0+$/, "")
      : digits.slice(1).padEnd(precision, "0");
  return `0x${digits.charAt(0)}${fraction && `.${fraction}`}p${signedExponent(power)}`;
}

function exponential(magnitude: number, decimals = 6): string {
  const { digits, power } = significant(magnitude, decimals + 1);
  return scientific(digits, power);
}

function binary(magnitude: number): string {
  const { mantissa, exponent } = binaryParts(magnitude);
  return `${mantissa}p${exponent < 0 ? "" : "+"}${exponent}`;
}

/** This table gives the notation in which each printf verb writes a finite, unsigned float. */
export const NOTATIONS: Readonly<Record<string, typeof general>> = {
  ...{ v: general, g: general, G: general, f: fixed, F: fixed },
  ...{ e: exponential, E: exponential, x: hexadecimal, X: hexadecimal, b: binary },
};
