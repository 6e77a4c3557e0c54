import { add, multiply, subtract, wasReset } from "../histogram/arithmetic.js";
import { hasCustomBounds, type Histogram } from "../histogram/histogram.js";
import { isFloat, isHistogram, type Value } from "../values.js";

// This arithmetic works on floats and histograms alike, so that `rate` is written only once. The
// result is undefined if the operands are incompatible, or if an operand is undefined.

type Maybe = Value | undefined;

const lifted =
  (
    ofFloats: (a: number, b: number) => number,
    ofHistograms: (a: Histogram, b: Histogram) => Histogram | undefined,
  ) =>
  (a: Maybe, b: Maybe): Maybe => {
    if (typeof a === "number") return typeof b === "number" ? ofFloats(a, b) : undefined;
    return a && typeof b === "object" ? ofHistograms(a, b) : undefined;
  };

export const plus = lifted((a, b) => a + b, add);
export const minus = lifted((a, b) => a - b, subtract);

export const times = (value: Maybe, factor: number): Maybe =>
  typeof value === "number" ? value * factor : value && multiply(value, factor);

/** Detects a counter reset. A switch between floats and histograms also counts as a reset. */
export function isReset(previous: Value, current: Value): boolean {
  if (isFloat(previous)) return isFloat(current) ? current < previous : true;
  return isFloat(current) || wasReset(previous, current);
}

export const areOfOneKind = (values: readonly Value[]): boolean =>
  values.every(isFloat) || values.every(isHistogram);

/** Tests whether the values are all floats, all custom histograms or all exponential histograms. */
export function areCompatible(values: readonly Value[]): boolean {
  if (!values.every(isHistogram)) return values.every(isFloat);
  return values.every(hasCustomBounds) || !values.some(hasCustomBounds);
}
