import { promtoolForm } from "../../format/query.js";
import {
  ASSUMED_VERSION,
  featuresIn,
  flagNeededIn,
  FUNCTIONS_FLAG,
} from "../../languages/promql/features.js";
import { commentsIn } from "../../languages/promql/lexemes.js";
import { matcherValues, metricNameOf, signedValue } from "../../languages/promql/literals.js";
import { foldChain } from "../../languages/promql/operations.js";
import { isSafeInPromtoolStyle } from "../../languages/promql/print/promtool.js";
import {
  keywordOf,
  nodesOfKind,
  walk,
  type Expr,
  type Selector,
} from "../../languages/promql/tree.js";
import { onQuery } from "../../lint/check.js";
import { ratesIn } from "../../lint/checks/live/promql-rate.js";
import { isNamedLikeCounter } from "../../lint/live/metric-types.js";
import type { Rule } from "../../rules/model.js";
import { queryErrors } from "../../rules/validate/queries.js";
import type { Clock } from "../../text/clock.js";
import { attempt, SourceError, type Finding } from "../../text/diagnostic.js";
import { applyEdits } from "../../text/edits.js";
import { trimBlanksEnd } from "../../text/lines.js";
import { sourceSpan, type LocatedText } from "../../text/located-text.js";
import { quote } from "../../text/words.js";
import type { Pattern } from "../pattern.js";
import type { Limit } from "../settings.js";
import type { Requirement } from "./requirement.js";

// This file holds the requirements on a query's metrics, functions, ranges and layout.

/** Calls `check` on each node of a query. It returns a message for a violation, or else false. */
export const eachNode = (
  check: (node: Expr, ancestors: readonly Expr[], rule: Rule, clock: Clock) => string | false,
): Requirement =>
  onQuery(({ expr }, rule, clock) => {
    const violations: Finding[] = [];
    walk(expr, (node, ancestors) => {
      const message = check(node, ancestors, rule, clock);
      const at = node.kind === "call" || node.kind === "aggregation" ? node.name : node;
      if (message) violations.push({ at, message });
    });
    return violations;
  });

const isCall = (node: Expr, ...names: string[]): boolean =>
  node.kind === "call" && names.includes(node.name.text);

export const errorsOfQuery = (text: LocatedText): Finding[] =>
  queryErrors(text.value).map(({ at, message }) => ({ at: sourceSpan(text, at), message }));

export const isPromQL: Requirement = ({ expr }) => (expr ? errorsOfQuery(expr) : []);

export const hasMetricNames = eachNode(
  (node) =>
    node.kind === "selector" &&
    !metricNameOf(node) &&
    "this selector has no metric name, which is slow; add one",
);

export const avoidsMetrics = (forbidden: readonly Pattern[]): Requirement =>
  eachNode((node) => {
    if (node.kind !== "selector") return false;
    const name = metricNameOf(node) ?? "";
    const isForbidden = forbidden.some((each) => each.test(name));
    return isForbidden && `the metric ${quote(name)} is not allowed; use another`;
  });

export const avoidsIrate = eachNode(
  (node) => isCall(node, "irate") && "irate() is not allowed; use rate()",
);

export const avoidsExperiments: Requirement = onQuery(({ expr }) =>
  featuresIn(expr)
    .filter(({ feature }) => flagNeededIn(feature, ASSUMED_VERSION) === FUNCTIONS_FLAG)
    .map(({ at, text }) => ({
      at,
      message: `${text}() is experimental, which is not allowed; do without it`,
    })),
);

export const ratesBeforeAggregating = eachNode(
  (node, ancestors) =>
    node.kind === "aggregation" &&
    ancestors.some((ancestor) => isCall(ancestor, "rate", "increase")) &&
    "an aggregation hides counter resets; take the rate first, and aggregate that",
);

