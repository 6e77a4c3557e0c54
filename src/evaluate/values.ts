import { formatDuration } from "../languages/promql/literals.js";
import { formatGeneral } from "../languages/promql/print/go-numbers.js";
import type { Span } from "../text/edits.js";
import type { Histogram } from "./histogram/histogram.js";
import { toNotation } from "./histogram/print.js";
import type { Labels } from "./labels.js";

// Times and durations are in milliseconds throughout this folder.

export type Value = number | Histogram;

export interface Sample {
  readonly labels: Labels;
  readonly value: Value;
}

/** A scalar is a vector of one sample without labels. */
export type Vector = readonly Sample[];

/** Values and their times, from the earliest to the latest. */
export interface Points<T extends Value = Value> {
  readonly times: readonly number[];
  readonly values: readonly T[];
  /** True where this is known without a look at each value. */
  readonly hasNoHistograms?: boolean;
}

/** Why Prometheus gives up on a query. The span counts in the query. */
export class QueryError extends Error {
  constructor(
    message: string,
    public at?: Span,
  ) {
    super(message);
  }
}

/** Work that is beyond rulefmt, which says nothing of what Prometheus would answer. */
export class LimitError extends Error {}

/** With the last bit that Go gives a duration's seconds. */
export const inSeconds = (duration: number): number =>
  Math.trunc(duration / 1000) + (duration % 1000) / 1000;

export const formatTime = (duration: number): string => formatDuration(duration / 1000);

export const isFloat = (value: Value): value is number => typeof value === "number";

export const isHistogram = (value: Value): value is Histogram => typeof value !== "number";

const holdsOnlyFloats = (points: Pick<Points, "values" | "hasNoHistograms">): boolean =>
  points.hasNoHistograms === true || points.values.every(isFloat);

/** Reduces floats or histograms to one value. Returns undefined for a mix of the two kinds. */
export function reduceEitherKind(
  points: Pick<Points, "values" | "hasNoHistograms">,
  ofFloats: (floats: readonly number[]) => number,
  ofHistograms: (histograms: readonly Histogram[]) => Histogram | undefined,
): Value | undefined {
  if (holdsOnlyFloats(points)) return ofFloats(points.values as number[]);
  return points.values.every(isHistogram) ? ofHistograms(points.values) : undefined;
}

export function floatsIn(points: Points): Points<number> {
  if (holdsOnlyFloats(points)) return points as Points<number>;
  const times = points.times.filter((_, index) => typeof points.values[index] === "number");
  return { times, values: points.values.filter(isFloat) };
}

/** As a unit test writes it. */
export const formatValue = (value: Value): string =>
  isFloat(value) ? formatGeneral(value) : toNotation(value);

export const formatSample = ({ labels, value }: Sample): string =>
  `${labels.toString()} ${formatValue(value)}`;
