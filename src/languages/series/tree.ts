import type { Span } from "../../text/edits.js";

// These types describe an input series of a unit test, such as `up{job="ferry"} 1 0x10 _ stale`.

/** This is a native histogram like `{{count:3 buckets:[1 2]}}`. Omitted fields are 0 or empty. */
export interface HistogramLiteral {
  readonly schema: number;
  readonly count: number;
  readonly sum: number;
  readonly zeroCount: number;
  readonly zeroThreshold: number;
  readonly customBounds: readonly number[];
  /** Maps the index of each positive bucket to its count. */
  readonly positive: ReadonlyMap<number, number>;
  readonly negative: ReadonlyMap<number, number>;
  /** The hint says whether the counter was reset just before this sample, or is a gauge. */
  readonly hint: "unknown" | "reset" | "not_reset" | "gauge";
}

/** A term is one word of a series's values, such as `1+2x3` or `_`. It fills `length` intervals. */
export type Term = Span & { readonly length: number } & (
    | { readonly kind: "gap" | "stale" }
    | { readonly kind: "floats"; readonly first: number; readonly step: number | undefined }
    | {
        readonly kind: "histograms";
        readonly first: HistogramLiteral;
        readonly step: { readonly sign: "+" | "-"; readonly by: HistogramLiteral } | undefined;
      }
  );

export type LabelPair = readonly [name: string, value: string];

export interface SeriesLine {
  /** These are the labels in source order, with the metric name as the label `__name__`. */
  readonly labels: readonly LabelPair[];
  readonly terms: readonly Term[];
}
