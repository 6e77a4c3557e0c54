import { expNearZero, expOfSum, lnNearOne } from "./approximations.js";
import { fromScaled, fusedMultiplyAdd, SMALLEST_NORMAL, toScaled, type Scaled } from "./floats.js";

// Powers and logarithms take a power of two out of their argument and approximate the remainder
// (Cody and Waite, 1980). Matching Go's last bit fixes the constants and the order of operations.

// Each pair adds up to ln(2). The head has so few bits that its product with an exponent is exact.
const LN2_OF_SHIBATA = { head: 0.693147180559663, tail: 2.8235290563031577e-13 };
const LN2_OF_FDLIBM = { head: 0.6931471803691238, tail: 1.9082149292705877e-10 };

/** Adding and then subtracting this number rounds a float to an integer, with ties to even. */
const ROUNDER = 1.5 * 2 ** 52;

export function exp(x: number): number {
  // Beyond ±750 the result is 0 or Infinity in every implementation.
  if (!(Math.abs(x) < 750)) return Math.exp(x);
  const exponent = x * Math.LOG2E + ROUNDER - ROUNDER;
  if (exponent > 1023) return Infinity;
  const { head, tail } = LN2_OF_SHIBATA;
  const remainder = fusedMultiplyAdd(-exponent, tail, fusedMultiplyAdd(-exponent, head, x));
  return fromScaled({ significand: expNearZero(remainder), exponent });
}

export function exp2(x: number): number {
  if (x < -1074) return 0;
  if (!Number.isFinite(x)) return x;
  const exponent = Math.sign(x) * Math.floor(Math.abs(x) + 0.5);
  const { head, tail } = LN2_OF_FDLIBM;
  const significand = expOfSum((x - exponent) * head, (x - exponent) * tail);
  return fromScaled({ significand, exponent });
}

export function ln(x: number): number {
  if (!(x > 0 && x < Infinity)) return Math.log(x);
  // Go on x86-64 reads a subnormal number as if it had the leading 1 of a normal number.
  const scaled = x < SMALLEST_NORMAL ? toScaled(1 + x / SMALLEST_NORMAL, -1023) : toScaled(x);
  const exponent = scaled.exponent - (scaled.significand > Math.SQRT1_2 ? 0 : 1);
  const nearOne = scaled.significand * (1 + scaled.exponent - exponent);
  return exponent * LN2_OF_FDLIBM.head + lnNearOne(nearOne - 1, exponent * LN2_OF_FDLIBM.tail);
}

export function log2(x: number): number {
  const { significand, exponent } = toScaled(x);
  return exponent + (significand === 0.5 ? -1 : ln(significand) * Math.LOG2E);
}

export const log10 = (x: number): number => ln(x) * Math.LOG10E;

const product = (a: Scaled, b: Scaled): Scaled =>
  toScaled(a.significand * b.significand, a.exponent + b.exponent);

/** Computes `factor * base ** count` by repeated squaring, from the lowest bit of `count` up. */
function timesPower(factor: Scaled, base: Scaled, count: number): Scaled {
  if (count === 0) return factor;
  const next = count % 2 === 1 ? product(factor, base) : factor;
  return timesPower(next, product(base, base), Math.floor(count / 2));
}

export function pow(base: number, power: number): number {
  const magnitude = Math.abs(power);
  // IEEE 754 defines these two cases as 1, and JavaScript's `**` does not.
  if (base === 1 || (base === -1 && magnitude === Infinity)) return 1;
  // These cases give 0, 1, an infinity or NaN, so nothing is rounded.
  if (base === 0 || !Number.isFinite(base) || !(magnitude < 2 ** 63)) return base ** power;
  if (magnitude === 0.5) return power > 0 ? Math.sqrt(base) : 1 / Math.sqrt(base);
  const count = magnitude % 1 > 0.5 ? Math.ceil(magnitude) : Math.floor(magnitude);
  const root = count === magnitude ? 1 : exp((magnitude - count) * ln(base));
  const { significand, exponent } = timesPower(toScaled(root), toScaled(base), count);
  if (power > 0) return fromScaled({ significand, exponent });
  return fromScaled({ significand: 1 / significand, exponent: -exponent });
}
