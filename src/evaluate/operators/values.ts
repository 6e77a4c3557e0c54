import { COMPARISONS } from "../../languages/promql/operations.js";
import { add, divide, multiply, subtract } from "../histogram/arithmetic.js";
import { asGauge, withoutEmptyBuckets, type Histogram } from "../histogram/histogram.js";
import { equalHistograms } from "../histogram/stored.js";
import { trim } from "../histogram/trim.js";
import { pow } from "../math/powers.js";
import { atan2 } from "../math/trigonometry.js";
import { isFloat, isHistogram, type Value } from "../values.js";

type Arithmetic = (a: number, b: number) => number;

export const ARITHMETIC: Readonly<Record<string, Arithmetic>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "^": pow,
  atan2,
};

function histogramArithmetic(operator: string, a: Value, b: Value): Histogram | undefined {
  if (isFloat(a)) return operator === "*" && isHistogram(b) ? multiply(b, a) : undefined;
  if (isFloat(b))
    return operator === "*" ? multiply(a, b) : operator === "/" ? divide(a, b) : undefined;
  if (operator === "+") return add(a, b);
  const difference = operator === "-" ? subtract(a, b) : undefined;
  return difference && asGauge(difference);
}

/** Applies an operator. A comparison returns a boolean, and unsuitable operands give undefined. */
type Operate = (a: Value, b: Value) => Value | boolean | undefined;

export function operationOf(operator: string): Operate {
  const [compare, calculate] = [COMPARISONS[operator], ARITHMETIC[operator]];
  if (compare) {
    return (a, b) => {
      if (isFloat(a) || isFloat(b)) return isFloat(a) && isFloat(b) ? compare(a, b) : undefined;
      if (operator !== "==" && operator !== "!=") return undefined;
      return equalHistograms(a, b) === (operator === "==");
    };
  }
  if (!calculate) {
    const keepsBelow = operator === "</";
    return (a, b) => (isHistogram(a) && isFloat(b) ? trim(a, b, keepsBelow) : undefined);
  }
  return (a, b) => {
    if (isFloat(a) && isFloat(b)) return calculate(a, b);
    const result = histogramArithmetic(operator, a, b);
    return result && withoutEmptyBuckets(result);
  };
}
