import { METRIC_NAME } from "../../languages/promql/literals.js";
import type { Entry } from "../../rules/model.js";
import { quote } from "../../text/words.js";
import { onQuery } from "../../lint/check.js";
import { NEEDS_LOGQL } from "../../lint/not-run.js";
import { EVERYTHING, exactly, not, oneOf, regexp, type Pattern } from "../pattern.js";
import * as entries from "../requirements/entries.js";
import { typosIn } from "../requirements/fields.js";
import * as groups from "../requirements/groups.js";
import * as logql from "../requirements/logql.js";
import { avoidsLabels, labelsUsed, selectsValues } from "../requirements/query-labels.js";
import * as query from "../requirements/query.js";
import { all, type Requirement } from "../requirements/requirement.js";
import {
  boolean,
  flag,
  list,
  listOrEmpty,
  mapOf,
  numberOrZero,
  optional,
  refuse,
  required,
  table,
  text,
  withDefault,
  type Parser,
  type Text,
} from "../settings.js";
import {
  allowedValue,
  hasAllowedValue,
  key,
  limit,
  metricNameRegexp,
  names,
  patternOf,
  regexpOrEmpty,
  texts,
} from "./parameters.js";
import { noParams, define, onRule, type Definition } from "./validation.js";

const forLoki = (rule: Requirement): Definition =>
  define({}, () => ({ rule, notRun: { what: "", why: NEEDS_LOGQL } }));

const hasLabels = onRule(
  { labels: names, searchInExpr: flag },
  ({ labels, searchInExpr }) =>
    (rule, clock) => {
      const used =
        searchInExpr && rule.query ? labelsUsed(rule.query.expr).map((use) => use.name) : [];
      return labels
        .filter((label) => !used.includes(label.text))
        .flatMap((label) => entries.present("label", exactly(label))(rule, clock));
    },
);

const exclusiveLabels = onRule(
  {
    firstLabel: key,
    firstLabelValue: optional(text),
    secondLabel: key,
    secondLabelValue: optional(text),
  },
  ({ firstLabel, firstLabelValue, secondLabel, secondLabelValue }) =>
    (rule) => {
      const find = (label: Pattern, value: Text | undefined): Entry | undefined =>
        entries
          .entriesMatching(rule, "label", label)
          .find((entry) => !value?.text || entry.value.value === value.text);
      const first = find(firstLabel, firstLabelValue);
      const second = find(secondLabel, secondLabelValue);
      if (!first || !second) return [];
      const other = `${first.key.value}: ${first.value.value}`;
      const message = `this label is not allowed beside ${quote(other)}; remove one`;
      return [{ at: second.key, message, quotes: [other] }];
    },
);

const doesNotContainTypos = onRule(
  {
    maxLevenshteinDistance: numberOrZero,
    maxDifferenceRatio: numberOrZero,
    wellKnownAnnotations: texts,
    wellKnownRuleLabels: texts,
    wellKnownSeriesLabels: texts,
  },
  ({ maxLevenshteinDistance: most, maxDifferenceRatio: ratio, at, ...known }) => {
    if (most > 0 === ratio > 0 || ratio > 1)
      refuse(at, 'set either "maxLevenshteinDistance", or "maxDifferenceRatio" up to 1');
    const allowed = (word: string): number => most || ratio * word.length;
    const keysOf = (all: readonly Entry[]): { at: Entry["key"]; name: string }[] =>
      all.map(({ key }) => ({ at: key, name: key.value }));
    return all(
      (rule) => typosIn(keysOf(rule.annotations), known.wellKnownAnnotations, allowed),
      (rule) => typosIn(keysOf(rule.labels), known.wellKnownRuleLabels, allowed),
      onQuery(({ expr }) => typosIn(labelsUsed(expr), known.wellKnownSeriesLabels, allowed)),
    );
  },
);

const tenantMetrics = table("parameter", {
  regexp: metricNameRegexp,
  negativeRegexp: optional(regexp),
  description: optional(text),
});
const ownsMetric: Parser<(metric: string) => boolean> = (setting) => {
  const patterns = list(tenantMetrics)(setting);
  return (metric) =>
    patterns.some((each) => each.regexp.test(metric) && !each.negativeRegexp?.test(metric));
};

