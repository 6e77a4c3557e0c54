import { reduceAngle } from "./angles.js";
import * as approximate from "./approximations.js";
import { nextFloat } from "./floats.js";
import { exp, ln } from "./powers.js";

// The circular and hyperbolic functions are textbook identities, each used on the interval where
// Cephes or fdlibm uses it. Matching Go's last bit fixes the intervals and the order of operations.

type RealFunction = (x: number) => number;

/** Returns a function that applies the first formula whose limit is at least the argument. */
function piecewise(...pieces: [limit: number, formula: RealFunction][]): RealFunction {
  return (x) => pieces.find(([limit]) => x <= limit)?.[1](x) ?? NaN;
}

const below = (limit: number): number => nextFloat(limit, -1);

/** Extends a function of positive numbers to all numbers by the rule f(−x) = −f(x). */
function odd(ofPositive: RealFunction): RealFunction {
  return (x) => (x === 0 ? x : Math.sign(x) * ofPositive(Math.abs(x)));
}

/** Computes the sine of an angle that is not negative, after adding some right angles to it. */
function shiftedSine(angle: number, rightAngles: number): number {
  const { quadrant, offset } = reduceAngle(angle);
  const shifted = (quadrant + rightAngles) % 4;
  const curve = shifted % 2 === 0 ? approximate.sinNearZero : approximate.cosNearZero;
  return shifted < 2 ? curve(offset) : -curve(offset);
}

export const sin = odd((angle) => shiftedSine(angle, 0));

export const cos: RealFunction = (angle) => shiftedSine(Math.abs(angle), 1);

export const tan = odd((angle) => {
  const { quadrant, offset } = reduceAngle(angle);
  const slope = offset * offset > 1e-14 ? approximate.tanNearZero(offset) : offset;
  return quadrant % 2 === 0 ? slope : -1 / slope;
});

/** The true value of π exceeds `Math.PI` by this much. */
const PI_TAIL = 1.2246467991473532e-16;

/** Computes `turn * π + atan(x)` for a small `x`. */
const turnedAtan = (turn: number, x: number): number =>
  turn * Math.PI + approximate.atanNearZero(x) + turn * PI_TAIL;

export const atan = odd(
  piecewise(
    [0.66, approximate.atanNearZero],
    [1 + Math.SQRT2, (x) => turnedAtan(1 / 4, (x - 1) / (x + 1))],
    [Infinity, (x) => turnedAtan(1 / 2, -1 / x)],
  ),
);

export const asin = odd(
  piecewise(
    [0.7, (x) => atan(x / Math.sqrt(1 - x * x))],
    [1, (x) => Math.PI / 2 - atan(Math.sqrt(1 - x * x) / x)],
  ),
);

export const acos: RealFunction = (x) => Math.PI / 2 - asin(x);

export function atan2(y: number, x: number): number {
  // On an axis or at infinity, the angle is a multiple of π/4 in every implementation.
  if (x === 0 || y === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return Math.atan2(y, x);
  const angle = atan(y / x);
  return x > 0 ? angle : angle + (angle > 0 ? -Math.PI : Math.PI);
}

const meanWithInverse = (power: number, sign: 1 | -1): number => (power + sign / power) / 2;

export const cosh: RealFunction = (x) => meanWithInverse(exp(Math.abs(x)), 1);

export const sinh = odd(
  piecewise([0.5, approximate.sinhNearZero], [Infinity, (x) => meanWithInverse(exp(x), -1)]),
);

export const tanh = odd(
  piecewise([below(0.625), approximate.tanhNearZero], [Infinity, (x) => 1 - 2 / (exp(2 * x) + 1)]),
);

export const asinh = odd(
  piecewise(
    [below(2 ** -28), (x) => x],
    [2, (x) => Math.log1p(x + (x * x) / (1 + Math.sqrt(x * x + 1)))],
    [2 ** 28, (x) => ln(2 * x + 1 / (x + Math.sqrt(x * x + 1)))],
    [Infinity, (x) => ln(x) + Math.LN2],
  ),
);

export const acosh = piecewise(
  [below(1), () => NaN],
  [2, (x) => Math.log1p(x - 1 + Math.sqrt(2 * (x - 1) + (x - 1) * (x - 1)))],
  [below(2 ** 28), (x) => ln(2 * x - 1 / (x + Math.sqrt(x * x - 1)))],
  [Infinity, (x) => ln(x) + Math.LN2],
);
