import { matcherValue, metricNameOf, type MatcherValue } from "../../languages/promql/literals.js";
import { selects } from "../../languages/promql/regexp.js";
import {
  warnOfShortSubqueries,
  wholeNumberBounds,
} from "../../languages/promql/rewrite/prometheus3.js";
import { rewriteMatcher } from "../../languages/promql/rewrite/rewrite.js";
import { isRegexp } from "../../languages/promql/rewrite/simplify.js";
import { nodesOfKind, type Matcher, type Selector } from "../../languages/promql/tree.js";
import { entryNamed, type Rule } from "../../rules/model.js";
import type { Finding } from "../../text/diagnostic.js";
import { onQuery, problem, type BuiltInCheck } from "../check.js";

/** Returns whether a rule in the file sets this label value. Prometheus 3 normalises only scraped ones. */
function isSetByRule(selector: Selector, matcher: Matcher, { group }: Rule): boolean {
  const written = matcherValue(matcher);
  const positive: MatcherValue = { ...written, operator: isRegexp(written) ? "=~" : "=" };
  const metric = metricNameOf(selector);
  const setsIt = ({ kind, name, labels }: Rule): boolean => {
    const value = entryNamed(labels, written.label)?.value.value;
    return kind === "record" && name === metric && value !== undefined && selects(positive, value);
  };
  return (group?.fileGroups ?? []).some(({ rules }) => rules.some(setsIt));
}

const checkBounds = (selector: Selector, rule: Rule): Finding[] =>
  (selector.matchers?.items ?? []).flatMap((matcher) => {
    const { steps } = rewriteMatcher(matcher, [], [wholeNumberBounds]);
    if (steps.length === 0 || isSetByRule(selector, matcher, rule)) return [];
    return steps.map(({ rule: { reason }, shown }) => {
      const message = `${reason}; match both with ${shown}, as \`rulefmt migrate\` does`;
      return problem("warning", matcher, message);
    });
  });

export const promqlPrometheus3 = {
  name: "promql/prometheus3",
  description: "Finds a query that works in Prometheus 2 and can return nothing in Prometheus 3.",
  reason: 'Prometheus 3 stores `le="1"` as `le="1.0"`, and leaves the first point out of a range.',
  reports: {
    warning: [
      'A whole-number `le` or `quantile`, also in a pattern such as `le=~"^(5|10)$"`.',
      "A subquery with too few points for its function.",
    ],
  },
  notes:
    "A value that a recording rule of the same file sets is not reported. The rewrite changes which series match, so `rulefmt migrate` makes it and `--fix` does not.",
  example: {
    wrong: `
      - record: kiln:quick_firings:rate5m
        expr: rate(kiln_firing_seconds_bucket{le="1"}[5m])`,
    right: `
      - record: kiln:quick_firings:rate5m
        expr: rate(kiln_firing_seconds_bucket{le=~"1(\\\\.0)?"}[5m])`,
  },
  // VictoriaMetrics did not make the changes of Prometheus 3.
  notFor: ["metricsql"],
  rule: onQuery((query, rule) => [
    ...nodesOfKind(query.expr, "selector").flatMap((selector) => checkBounds(selector, rule)),
    ...warnOfShortSubqueries(query).findings,
  ]),
} satisfies BuiltInCheck;
