import { outputsOf, type Output } from "../../analysis/labels/outputs.js";
import { matcherValues, metricNameOf } from "../../languages/promql/literals.js";
import { keywordOf, nodesOfKind, type Expr } from "../../languages/promql/tree.js";
import { validate } from "../../languages/promql/types/validate.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Span } from "../../text/edits.js";
import { onQuery, problem, type BuiltInCheck } from "../check.js";

const STATE_METRIC = /_(?:info|metadata|labels|annotations)$|^ALERTS/;
/** A matcher on one of these labels picks a scrape target, and does not describe a faulty state. */
const TARGET_LABEL = /^(?:__name__|job|instance|cluster|namespace|env|environment)$/;
const PASSES_VALUES_ON = /^(?:label_\w+|(?:last|max|present)_over_time)$/;

/** Guesses whether the alert is about a series' existence, as in `door{state="open"}`, not its value. */
function asksForExistence({ selector }: Output, root: Expr): boolean {
  if (!selector || STATE_METRIC.test(metricNameOf(selector) ?? "")) return true;
  const operators = nodesOfKind(root, "chain").flatMap(({ links }) =>
    links.map(({ operator }) => keywordOf(operator)),
  );
  const calculates =
    operators.some((operator) => operator === "/" || operator === "-") ||
    nodesOfKind(root, "call").some(({ name }) => !PASSES_VALUES_ON.test(name.text));
  const picksState = matcherValues(selector).some(({ label }) => !TARGET_LABEL.test(label));
  return !calculates && (picksState || operators.includes("and"));
}

function watchdog(at: Span): Finding {
  const message =
    "this always returns a result, so the alert always fires; add a condition, unless that is its purpose";
  return problem("info", at, message, "intended-without-condition");
}

function explain(output: Output, root: Expr): Finding {
  const { origin, isFiltered, isAlwaysThere } = output;
  const bool = isFiltered ? output.finalBool : output.bool;
  if (bool?.bool) {
    const message =
      "with bool a comparison keeps every series, so the alert fires for all; remove it";
    return problem("warning", bool.bool, message);
  }
  if (isAlwaysThere) return watchdog(origin);
  const message =
    "there is no condition, so the alert fires for every series that exists; add one, such as > 0";
  return asksForExistence(output, root)
    ? problem("info", origin, message, "intended-without-condition")
    : problem("warning", origin, message);
}

export const alertsComparison = {
  name: "alerts/comparison",
  description: "Finds an alert without a condition.",
  reason: "It fires for every series that its query returns, whatever the value.",
  reports: {
    warning: [
      "A measurement without a comparison, as in `rate(errors_total[5m])`.",
      "A last comparison that has `bool`, also after a filter, as in `count(a == 1) > bool 1`.",
    ],
    info: [
      "A watchdog, such as `vector(1)`.",
      'An alert on whether a series exists: an `_info` metric, or a selector such as `door{state="open"}`.',
    ],
  },
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius < bool 200`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius < 200`,
  },
  rule: onQuery((query, { kind }) => {
    if (kind !== "alert") return [];
    if (validate(query).type === "scalar") return [watchdog(query.expr)];
    return outputsOf(query.expr)
      .filter(({ isFiltered, finalBool }) => !isFiltered || finalBool)
      .map((output) => explain(output, query.expr));
  }),
} satisfies BuiltInCheck;