export function ratesCounters(allowsHistograms: boolean): Requirement {
  const isCounter = allowsHistograms
    ? isNamedLikeCounter
    : (name: string) => name.endsWith("_total");
  const message =
    "this function is for counters, whose names end in _total; for a gauge use deriv() or delta()";
  return onQuery(({ expr }) =>
    ratesIn(expr, ["rate", "increase"])
      .filter(({ selector }) => !isCounter(metricNameOf(selector) ?? ""))
      .map(({ call }) => ({ at: call.name, message })),
  );
}

const rangeOf = (node: Expr): number | undefined =>
  node.kind === "range" ? signedValue(node.duration, true) : undefined;

export const rangesAtLeast = (limit: Limit): Requirement =>
  eachNode(
    (node) =>
      (rangeOf(node) ?? Infinity) < limit.seconds && `make this range ${limit.shown} or longer`,
  );

export const rangesAtMost = (limit: Limit): Requirement =>
  eachNode(
    (node) =>
      node.kind === "range" &&
      !node.colon &&
      (rangeOf(node) ?? 0) > limit.seconds &&
      `make this range ${limit.shown} or shorter`,
  );

function secondsBackOf(node: Expr, clock: Clock): number {
  if (node.kind !== "modifier") return rangeOf(node) ?? 0;
  const value = node.value && signedValue(node.value, true);
  if (value === undefined) return 0;
  return keywordOf(node.keyword) === "@" ? clock.now() / 1000 - value : value;
}

/** Limits the age of the data that a selector reads. `rate(a[30m] offset 1h)` reads 90m back. */
export const looksBackAtMost = (limit: Limit): Requirement =>
  eachNode(
    (node, ancestors, _rule, clock) =>
      node.kind === "selector" &&
      ancestors.reduce((sum, each) => sum + secondsBackOf(each, clock), 0) > limit.seconds &&
      `this reads data older than ${limit.shown}; shorten its range or offset`,
  );

const bucketOf = ([selector, second]: readonly Selector[]): string | undefined => {
  if (!selector || second) return undefined;
  const hasBound = matcherValues(selector).some(({ label }) => label === "le");
  const name = metricNameOf(selector);
  return hasBound && name?.endsWith("_bucket") ? name : undefined;
};

export const avoidsBucketArithmetic: Requirement = onQuery(({ expr }) => {
  const violations: Finding[] = [];
  const message =
    "these two buckets may not arrive together; record the result where they are scraped";
  for (const chain of nodesOfKind(expr, "chain"))
    foldChain(
      chain,
      (operand) => nodesOfKind(operand, "selector"),
      ({ value: left }, { operator }, { value: right }) => {
        if (bucketOf(left) && bucketOf(left) === bucketOf(right))
          violations.push({ at: operator, message });
        return [...left, ...right].slice(0, 2);
      },
    );
  return violations;
});

export const separatesThousands: Requirement = onQuery(({ expr }) =>
  nodesOfKind(expr, "number")
    .filter(({ token }) => /^[1-9]\d{3,308}$/.test(token.text))
    .map(({ token }) => {
      const text = token.text.replace(/\B(?=(?:\d{3})+$)/g, "_");
      const message = `a large number needs underscores; write ${text}`;
      return { at: token, message, fix: { edits: [{ ...token, text }] } };
    }),
);

export const hasPromtoolForm = (skipsCommented: boolean, showsForm: boolean): Requirement =>
  onQuery((query) => {
    const { source, comments, expr } = query;
    const form = attempt(() => promtoolForm(query));
    if (form instanceof SourceError || (skipsCommented && comments.length > 0)) return [];
    const removals = commentsIn(source).map(({ start, end }) => ({
      start: trimBlanksEnd(source.slice(0, start)).length,
      end,
      text: "",
    }));
    if (applyEdits(source, removals).trim() === form.trim()) return [];
    const fix = isSafeInPromtoolStyle(query) ? { edits: [], usesPromtoolStyle: true } : undefined;
    const message = `this is not laid out as \`promtool promql format\` does it${showsForm ? `; write: ${form.slice(0, 2000)}` : ""}`;
    return [{ at: expr, message, fix }];
  });
