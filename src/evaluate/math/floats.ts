// These operations on IEEE 754 doubles are exact, or keep track of their own rounding error.

const bits = new DataView(new ArrayBuffer(8));

export const SMALLEST_NORMAL = 2.2250738585072014e-308;

export const isInfinite = (x: number): boolean => x === Infinity || x === -Infinity;

/** This maximum differs from `Math.max` as Go's does: `larger(Infinity, NaN)` is Infinity. */
export const larger = (a: number, b: number): number =>
  a === Infinity || b === Infinity ? Infinity : Math.max(a, b);

export const smaller = (a: number, b: number): number => -larger(-a, -b);

/** Returns the integers for which `mantissa * 2 ** exponent` is the magnitude of a finite float. */
export function binaryParts(x: number): { mantissa: bigint; exponent: number } {
  const exponent = Math.abs(x) < SMALLEST_NORMAL ? -1074 : toScaled(x).exponent - 53;
  return {
    mantissa: BigInt(fromScaled({ significand: Math.abs(x), exponent: -exponent })),
    exponent,
  };
}

/** This type holds `significand * 2 ** exponent`, which may be beyond the range of a float. */
export interface Scaled {
  readonly significand: number;
  readonly exponent: number;
}

/** Splits a float so that the significand's magnitude is in [0.5, 1): 12 is `0.75 * 2 ** 4`. */
export function toScaled(x: number, exponent = 0): Scaled {
  if (x === 0 || !Number.isFinite(x)) return { significand: x, exponent };
  if (Math.abs(x) < SMALLEST_NORMAL) return toScaled(x * powerOfTwo(64), exponent - 64);
  bits.setFloat64(0, x);
  const signAndExponent = bits.getUint16(0);
  bits.setUint16(0, (signAndExponent & 0x800f) | (1022 << 4));
  const ownExponent = ((signAndExponent >> 4) & 0x7ff) - 1022;
  return { significand: bits.getFloat64(0), exponent: exponent + ownExponent };
}

/** Returns the float nearest to `significand * 2 ** exponent`. */
export function fromScaled(scaled: Scaled): number {
  const { significand, exponent } = toScaled(scaled.significand, scaled.exponent);
  const bounded = Math.min(Math.max(exponent, -2000), 2000);
  // The first product is exact, so that only the second can round, overflow or underflow.
  return significand * powerOfTwo(bounded >> 1) * powerOfTwo(bounded - (bounded >> 1));
}

function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Returns the next float above `x` if `direction` is positive, and otherwise the next below. */
export function nextFloat(x: number, direction: number): number {
  if (x === 0) return Math.sign(direction) * Number.MIN_VALUE;
  bits.setFloat64(0, x);
  bits.setBigUint64(0, bits.getBigUint64(0) + (x > 0 === direction > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}

/** Returns the exact sum of `a` and `b` minus the rounded sum (Dekker's Fast2Sum). */
const errorOfSum = (a: number, b: number): number =>
  Math.abs(a) >= Math.abs(b) ? a - (a + b) + b : b - (a + b) + a;

/** This sum keeps its rounding error in `lost` (Kahan summation, as improved by Neumaier). */
export class KahanSum {
  constructor(
    public rounded = 0,
    public lost = 0,
  ) {}

  add(term: number): this {
    const error = errorOfSum(this.rounded, term);
    this.rounded += term;
    this.lost = isInfinite(this.rounded) ? 0 : this.lost + error;
    return this;
  }

  get total(): number {
    return this.rounded + this.lost;
  }

  dividedBy(divisor: number): number {
    return this.rounded / divisor + this.lost / divisor;
  }
}

export function kahanSum(terms: readonly number[]): number {
  const sum = new KahanSum();
  for (const term of terms) sum.add(term);
  return sum.total;
}

/** Returns the exact product of `a` and `b` minus the rounded product (Dekker, 1971). */
function errorOfProduct(a: number, b: number): number {
  const leadingBits = (x: number): number => 134217729 * x - (134217729 * x - x);
  const [highA, highB] = [leadingBits(a), leadingBits(b)];
  const [lowA, lowB] = [a - highA, b - highB];
  return highA * highB - a * b + highA * lowB + lowA * highB + lowA * lowB;
}

/** Computes `a * b + c` with one rounding, unless a step overflows (Boldo and Melquiond, 2008). */
export function fusedMultiplyAdd(a: number, b: number, c: number): number {
  const [sumError, productError] = [errorOfSum(c, a * b), errorOfProduct(a, b)];
  const correction = sumError + productError;
  const lost = errorOfSum(sumError, productError);
  bits.setFloat64(0, correction);
  const isOdd = (bits.getUint8(7) & 1) === 1;
  // An inexact correction gets an odd last bit, so that the final addition cannot see a false tie.
  return c + a * b + (lost === 0 || isOdd ? correction : nextFloat(correction, lost));
}
