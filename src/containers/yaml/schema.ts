// These tables list the keys of a rule file, and the type of each key's value, by server.

export type FieldType = "text" | "duration" | "integer" | "list" | "entries" | "any";
export type Schema = Readonly<Record<string, FieldType>>;

export interface Schemas {
  readonly prometheus: Schema;
  readonly newerPrometheus?: Schema;
  readonly thanos?: Schema;
  /** Mimir's extra keys also hold for Loki, whose ruler is built on Mimir's. */
  readonly mimir?: Schema;
  readonly victoriaMetrics?: Schema;
}

const anyOf = (...keys: string[]): Schema => Object.fromEntries(keys.map((key) => [key, "any"]));

export const FILE_KEYS = {
  prometheus: { groups: "list" },
  mimir: { namespace: "text" },
} satisfies Schemas;

export const GROUP_KEYS = {
  prometheus: {
    name: "text",
    interval: "duration",
    query_offset: "duration",
    limit: "integer",
    labels: "entries",
    rules: "list",
  },
  thanos: { partial_response_strategy: "text" },
  mimir: {
    source_tenants: "list",
    evaluation_delay: "duration",
    ...anyOf("align_evaluation_time_on_interval", "remote_write"),
  },
  victoriaMetrics: anyOf(
    ...["type", "concurrency", "eval_offset", "eval_delay", "eval_alignment", "params"],
    ...["headers", "notifier_headers", "tenant", "extra_filter_labels", "debug"],
  ),
} satisfies Schemas;

export const RULE_KEYS = {
  prometheus: {
    alert: "text",
    record: "text",
    expr: "text",
    // These two are typed as text here, because the check `alerts/for` validates them as durations.
    for: "text",
    keep_firing_for: "text",
    labels: "entries",
    annotations: "entries",
  },
  /** In Prometheus 3.17, `metadata` describes the metric that a recording rule writes. */
  newerPrometheus: anyOf("metadata"),
  victoriaMetrics: anyOf("debug", "update_entries_limit"),
} satisfies Schemas;

export const METADATA_KEYS = {
  prometheus: { help: "text", type: "text", unit: "text" },
} satisfies Schemas;

/** Prometheus accepts these values, in lower case only, as the `type` in a rule's `metadata`. */
export const METRIC_TYPES = [
  ...["counter", "gauge", "histogram", "gaugehistogram"],
  ...["summary", "info", "stateset", "unknown"],
];
