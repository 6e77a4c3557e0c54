import { exclusiveLabels } from "../../analysis/labels/exclusive-matchers.js";
import { findDroppedNames } from "../../analysis/labels/mixed-names.js";
import { outputsOf, stringArgument, type Output } from "../../analysis/labels/outputs.js";
import { fixedReplacementOf, isRedundantLabel } from "../../analysis/labels/redundant-labels.js";
import { matcherValues, METRIC_NAME, metricNameOf } from "../../languages/promql/literals.js";
import {
  functionNameOf,
  nodesOfKind,
  type Expr,
  type Query,
  type Selector,
} from "../../languages/promql/tree.js";
import { SAMPLING } from "../../languages/promql/types/functions.js";
import { couldBeLogQL } from "../../rules/dialects.js";
import type { Entry, Rule } from "../../rules/model.js";
import { FILLER } from "../../containers/placeholders.js";
import type { Finding } from "../../text/diagnostic.js";
import { inSource } from "../../text/located-text.js";
import { quote } from "../../text/words.js";
import { problem, type BuiltInCheck } from "../check.js";
import { mayReadLabel } from "../../analysis/template-references.js";

/** Recognises `{__name__=~"a:north|a:south"}`, which most likely unites recorded series on purpose. */
const listsRecordedSeries = (selector: Selector): boolean =>
  matcherValues(selector).some(
    ({ label, value }) =>
      label === METRIC_NAME && value.split("|").every((name) => /^\w*:[\w:]*$/.test(name)),
  );

function checkNames({ expr }: Query, { kind }: Rule): Finding[] {
  return findDroppedNames(expr).flatMap(({ selector, by }) => {
    if (!by && kind === "query") return [];
    const dropper = by ? quote(by.text) : "the rule";
    const message = `this can select several metrics and ${dropper} drops their names, so it fails when two have the same labels; select one metric, or copy __name__ to a label with label_replace()`;
    const isUnion = kind === "record" && !by && listsRecordedSeries(selector);
    return problem(isUnion ? "info" : "warning", selector, message);
  });
}

/** Returns whether the series can differ in this label, as shown by `by (a)` or `a=~"1|2"`. */
function variesIn(name: string, { labels, origin, selector }: Output): boolean {
  const matchers = labels.matchersOn(name);
  const picksSome = origin.kind === "aggregation" && SAMPLING.has(functionNameOf(origin));
  if (!selector || picksSome || matchers.some(({ operator }) => operator === "=")) return false;
  const selectsSeveral = matchers.some(
    ({ operator, value }) => operator === "=~" && /\||\.[*+]/.test(value),
  );
  return !!labels.listed?.includes(name) || selectsSeveral;
}

/** Returns whether two sides of `or` read one metric, and select different values of only this label. */
function sidesDifferIn(name: string, outputs: readonly Output[]): boolean {
  const canCollide = (a: Output, b: Output): boolean =>
    !!a.selector &&
    !!b.selector &&
    metricNameOf(a.selector) === metricNameOf(b.selector) &&
    exclusiveLabels(a.labels, b.labels).join() === name;
  return outputs.some((a, index) => outputs.slice(0, index).some((b) => canCollide(a, b)));
}

/** Returns whether any selector fixes the label with `=`, even one on the other side of a join. */
const isFixedIn = (name: string, expr: Expr): boolean =>
  nodesOfKind(expr, "selector")
    .flatMap(matcherValues)
    .some(({ label, operator }) => label === name && operator === "=");

function differsIn(name: string, expr: Expr): boolean {
  const outputs = outputsOf(expr);
  if (outputs.length === 1 && isFixedIn(name, expr)) return false;
  const varies = outputs.some((output) => variesIn(name, output)) || sidesDifferIn(name, outputs);
  return varies && !isRedundantLabel(name, expr);
}

function checkOverwritten({ expr }: Query, { kind, labels }: Rule): Finding[] {
  // The series may stay distinct if the label is a template, or if another label copies it.
  const mayStayApart = ({ key, value: own }: Entry): boolean =>
    kind === "alert" &&
    (own.value.includes("{{") ||
      own.value.includes(FILLER) ||
      labels.some(({ value }) => mayReadLabel(value.value, key.value)));
  return labels
    .filter((label) => differsIn(label.key.value, expr) && !mayStayApart(label))
    .map(({ key }) => {
      const message = `this replaces the label ${quote(key.value)} of the query's series, so the rule fails when two differ only in it; give this label another name, or drop it in the query`;
      return problem("warning", key, message);
    });
}

/** Reports a call such as `label_replace(a, "site", "all", "", "")` that can make two series equal. */
const checkReplaced = ({ expr }: Query): Finding[] =>
  nodesOfKind(expr, "call").flatMap((call) => {
    const [input, target] = call.name.text === "label_replace" ? call.args.items : [];
    const [name = ""] = stringArgument(call, 1);
    if (!input || !target || fixedReplacementOf(call) === undefined || !differsIn(name, input))
      return [];
    const message = `this gives every series the same ${quote(name)}, so it fails when two differ only in it; aggregate the label away first`;
    return problem("warning", target, message);
  });

/** Lowers findings to `info` for a query such as `rate({app="x"}[5m])`, which may be Loki's LogQL. */
function unlessForLoki(problems: Finding[], query: Query, { expression }: Rule): Finding[] {
  if (!expression?.isDialectAssumed || !couldBeLogQL(query)) return problems;
  return problems.map(({ at, message }) =>
    problem("info", at, `${message}; if this is for Loki, set \`dialect: logql\``),
  );
}

export const ruleLabelset = {
  name: "rule/labelset",
  description: "Finds a rule whose result can hold the same label set twice.",
  reason:
    "Prometheus then fails the evaluation, so the rule records or sends nothing, just when several series are affected.",
  reports: {
    warning: [
      "A selector of several metrics, whose names a function, an operator or the rule then drops.",
      "A label of the rule, or a fixed value of `label_replace`, that replaces one by which the query's series differ.",
    ],
    info: ["A recording rule that only unites recorded series, and lists their names in full."],
  },
  example: {
    wrong: `
      - alert: KilnCold
        expr: max by (site) (kiln_celsius) < 200
        labels: { site: works }`,
    right: `
      - alert: KilnCold
        expr: max by (site) (kiln_celsius) < 200
        labels: { team: works }`,
  },
  notes:
    'A label with one value is not reported, nor one that `label_replace` or `group_left` adds to series that are distinct without it. A query that may be LogQL, such as `rate({app="x"}[5m])`, gets an `info` unless `dialect` is set.',
  // Many functions of VictoriaMetrics keep the metric's name.
  notFor: ["metricsql"],
  rule(rule) {
    const { query, expr } = rule;
    if (!query) return [];
    const dropped = unlessForLoki(checkNames(query, rule), query, rule);
    return [
      ...[...dropped, ...checkReplaced(query)].map((found) => inSource(expr, found)),
      ...checkOverwritten(query, rule),
    ];
  },
} satisfies BuiltInCheck;
