import { parseTemplate } from "../languages/go-template/parse.js";
import { matcherValues, METRIC_NAME, type MatcherValue } from "../languages/promql/literals.js";
import { parseRemembered } from "../languages/promql/parse.js";
import { nodesOfKind, type Expr } from "../languages/promql/tree.js";
import { parseMetric } from "../languages/series/parse.js";
import type { Rule } from "../rules/model.js";
import { attempt, SourceError } from "../text/diagnostic.js";
import type { Span } from "../text/edits.js";
import { sourceSpan, type LocatedText } from "../text/located-text.js";
import { queriesOf, UNKNOWN_PART } from "./template-queries.js";

export const ALERT_NAME = "alertname";

/** The parts of a unit test that name metrics or alerts. */
export interface IndexedTest {
  readonly input: readonly { readonly series: LocatedText }[];
  readonly alertCases: readonly { readonly name: LocatedText }[];
  readonly queryCases: readonly { readonly expr: LocatedText }[];
}

/** A read is one place at which a rule or a unit test refers to a metric or an alert. */
export interface MetricRead {
  /** An `info call` is a call of `info()`, which reads metrics that no selector names. */
  readonly kind: "selector" | "info call" | "input series" | "alert name";
  readonly reader: Rule | IndexedTest;
  /** This query, label, annotation or test field holds the read. It is undefined in a `.promql` file. */
  readonly text: LocatedText | undefined;
  /** The offsets count in the decoded value of `text`. `positionOf` maps them to the file. */
  readonly span: Span;
  /** The metric's name is among the matchers, as `__name__`. */
  readonly matchers: readonly MatcherValue[];
}

export const positionOf = ({ text, span }: MetricRead): Span =>
  text ? sourceSpan(text, span) : span;

const equalTo = (label: string, value: string): MatcherValue => ({ label, operator: "=", value });

function parseQuery(source: string): Expr | undefined {
  const query = parseRemembered(source);
  return query instanceof SourceError ? undefined : query.expr;
}

function readsIn(
  expr: Expr | undefined,
  reader: MetricRead["reader"],
  text: LocatedText | undefined,
): MetricRead[] {
  if (!expr) return [];
  const reads = nodesOfKind(expr, "selector").map((selector): MetricRead => {
    const matchers = matcherValues(selector);
    if (selector.name) matchers.unshift(equalTo(METRIC_NAME, selector.name.text));
    return { kind: "selector", reader, text, span: selector, matchers };
  });
  for (const { name, args } of nodesOfKind(expr, "call")) {
    if (name.text !== "info") continue;
    const written = args.items.slice(1).flatMap((arg) => nodesOfKind(arg, "selector"));
    const matchers = written.flatMap(matcherValues);
    const names = matchers.filter(({ label }) => label === METRIC_NAME);
    if (names.some(({ operator }) => operator.startsWith("="))) continue;
    // `info()` reads `target_info` by default, and every info metric if names are only excluded.
    const value = names.length > 0 ? ".+_info" : "target_info";
    matchers.unshift({ label: METRIC_NAME, operator: "=~", value });
    reads.push({ kind: "info call", reader, text, span: name, matchers });
  }
  return reads;
}

/** Returns the reads in the rule's `expr`. A LogQL query reads logs, so it has no reads. */
export function readsInQuery(rule: Rule): MetricRead[] {
  const { dialect, expression } = rule;
  if (!expression || dialect === "logql") return [];
  const query = rule.query ?? expression.withHoles?.query ?? expression.reading.query;
  return readsIn(query?.expr ?? parseQuery(expression.source), rule, rule.expr);
}

/** A matcher that a template fills in, as `job="%s"` under `printf`, may select any value. */
const isKnown = ({ label, value }: MatcherValue): boolean =>
  !label.includes(UNKNOWN_PART) && !value.includes(UNKNOWN_PART);

/** Returns the reads in the `{{ query "…" }}` actions of an alert's labels and annotations. */
export function readsInTemplates(rule: Rule): MetricRead[] {
  if (rule.kind !== "alert" || rule.dialect === "logql") return [];
  return [...rule.labels, ...rule.annotations].flatMap((entry) => {
    const template = entry.template.value.includes("query")
      ? parseTemplate(entry.template.value)
      : [];
    if (template instanceof SourceError) return [];
    return queriesOf(template).flatMap(({ source, origins }) =>
      readsIn(parseQuery(source), rule, entry.template).map((read) => {
        // `printf` can build one selector from several strings, so the span covers them all.
        const parts = origins.slice(read.span.start, read.span.end);
        const start = parts.reduce((least, part) => Math.min(least, part.start), Infinity);
        const end = parts.reduce((most, part) => Math.max(most, part.end), start);
        return { ...read, span: { start, end }, matchers: read.matchers.filter(isKnown) };
      }),
    );
  });
}

const wholeOf = ({ value }: LocatedText): Span => ({ start: 0, end: value.length });

/** Returns the alerts that `alert_rule_test` names, and the reads in `promql_expr_test`. */
export const readsInTestCases = (test: IndexedTest): MetricRead[] => [
  ...test.alertCases.map(({ name }): MetricRead => {
    const matchers = [equalTo(ALERT_NAME, name.value)];
    return { kind: "alert name", reader: test, text: name, span: wholeOf(name), matchers };
  }),
  ...test.queryCases.flatMap(({ expr }) => readsIn(parseQuery(expr.value), test, expr)),
];

export const readsInInputSeries = (test: IndexedTest): MetricRead[] =>
  test.input.flatMap(({ series }) => {
    const labels = attempt(() => parseMetric(series.value));
    if (labels instanceof SourceError) return [];
    const matchers = labels.map(([name, value]) => equalTo(name, value));
    return { kind: "input series", reader: test, text: series, span: wholeOf(series), matchers };
  });
