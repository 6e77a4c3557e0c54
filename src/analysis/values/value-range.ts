/** A range holds the values that a series can have, apart from NaN. Both ends are included. */
export interface ValueRange {
  readonly min: number;
  readonly max: number;
}

export const ANY_VALUE: ValueRange = { min: -Infinity, max: Infinity };
export const ZERO_OR_ONE: ValueRange = { min: 0, max: 1 };

export const exactly = (value: number): ValueRange =>
  Number.isNaN(value) ? ANY_VALUE : { min: value, max: value };

export const isEmptyRange = ({ min, max }: ValueRange): boolean => min > max;

export const rangeOverAll = (ranges: readonly ValueRange[]): ValueRange =>
  ranges.reduce((a, b) => ({ min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) }), {
    min: Infinity,
    max: -Infinity,
  });

/** This is the upper bound of `count()`. It is finite, so that a ratio of two counts is never 0. */
export const MAX_COUNT = Number.MAX_SAFE_INTEGER;

const RESULT_ROWS: readonly (readonly [names: string, min: number, max: number])[] = [
  ["count count_values count_over_time", 1, MAX_COUNT],
  ["group absent absent_over_time present_over_time", 1, 1],
  ["abs changes resets stddev stdvar stddev_over_time stdvar_over_time", 0, Infinity],
  ["minute", 0, 59],
  ["hour", 0, 23],
  ["day_of_week", 0, 6],
  ["day_of_month", 1, 31],
  ["days_in_month", 28, 31],
  ["day_of_year", 1, 366],
  ["month", 1, 12],
];

const RESULTS = new Map(
  RESULT_ROWS.flatMap(([names, min, max]) => names.split(" ").map((name) => [name, { min, max }])),
);

const KEEPS_RANGE =
  /^(?:(?:min|max|avg|first|last)(?:_over_time)?|topk|bottomk|limitk|limit_ratio|label_\w+|sort\w*)$/;

/** Returns the range of a function's or an aggregation's result, given the range of its input. */
export function rangeAfterFunction(name: string, input: ValueRange): ValueRange {
  if (KEEPS_RANGE.test(name)) return input;
  if (name !== "sum" && name !== "sum_over_time") return RESULTS.get(name) ?? ANY_VALUE;
  return {
    min: input.min >= 0 ? input.min : -Infinity,
    max: input.max <= 0 ? input.max : Infinity,
  };
}

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

export function rangeAfterArithmetic(a: ValueRange, operator: string, b: ValueRange): ValueRange {
  const calculate = ARITHMETIC[operator];
  const dividesByZero = operator === "/" && b.min <= 0 && b.max >= 0;
  if (!calculate || dividesByZero) return ANY_VALUE;
  const corners = [a.min, a.max].flatMap((x) => [calculate(x, b.min), calculate(x, b.max)]);
  return rangeOverAll(corners.map(exactly));
}

/** Returns a step so small that adding it to `value`, or subtracting it, gives the neighbouring float. */
const stepFrom = (value: number): number =>
  Number.isFinite(value) ? Math.max(Math.abs(value) * Number.EPSILON * 0.75, Number.MIN_VALUE) : 0;

const MIRRORED: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** Returns the operator to use when the operands are swapped: `1 < a` is `a > 1`. */
export const mirrored = (operator: string): string => MIRRORED[operator] ?? operator;

/** Narrows a range to the values that can pass a comparison with some value in the range `limit`. */
export function rangeAfterFilter(
  { min, max }: ValueRange,
  operator: string,
  limit: ValueRange,
): ValueRange {
  const above = limit.min + stepFrom(limit.min);
  const below = limit.max - stepFrom(limit.max);
  if (operator === "!=") {
    if (limit.min !== limit.max) return { min, max };
    return { min: min === limit.min ? above : min, max: max === limit.max ? below : max };
  }
  const lowest = { ">": above, ">=": limit.min, "==": limit.min }[operator] ?? min;
  const highest = { "<": below, "<=": limit.max, "==": limit.max }[operator] ?? max;
  return { min: Math.max(min, lowest), max: Math.min(max, highest) };
}
