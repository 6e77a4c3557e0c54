import { formatDuration } from "../languages/promql/literals.js";
import { formatGeneral } from "../languages/promql/print/go-numbers.js";
import type { Span } from "../text/edits.js";
import type { Histogram } from "./histogram/histogram.js";
import { toNotation } from "./histogram/print.js";
import { findRepeated, type Labels, type Relabel } from "./labels.js";

// Times and durations are in milliseconds throughout this folder.

export type Value = number | Histogram;

export interface Sample {
  readonly labels: Labels;
  readonly value: Value;
}

/** A vector is an instant vector. A scalar is held as a vector of one sample without labels. */
export type Vector = readonly Sample[];

/** Points are the samples of one series, as parallel arrays in order of time. */
export interface Points<T extends Value = Value> {
  readonly times: readonly number[];
  readonly values: readonly T[];
  /** When this flag is true, all values are known to be floats and need not be checked. */
  readonly hasNoHistograms?: boolean;
}

/** Prometheus would fail the query with this error. `at` is a span of the query's text. */
export class QueryError extends Error {
  constructor(
    message: string,
    public at?: Span,
  ) {
    super(message);
  }
}

export const relabelled = (vector: Vector, relabel: Relabel): Vector =>
  vector.map(({ labels, value }) => ({ labels: relabel(labels), value }));

export function requireDistinct(vector: Vector): Vector {
  const repeated = findRepeated(vector);
  if (!repeated) return vector;
  throw new QueryError(
    `vector cannot contain metrics with the same labelset: ${repeated.toString()}`,
  );
}

/** Converts milliseconds to seconds, with the same rounding as Go's `Duration.Seconds`. */
export const inSeconds = (duration: number): number =>
  Math.trunc(duration / 1000) + (duration % 1000) / 1000;

export const formatTime = (duration: number): string => formatDuration(duration / 1000);

export const isFloat = (value: Value): value is number => typeof value === "number";

export const isHistogram = (value: Value): value is Histogram => typeof value !== "number";

export const holdsOnlyFloats = (points: Pick<Points, "values" | "hasNoHistograms">): boolean =>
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

/** Formats a float or a histogram in the notation of promtool's unit tests. */
export const formatValue = (value: Value): string =>
  isFloat(value) ? formatGeneral(value) : toNotation(value);

export const formatSample = ({ labels, value }: Sample): string =>
  `${labels.toString()} ${formatValue(value)}`;
