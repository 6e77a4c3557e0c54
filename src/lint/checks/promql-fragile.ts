import { shapeOf } from "../../languages/promql/compare.js";
import { byLabelsOf, outputsOf, type Output } from "../../analysis/labels/outputs.js";
import { matcherValues, metricNameOf, signedValue } from "../../languages/promql/literals.js";
import { hasKeyword } from "../../languages/promql/operations.js";
import {
  functionNameOf,
  nodesOfKind,
  type Aggregation,
  type Expr,
} from "../../languages/promql/tree.js";
import { SAMPLING } from "../../languages/promql/types/functions.js";
import type { Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { onQuery, problem, type BuiltInCheck } from "../check.js";

/** Recognises `topk by (…) (1, max without (…) (…))`, which deduplicates an exporter that runs twice. */
function dropsDuplicates({ grouping, args }: Aggregation): boolean {
  const [count, input] = args.items;
  if (!count || !input || signedValue(count) !== 1 || !hasKeyword(grouping, "by")) return false;
  return outputsOf(input).every(
    ({ origin }) => origin.kind === "aggregation" && hasKeyword(origin.grouping, "without"),
  );
}

function checkSampling({ origin, labels }: Output): Finding[] {
  if (origin.kind !== "aggregation" || !SAMPLING.has(functionNameOf(origin))) return [];
  // If each group has only one series, the aggregation always picks the same series.
  if (labels.isWithin(byLabelsOf(origin)) || dropsDuplicates(origin)) return [];
  const message = `${functionNameOf(origin)}() can pick other series at each evaluation, so the alert may flap; compare with a threshold instead`;
  return [problem("warning", origin.name, message)];
}

/** Returns a key of the metrics, jobs and offsets read. Sides with equal keys get data at the same time. */
function sourcesOf(node: Expr): string {
  const series = nodesOfKind(node, "selector").map((selector) => [
    metricNameOf(selector),
    matcherValues(selector).filter(({ label }) => label === "job"),
  ]);
  const shifts = nodesOfKind(node, "modifier").map(({ value }) => value && shapeOf(value, true));
  return [...new Set([...series, ...shifts].map((each) => JSON.stringify(each)))].sort().join();
}

function checkRatio({ origin, ratio, isFiltered }: Output, rule: Rule): Finding[] {
  if (!ratio || !isFiltered || rule.for?.seconds || sourcesOf(origin) === sourcesOf(ratio.other))
    return [];
  const message =
    'after a restart one of these aggregations can have data before the other, and fire a false alert; add "for: 2m"';
  return [problem("info", ratio.link.operator, message, "unguarded-ratio")];
}

export const promqlFragile = {
  name: "promql/fragile",
  description: "Finds an alert that can flap or fire falsely.",
  reason: "Its result can change while nothing changes in what it watches.",
  reports: {
    warning: [
      "Series from `topk`, `bottomk`, `limitk` or `limit_ratio`, which may pick others each time.",
    ],
    info: [
      "Arithmetic on two aggregations of different metrics, jobs or offsets, without `for`. After a restart one can have data before the other.",
    ],
  },
  example: {
    wrong: `
      - alert: KilnHot
        expr: topk(3, kiln_celsius) > 1300`,
    right: `
      - alert: KilnHot
        expr: kiln_celsius > 1300`,
  },
  rule: onQuery(({ expr }, rule) =>
    (rule.kind === "alert" ? outputsOf(expr) : []).flatMap((output) => [
      ...checkSampling(output),
      ...checkRatio(output, rule),
    ]),
  ),
} satisfies BuiltInCheck;
