import { METRIC_NAME } from "../../languages/promql/literals.js";
import type { Rule } from "../../rules/model.js";
import { problem, type BuiltInCheck } from "../check.js";

/** Returns why a rule should not set this label. `yaml/parse` reports `__name__`, so it is skipped. */
function whyReserved(label: string, { kind }: Rule): string | undefined {
  if (/^__(?:type|unit)__$/.test(label))
    return "Prometheus keeps a metric's metadata in this label, and drops or replaces what a rule sets";
  if (label.startsWith("__") && label !== METRIC_NAME)
    return 'names that start with "__" are for Prometheus itself, which may drop or read this label';
  if (kind !== "alert") return undefined;
  if (label === "alertname") return "Prometheus replaces this label with the alert's name";
  if (label === "alertstate")
    return 'in the series ALERTS, Prometheus replaces this label with "pending" or "firing"';
  return undefined;
}

export const labelsReserved = {
  name: "labels/reserved",
  description: "Finds a rule that sets a label which Prometheus keeps for itself.",
  reason:
    "The value is replaced or dropped on its way, so a route or a query that counts on it misses.",
  reports: {
    warning: [
      "A label of a rule or of its group whose name starts with `__`.",
      "`alertname` or `alertstate` on an alert.",
    ],
  },
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        labels: { alertname: Kiln }`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200
        labels: { topic: Kiln }`,
  },
  rule: (rule) =>
    rule.labels.flatMap(({ key }) => {
      const why = whyReserved(key.value, rule);
      return why ? problem("warning", key, `${why}; give it another name`) : [];
    }),
} satisfies BuiltInCheck;
