import { fusedMultiplyAdd } from "./floats.js";

// Each function here is a published approximation that holds on a small interval. Unit tests
// compare floats exactly, so results must have the same last bit as Go's on x86-64. That fixes the
// choice of method, every coefficient and the order of operations. NOTICE credits the sources.

/** Returns a function that evaluates a polynomial by Horner's rule: `[2, 0, 1]` is 2x² + 1. */
const polynomial =
  (coefficients: readonly number[]) =>
  (x: number): number =>
    coefficients.reduce((sum, coefficient) => sum * x + coefficient);

const TAYLOR_COEFFICIENTS = [40320, 5040, 720, 120, 24, 6, 2, 1].map((factorial) => 1 / factorial);

/** Computes eˣ for |x| ≤ ln(2)/2 from a Taylor series at x/16, squared 4 times (Shibata, 2010). */
export function expNearZero(x: number): number {
  const series = TAYLOR_COEFFICIENTS.reduce((sum, next) => fusedMultiplyAdd(sum, x / 16, next));
  // Each power is held minus 1, which keeps its low bits: (1 + d)² is 1 + d(d + 2).
  const square = (d: number): number => d * (d + 2);
  const halfway = square(square(square((x / 16) * series)));
  return fusedMultiplyAdd(halfway, halfway + 2, 1);
}

const expRemez = polynomial([
  4.1381367970572385e-8,
  -1.6533902205465252e-6,
  6.613756321437934e-5,
  -0.0027777777777015593,
  1 / 6,
]);

/** Computes e to the power `head + tail`, up to ±ln(2)/2, by fdlibm's rational approximation. */
export function expOfSum(head: number, tail: number): number {
  const x = head + tail;
  const c = x - x * x * expRemez(x * x);
  return 1 + (head + (tail + (x * c) / (2 - c)));
}

const lnRemezOdd = polynomial([
  0.14798198605116586, 0.1818357216161805, 0.2857142874366239, 0.6666666666666735,
]);
const lnRemezEven = polynomial([0.15313837699209373, 0.22222198432149784, 0.3999999999940942]);

/** Computes `ln(1 + x) + tail` for 1 + x from √½ to √2, by fdlibm's series in x / (2 + x). */
export function lnNearOne(x: number, tail: number): number {
  const s = x / (2 + x);
  const [s2, halfSquare] = [s * s, 0.5 * x * x];
  const s4 = s2 * s2;
  const series = s2 * lnRemezOdd(s4) + s4 * lnRemezEven(s4);
  return x + (s * (halfSquare + series) + tail - halfSquare);
}

const sinSeries = polynomial([
  1.5896230157654656e-10, -2.5050747762857807e-8, 2.7557313621385722e-6, -0.0001984126982958954,
  0.008333333333322118, -0.1666666666666663,
]);
const cosSeries = polynomial([
  -1.1358536521387682e-11, 2.087570084197473e-9, -2.755731417929674e-7, 2.4801587288851704e-5,
  -0.0013888888888873056, 0.041666666666666595,
]);

/** Computes the sine for |x| ≤ π/4 with the polynomial of Moshier's Cephes library. */
export const sinNearZero = (x: number): number => x + x * (x * x) * sinSeries(x * x);

/** Computes the cosine for |x| ≤ π/4 with the polynomial of Moshier's Cephes library. */
export const cosNearZero = (x: number): number =>
  1 - 0.5 * (x * x) + x * x * (x * x) * cosSeries(x * x);

/** Returns the function x + x³·P(x²)/Q(x²), the form in which Cephes approximates tan and atan. */
function oddRational(p: readonly number[], q: readonly number[]): (x: number) => number {
  const [numerator, denominator] = [polynomial(p), polynomial(q)];
  return (x) => x + x * ((x * x * numerator(x * x)) / denominator(x * x));
}

export const tanNearZero = oddRational(
  [-13093.693918138379, 1153516.6483858742, -17956525.197648488],
  [1, 13681.296347069296, -1320892.3444021097, 25008380.18233579, -53869575.592945464],
);

export const atanNearZero = oddRational(
  [
    -0.8750608600031904, -16.157537187333652, -75.00855792314705, -122.88666844901361,
    -64.85021904942025,
  ],
  [
    1, 24.858464901423062, 165.02700983169885, 432.88106049129027, 485.3903996359137,
    194.5506571482614,
  ],
);

const sinhP = polynomial([
  -26.30563213397497, -2894.211355989564, -89912.72022039509, -630767.3640497717,
]);
const sinhQ = polynomial([1, -173.6789535582337, 15215.17378790019, -630767.3640497717]);

/** Computes sinh for |x| ≤ 0.5 with approximation 2029 of Hart's "Computer Approximations". */
export const sinhNearZero = (x: number): number => (sinhP(x * x) * x) / sinhQ(x * x);

const tanhP = polynomial([-0.9643991794250523, -99.28772310019185, -1614.6876844170845]);
const tanhQ = polynomial([1, 112.81167849163293, 2235.4883906010045, 4844.063053251255]);

/** Computes tanh for |x| < 0.625 with the rational function of Moshier's Cephes library. */
export const tanhNearZero = (x: number): number => x + (x * (x * x) * tanhP(x * x)) / tanhQ(x * x);
