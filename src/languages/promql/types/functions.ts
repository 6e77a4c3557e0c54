// This file lists the signatures of the functions and aggregations of Prometheus 3.16.

export type ValueType = "scalar" | "vector" | "matrix" | "string";

export interface Signature {
  /** These are the argument types. The last type also applies to any further arguments. */
  readonly takes: readonly ValueType[];
  readonly fewest: number;
  readonly most: number;
  readonly returns: ValueType;
}

type Row = readonly [names: string, takes: readonly ValueType[], more?: Partial<Signature>];

const FUNCTION_ROWS: readonly Row[] = [
  ["abs ceil floor exp ln log2 log10 sgn sqrt deg rad", ["vector"]],
  ["sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh", ["vector"]],
  ["histogram_avg histogram_count histogram_sum histogram_stddev histogram_stdvar", ["vector"]],
  ["absent sort sort_desc timestamp start_timestamp", ["vector"]],
  ["rate irate increase delta idelta deriv changes resets", ["matrix"]],
  ["absent_over_time present_over_time first_over_time last_over_time", ["matrix"]],
  ["avg_over_time min_over_time max_over_time sum_over_time count_over_time", ["matrix"]],
  ["stddev_over_time stdvar_over_time mad_over_time", ["matrix"]],
  [
    "ts_of_first_over_time ts_of_last_over_time ts_of_min_over_time ts_of_max_over_time",
    ["matrix"],
  ],
  ["minute hour month year", ["vector"], { fewest: 0 }],
  ["day_of_week day_of_month day_of_year days_in_month", ["vector"], { fewest: 0 }],
  ["clamp", ["vector", "scalar", "scalar"]],
  ["clamp_min clamp_max", ["vector", "scalar"]],
  ["round", ["vector", "scalar"], { fewest: 1 }],
  ["histogram_fraction", ["scalar", "scalar", "vector"]],
  ["histogram_quantile", ["scalar", "vector"]],
  ["histogram_quantiles", ["vector", "string", "scalar"], { most: 12 }],
  ["double_exponential_smoothing", ["matrix", "scalar", "scalar"]],
  ["predict_linear", ["matrix", "scalar"]],
  ["integral", ["matrix", "scalar"], { fewest: 1 }],
  ["quantile_over_time", ["scalar", "matrix"]],
  ["info", ["vector", "vector"], { fewest: 1 }],
  ["label_replace", ["vector", "string", "string", "string", "string"]],
  ["label_join", ["vector", "string", "string"], { most: Infinity }],
  ["sort_by_label sort_by_label_desc", ["vector", "string"], { fewest: 1, most: Infinity }],
  ["vector", ["scalar"]],
  ["scalar", ["vector"], { returns: "scalar" }],
  ["min_of max_of", ["scalar", "scalar"], { returns: "scalar" }],
  ["time pi start end step range", [], { returns: "scalar" }],
];

const AGGREGATION_ROWS: readonly Row[] = [
  ["sum avg min max count group stddev stdvar", ["vector"]],
  ["topk bottomk limitk limit_ratio quantile", ["scalar", "vector"]],
  ["count_values", ["string", "vector"]],
];

const tableOf = (rows: readonly Row[]): ReadonlyMap<string, Signature> =>
  new Map(
    rows.flatMap(([names, takes, more]) => {
      const usual = { takes, fewest: takes.length, most: takes.length, returns: "vector" } as const;
      return names.split(" ").map((name) => [name, { ...usual, ...more }] as const);
    }),
  );

export const FUNCTIONS = tableOf(FUNCTION_ROWS);
export const AGGREGATIONS = tableOf(AGGREGATION_ROWS);

/** These aggregations return some of their input series unchanged, with all of their labels. */
export const SAMPLING: ReadonlySet<string> = new Set(["topk", "bottomk", "limitk", "limit_ratio"]);

/** Older Prometheus versions have these functions, and `rulefmt migrate` rewrites them. */
export const REMOVED_FUNCTIONS: ReadonlySet<string> = new Set([
  "holt_winters",
  "count_scalar",
  "drop_common_labels",
]);
