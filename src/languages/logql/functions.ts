// This file lists the functions of LogQL. Aggregators such as `sum` are keywords of the grammar.

interface RangeAggregation {
  /** Says whether the function counts log lines, needs values from `| unwrap`, or takes either. */
  readonly input: "lines" | "values" | "either";
  /** This field is true when the call may be followed by `by (…)` or `without (…)`. */
  readonly canGroup: boolean;
}

const ROWS: readonly (readonly [names: string, RangeAggregation])[] = [
  ["count_over_time bytes_rate bytes_over_time", { input: "lines", canGroup: false }],
  ["rate absent_over_time", { input: "either", canGroup: false }],
  ["rate_counter sum_over_time", { input: "values", canGroup: false }],
  ["avg_over_time min_over_time max_over_time", { input: "values", canGroup: true }],
  ["first_over_time last_over_time quantile_over_time", { input: "values", canGroup: true }],
  ["stddev_over_time stdvar_over_time", { input: "values", canGroup: true }],
];

export const RANGE_AGGREGATIONS: ReadonlyMap<string, RangeAggregation> = new Map(
  ROWS.flatMap(([names, facts]) => names.split(" ").map((name) => [name, facts] as const)),
);

/** In LogQL's types, `logs` is a plain log query, and `range` is a log query with a `[5m]`. */
export type ValueType = "logs" | "range" | "metric" | "number" | "string";

/** Lists argument types. An unlisted function takes one `range`, and an aggregator one `metric`. */
export const PARAMETERS: ReadonlyMap<string, readonly ValueType[]> = new Map([
  ["quantile_over_time", ["number", "range"]],
  ["topk", ["number", "metric"]],
  ["bottomk", ["number", "metric"]],
  ["approx_topk", ["number", "metric"]],
  ["vector", ["number"]],
  ["label_replace", ["metric", "string", "string", "string", "string"]],
]);

export const FUNCTION_NAMES = [...RANGE_AGGREGATIONS.keys(), "vector", "label_replace"];

export const UNGROUPED_AGGREGATORS = ["sort", "sort_desc", "approx_topk"];

/** `| unwrap` can apply these functions to its label, as in `| unwrap bytes(size)`. */
export const CONVERSIONS = ["duration", "duration_seconds", "bytes"];
