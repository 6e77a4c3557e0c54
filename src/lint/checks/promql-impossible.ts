import { findLostLabels } from "../../analysis/labels/lost-labels.js";
import { walk, type Expr } from "../../languages/promql/tree.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { onQuery, problem, type BuiltInCheck } from "../check.js";
import { checkComparisons } from "../impossible/comparisons.js";
import { causesOfEmptiness, type ImpossiblePart } from "../impossible/impossible-part.js";
import { checkAggregation, checkBuckets, checkSelector } from "../impossible/labels.js";
import { checkMatching } from "../impossible/matching.js";

function findImpossibleParts(root: Expr): ImpossiblePart[] {
  const found: ImpossiblePart[][] = [];
  walk(root, (node) => {
    if (node.kind === "selector") found.push(checkSelector(node));
    if (node.kind === "aggregation") found.push(checkAggregation(node));
    if (node.kind === "call") found.push(checkBuckets(node));
    if (node.kind === "chain") found.push(checkMatching(node), checkComparisons(node));
  });
  return found.flat();
}

const checkLostLabels = (expr: Expr): Finding[] =>
  findLostLabels(expr).map(({ label, remover }) => {
    const message = /^(?:and|unless)$/.test(remover.text)
      ? `${quote(remover.text)} drops this label again; put that operation in parentheses, or remove the label`
      : `nothing uses this label before ${remover.text} drops it again; keep it there, or remove it here`;
    return problem("info", label, message, "unused-join-label");
  });

export const promqlImpossible = {
  name: "promql/impossible",
  description: "Finds a part of a query that can have no effect.",
  reason: "An alert that can never fire looks just like one that has nothing to report.",
  reports: {
    bug: [
      "Buckets that have lost `le`, as in `histogram_quantile(0.9, sum(rate(a_bucket[5m])))`.",
      "A comparison that no value passes, as in `count(a) == 0`, `absent(a) == 0` and `hour() > 22 and hour() < 6`.",
      'Sides that never match, as in `a{code="500"} / a{code="200"}` and `a{job="x"} and hour() > 8`.',
      'Matchers that contradict, as in `up{a="1", a="2"}`.',
    ],
    warning: [
      "Any of those where the rule can still return something, as through the other side of `or`.",
      "A side without labels against one that most likely has some, as in `a / sum(a)`.",
      "A quantile of a histogram's `_sum` or `_count`.",
      "A label that is gone already, as in `sum by (job) (sum(up))`.",
      "A side that is never used, as in `vector(0) or sum(up)`.",
    ],
    info: ["A label that a join copies and nothing uses."],
  },
  notes:
    "A `bug` holds whatever the data. The one assumption is that a metric named `…_bucket` is no native histogram.",
  example: {
    wrong: `
      - alert: KilnCold
        expr: kiln_celsius{site="north"} < 200 and hour() >= 8`,
    right: `
      - alert: KilnCold
        expr: kiln_celsius{site="north"} < 200 and on () hour() >= 8`,
  },
  // VictoriaMetrics matches a series without labels with all others, and has buckets without `le`.
  notFor: ["metricsql"],
  rule: onQuery(({ expr }, { kind }) => {
    const parts = findImpossibleParts(expr);
    // A unit test may expect an empty result, so a query outside a rule never gets a `bug`.
    const causes = kind === "query" ? undefined : causesOfEmptiness(expr, parts);
    // When the query is proven empty, findings that only guess at the same are left out.
    const isGuess = (each: ImpossiblePart): boolean =>
      each.kind === "side-without-labels" && !each.empties;
    const shown = causes?.size ? parts.filter((each) => !isGuess(each)) : parts;
    const problems = shown.map((each) => ({
      ...problem(causes?.has(each) ? "bug" : "warning", each.at, each.message, each.kind),
      firstMessage: each.firstMessage,
    }));
    return [...checkLostLabels(expr), ...problems];
  }),
} satisfies BuiltInCheck;
