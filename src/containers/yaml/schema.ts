// The keys of a rule file, and what each takes.

export type FieldType = "text" | "duration" | "integer" | "list" | "entries" | "any";
export type Schema = Readonly<Record<string, FieldType>>;

export interface Schemas {
  readonly prometheus: Schema;
  readonly newerPrometheus?: Schema;
  readonly thanos?: Schema;
  /** Loki's ruler is built on Mimir's. */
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
    // `alerts/for` checks that these two are durations.
    for: "text",
    keep_firing_for: "text",
    labels: "entries",
    annotations: "entries",
  },
  /** Prometheus 3.17 describes the metric of a recording rule with this. */
  newerPrometheus: anyOf("metadata"),
  victoriaMetrics: anyOf("debug", "update_entries_limit"),
} satisfies Schemas;