export const ALL_RULES = {
  hasLabels,
  doesNotHaveLabels: onRule({ labels: names, searchInExpr: flag }, ({ labels, searchInExpr }) =>
    all(entries.absent("label", oneOf(labels)), searchInExpr && avoidsLabels(oneOf(labels))),
  ),
  hasAnyOfLabels: onRule({ labels: names }, (p) => entries.present("label", oneOf(p.labels))),
  labelMatchesRegexp: onRule({ label: key, ...regexpOrEmpty }, (p) =>
    entries.valueMatches("label", p.label, patternOf(p)),
  ),
  labelHasAllowedValue: onRule({ label: key, ...allowedValue, ignoreTemplatedValues: flag }, (p) =>
    hasAllowedValue("label", p.label, p),
  ),
  nonEmptyLabels: noParams(entries.notEmpty("label", EVERYTHING)),
  exclusiveLabels,

  expressionIsValidPromQL: noParams(query.isPromQL),
  expressionDoesNotUseExperimentalFunctions: noParams(query.avoidsExperiments),
  expressionDoesNotUseMetrics: onRule({ metricNameRegexps: listOrEmpty(regexp) }, (p) =>
    query.avoidsMetrics(p.metricNameRegexps),
  ),
  expressionDoesNotUseLabels: onRule({ labels: names }, (p) => avoidsLabels(oneOf(p.labels))),
  expressionDoesNotUseLabelsForMetricRegexp: onRule({ labels: names, metricNameRegexp }, (p) =>
    avoidsLabels(oneOf(p.labels), p.metricNameRegexp),
  ),
  expressionUsesOnlyAllowedLabelsForMetricRegexp: onRule(
    { allowedLabels: names, metricNameRegexp },
    (p) => {
      const name = { ...p.at, text: METRIC_NAME, shown: METRIC_NAME };
      return avoidsLabels(not(oneOf([...p.allowedLabels, name])), p.metricNameRegexp);
    },
  ),
  expressionUsesOnlyAllowedLabelValuesForMetricRegexp: onRule(
    { allowedLabelValues: required(mapOf(list(text))), metricNameRegexp },
    (p) => selectsValues(p.metricNameRegexp, p.allowedLabelValues),
  ),
  expressionDoesNotUseOlderDataThan: onRule(limit, (p) => query.looksBackAtMost(p.limit)),
  expressionDoesNotUseRangeShorterThan: onRule(limit, (p) => query.rangesAtLeast(p.limit)),
  expressionDoesNotUseIrate: noParams(query.avoidsIrate),
  validFunctionsOnCounters: onRule({ allowHistograms: withDefault(boolean, true) }, (p) =>
    query.ratesCounters(p.allowHistograms),
  ),
  rateBeforeAggregation: noParams(query.ratesBeforeAggregating),
  expressionUsesUnderscoresInLargeNumbers: noParams(query.separatesThousands),
  expressionWithNoMetricName: noParams(query.hasMetricNames),
  expressionIsWellFormatted: onRule(
    { showExpectedForm: flag, skipExpressionsWithComments: flag },
    (p) => query.hasPromtoolForm(p.skipExpressionsWithComments, p.showExpectedForm),
  ),
  expressionDoesNotUseClassicHistogramBucketOperations: noParams(query.avoidsBucketArithmetic),
  hasSourceTenantsForMetrics: onRule(
    { sourceTenants: required(mapOf(ownsMetric)), defaultTenant: optional(text) },
    (p) => groups.listsTenants(p.sourceTenants, p.defaultTenant?.text),
  ),
  doesNotContainTypos,

  expressionIsValidLogQL: forLoki(logql.isLogQL),
  logQlExpressionUsesRangeAggregation: forLoki(logql.aggregatesRange),
  logQlExpressionUsesFiltersFirst: forLoki(logql.filtersFirst),
};
