import { once } from "../../text/once.js";
import { binaryParts, fromScaled } from "./floats.js";

// This file takes whole right angles out of an angle: by Cody and Waite's method below 2²⁹, and by
// Payne and Hanek's from there on. Matching Go's last bit fixes that limit and each rounding.

/** The angle is `quadrant * π/2 + offset`, modulo 2π, where the offset is within ±π/4. */
interface ReducedAngle {
  readonly quadrant: number;
  readonly offset: number;
}

/** These three parts add up to π/2 with more precision than one float has. */
const RIGHT_ANGLE = [1.570796251296997, 7.549789415861596e-8, 5.390302858158119e-15];

/** This many binary places of 4/π suffice to reduce the largest float. */
const PLACES = 1280n;

/** Returns 4/π as a fixed-point integer, by Machin's formula π/4 = 4 atan(1/5) − atan(1/239). */
const fourOverPi = once(() => {
  const atanOfInverse = (x: bigint): bigint => {
    let sum = 0n;
    for (let term = (1n << PLACES) / x, n = 1n; term !== 0n; term /= -x * x, n += 2n)
      sum += term / n;
    return sum;
  };
  return (1n << (2n * PLACES)) / (4n * atanOfInverse(5n) - atanOfInverse(239n));
});

function reduceHugeAngle(angle: number): ReducedAngle {
  const { mantissa, exponent } = binaryParts(angle);
  const octantsTo = (places: number): bigint =>
    (mantissa * fourOverPi()) >> (PLACES - BigInt(exponent + places));
  const octant = Number(octantsTo(0) % 8n);
  // Go's results show binary places 62 to 64 of the fraction twice, and cut it off after 53 bits.
  const digits = (BigInt.asUintN(64, octantsTo(64)) << 64n) | BigInt.asUintN(64, octantsTo(125));
  const excess = digits.toString(2).length - 53;
  const significand = Number(digits >> BigInt(excess));
  const fraction = fromScaled({ significand, exponent: excess - 128 });
  return { quadrant: Math.ceil(octant / 2) % 4, offset: (fraction - (octant % 2)) * (Math.PI / 4) };
}

/** Reduces an angle that is not negative. The offset is NaN if the angle is not finite. */
export function reduceAngle(angle: number): ReducedAngle {
  if (!Number.isFinite(angle)) return { quadrant: 0, offset: NaN };
  if (angle >= 2 ** 29) return reduceHugeAngle(angle);
  const rightAngles = Math.ceil(Math.floor(angle * (4 / Math.PI)) / 2);
  const offset = RIGHT_ANGLE.reduce((rest, part) => rest - rightAngles * part, angle);
  return { quadrant: rightAngles % 4, offset };
}
