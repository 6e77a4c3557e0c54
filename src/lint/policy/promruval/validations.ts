import { METRIC_NAME } from "../../../promql/literals.js";
import { quote } from "../../../text/words.js";
import { onQuery } from "../../check.js";
import { durationOf } from "../../model/fields.js";
import type { Entry } from "../../model/rule.js";
import { templateErrors } from "../../template/validate.js";
import { NEEDS_LOGQL, NEEDS_NETWORK, NEEDS_SERVER } from "../not-run.js";
import { EVERYTHING, exactly, not, oneOf, regexp, type Pattern } from "../pattern.js";
import * as entries from "../require/entries.js";
import { lasts, named, typosIn, within, type Bounds } from "../require/fields.js";
import * as groups from "../require/groups.js";
import { avoidsLabels, labelsUsed, selectsValues } from "../require/query-labels.js";
import * as query from "../require/query.js";
import { all, type Requirement } from "../require/requirement.js";
import {
  boolean,
  duration,
  flag,
  list,
  mapOf,
  name,
  number,
  optional,
  preset,
  refuse,
  required,
  someOf,
  table,
  text,
  unused,
  type Field,
  type Limit,
  type Parser,
  type Text,
  type Values,
} from "../settings.js";
import { define, onGroup, onRule, type Definition, type Scope } from "./validation.js";

// promruval's validations, by scope, in terms of the shared requirements.

const names = required(someOf(name));
const texts = preset(list(text), []);
const key = required<Pattern>((setting) => exactly(name(setting)));
const limit = { limit: required(duration) };

const EMPTY: Pattern = { shown: '""', demand: "be empty", test: (value) => value === "" };
const anyMetric: Parser<Pattern> = (setting) =>
  text(setting).text === "" ? EVERYTHING : regexp(setting);
const metricNameRegexp = preset(anyMetric, EVERYTHING);
const negatable = (
  field: Field<Pattern>,
): { regexp: Field<Pattern>; negative: Field<boolean> } => ({ regexp: field, negative: flag });
const patternOf = (params: { regexp: Pattern; negative: boolean }): Pattern =>
  params.negative ? not(params.regexp) : params.regexp;

/** A maximum of 0 means none. */
const upTo = preset<Limit | undefined>(
  (setting) => (duration(setting).seconds > 0 ? duration(setting) : undefined),
  undefined,
);

const allowedValue = { allowedValues: required(someOf(text)), commaSeparatedValue: flag };

const hasAllowedValue = (
  kind: entries.EntryKind,
  key: Pattern,
  params: { allowedValues: Text[]; commaSeparatedValue: boolean; ignoreTemplatedValues?: boolean },
): Requirement =>
  entries.valued(kind, key, oneOf(params.allowedValues), (value) => {
    if (params.ignoreTemplatedValues && value.includes("{{")) return [];
    return params.commaSeparatedValue ? value.split(",").map((part) => part.trim()) : [value];
  });

const elsewhere = (why: string, ...params: string[]): Definition =>
  define(unused(...params), () => ({ notRun: { what: "", why } }));

const hasLabels = onRule(
  { labels: names, searchInExpr: flag },
  ({ labels, searchInExpr }) =>
    (rule) => {
      const used =
        searchInExpr && rule.query ? labelsUsed(rule.query.expr).map((use) => use.name) : [];
      return labels
        .filter((label) => !used.includes(label.text))
        .flatMap((label) => entries.present("label", exactly(label))(rule));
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
      const [first, second] = [
        find(firstLabel, firstLabelValue),
        find(secondLabel, secondLabelValue),
      ];
      if (!first || !second) return [];
      return [
        {
          at: second.key,
          message: `this label is not allowed beside ${quote(`${first.key.value}: ${first.value.value}`)}; remove one`,
        },
      ];
    },
);

const doesNotContainTypos = onRule(
  {
    maxLevenshteinDistance: preset(number, 0),
    maxDifferenceRatio: preset(number, 0),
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

const ALL_RULES = {
  hasLabels,
  doesNotHaveLabels: onRule({ labels: names, searchInExpr: flag }, ({ labels, searchInExpr }) =>
    all(entries.absent("label", oneOf(labels)), searchInExpr && avoidsLabels(oneOf(labels))),
  ),
  hasAnyOfLabels: onRule({ labels: names }, ({ labels }) =>
    entries.present("label", oneOf(labels)),
  ),
  labelMatchesRegexp: onRule({ label: key, ...negatable(preset(regexp, EMPTY)) }, (p) =>
    entries.valued("label", p.label, patternOf(p)),
  ),
  labelHasAllowedValue: onRule({ label: key, ...allowedValue, ignoreTemplatedValues: flag }, (p) =>
    hasAllowedValue("label", p.label, p),
  ),
  nonEmptyLabels: onRule({}, () => entries.notEmpty("label", EVERYTHING)),
  exclusiveLabels,

  expressionIsValidPromQL: onRule({}, () => query.isPromQL),
  expressionDoesNotUseExperimentalFunctions: onRule({}, () => query.avoidsExperiments),
  expressionDoesNotUseMetrics: onRule({ metricNameRegexps: preset(list(regexp), []) }, (p) =>
    query.avoidsMetrics(p.metricNameRegexps),
  ),
  expressionDoesNotUseLabels: onRule({ labels: names }, ({ labels }) =>
    avoidsLabels(oneOf(labels)),
  ),
  expressionDoesNotUseLabelsForMetricRegexp: onRule({ labels: names, metricNameRegexp }, (p) =>
    avoidsLabels(oneOf(p.labels), p.metricNameRegexp),
  ),
  expressionUsesOnlyAllowedLabelsForMetricRegexp: onRule(
    { allowedLabels: names, metricNameRegexp },
    (p) =>
      avoidsLabels(
        not(oneOf([...p.allowedLabels, { ...p.at, text: METRIC_NAME, shown: METRIC_NAME }])),
        p.metricNameRegexp,
      ),
  ),
  expressionUsesOnlyAllowedLabelValuesForMetricRegexp: onRule(
    { allowedLabelValues: required(mapOf(list(text))), metricNameRegexp },
    (p) => selectsValues(p.metricNameRegexp, p.allowedLabelValues),
  ),
  expressionDoesNotUseOlderDataThan: onRule(limit, (p) => query.looksBackAtMost(p.limit)),
  expressionDoesNotUseRangeShorterThan: onRule(limit, (p) => query.rangesAtLeast(p.limit)),
  expressionDoesNotUseIrate: onRule({}, () => query.avoidsIrate),
  validFunctionsOnCounters: onRule({ allowHistograms: preset(boolean, true) }, (p) =>
    query.ratesCounters(p.allowHistograms),
  ),
  rateBeforeAggregation: onRule({}, () => query.ratesBeforeAggregating),
  expressionUsesUnderscoresInLargeNumbers: onRule({}, () => query.separatesThousands),
  expressionWithNoMetricName: onRule({}, () => query.namesMetrics),
  expressionIsWellFormatted: onRule(
    { showExpectedForm: flag, skipExpressionsWithComments: flag },
    (p) => query.hasPromtoolForm(p.skipExpressionsWithComments, p.showExpectedForm),
  ),
  expressionDoesNotUseClassicHistogramBucketOperations: onRule(
    {},
    () => query.avoidsBucketArithmetic,
  ),
  hasSourceTenantsForMetrics: onRule(
    { sourceTenants: required(mapOf(ownsMetric)), defaultTenant: optional(text) },
    (p) => groups.listsTenants(p.sourceTenants, p.defaultTenant?.text),
  ),
  doesNotContainTypos,

  expressionCanBeEvaluated: elsewhere(NEEDS_SERVER, "timeSeriesLimit", "evaluationDurationLimit"),
  expressionUsesExistingLabels: elsewhere(NEEDS_SERVER),
  expressionSelectorsMatchesAnything: elsewhere(NEEDS_SERVER, "maximumMatchingSeries"),
  expressionIsValidLogQL: elsewhere(NEEDS_LOGQL),
  logQlExpressionUsesRangeAggregation: elsewhere(NEEDS_LOGQL),
  logQlExpressionUsesFiltersFirst: elsewhere(NEEDS_LOGQL),
};

const ALERT = {
  hasAnnotations: onRule({ annotations: names }, (p) =>
    all(...p.annotations.map((each) => entries.present("annotation", exactly(each)))),
  ),
  doesNotHaveAnnotations: onRule({ annotations: names }, (p) =>
    entries.absent("annotation", oneOf(p.annotations)),
  ),
  hasAnyOfAnnotations: onRule({ annotations: names }, (p) =>
    entries.present("annotation", oneOf(p.annotations)),
  ),
  annotationMatchesRegexp: onRule({ annotation: key, ...negatable(preset(regexp, EMPTY)) }, (p) =>
    entries.valued("annotation", p.annotation, patternOf(p)),
  ),
  annotationHasAllowedValue: onRule({ annotation: key, ...allowedValue }, (p) =>
    hasAllowedValue("annotation", p.annotation, p),
  ),
  annotationIsValidURL: define({ annotation: key, resolveUrl: flag, asTemplate: flag }, (p) => ({
    rule: entries.holdsUrl(p.annotation, p.asTemplate),
    notRun: p.resolveUrl ? { what: "'s resolveUrl", why: NEEDS_NETWORK } : undefined,
  })),
  annotationIsValidPromQL: onRule({ annotation: key }, (p) => entries.holdsQuery(p.annotation)),
  validateAnnotationTemplates: onRule({}, () =>
    entries.eachEntry("annotation", EVERYTHING, templateErrors),
  ),
  validateLabelTemplates: onRule({}, () => entries.eachEntry("label", EVERYTHING, templateErrors)),
  forIsNotLongerThan: onRule(limit, (p) => lasts("for", { max: p.limit })),
  keepFiringForIsNotLongerThan: onRule(
    { limit: preset(duration, { seconds: 0, shown: "0s" }) },
    (p) => lasts("keep_firing_for", { max: p.limit }),
  ),
  alertNameMatchesRegexp: onRule(negatable(required(regexp)), (p) => named(patternOf(p))),
};

const RECORDING_RULE = {
  recordedMetricNameMatchesRegexp: onRule(negatable(required(regexp)), (p) => named(patternOf(p))),
  recordedMetricNameDoesNotMatchRegexp: onRule({ regexp: required(regexp) }, (p) =>
    named(not(p.regexp)),
  ),
};

const bounds = { minimum: optional(duration), maximum: upTo };

function boundsOf({ minimum: min, maximum: max, at }: Values<typeof bounds>): Bounds {
  return min && max && min.seconds > max.seconds
    ? refuse(at, "the minimum is above the maximum")
    : { min, max };
}

const hasAllowedLimit = onGroup({ limit: preset(number, 0) }, (p) => groups.limitedTo(p.limit));

const GROUP = {
  hasAllowedSourceTenants: onGroup({ allowedSourceTenants: texts }, (p) =>
    groups.allowedTenants(oneOf(p.allowedSourceTenants)),
  ),
  // promruval's manual says mustBeSet and hasValidLimit; its code has the other two names.
  hasAllowedEvaluationInterval: onGroup(
    { ...bounds, intervalMustBeSet: flag, mustBeSet: flag },
    (p) => {
      const allowed = boundsOf(p);
      return all(
        (p.intervalMustBeSet || p.mustBeSet) && groups.hasKey("interval"),
        ({ interval, at }) => (interval?.seconds ? within("interval", interval, at, allowed) : []),
      );
    },
  ),
  hasAllowedLimit,
  hasValidLimit: hasAllowedLimit,
  hasValidPartialResponseStrategy: onGroup({ mustBeSet: flag }, (p) =>
    all(p.mustBeSet && groups.hasKey("partial_response_strategy"), groups.knownStrategy),
  ),
  maxRulesPerGroup: onGroup({ limit: preset(number, 0) }, (p) => groups.atMostRules(p.limit)),
  groupNameMatchesRegexp: onGroup(negatable(preset(regexp, EMPTY)), (p) => named(patternOf(p))),
  hasAllowedQueryOffset: onGroup(bounds, (p) => {
    const allowed = boundsOf(p);
    return ({ map, at }) => within("query_offset", durationOf(map, "query_offset"), at, allowed);
  }),
};

const inScope = (
  scope: Scope,
  definitions: Record<string, Definition>,
): [string, { scope: Scope; read: Definition }][] =>
  Object.entries(definitions).map(([type, read]) => [type, { scope, read }]);

export const VALIDATIONS = new Map([
  ...inScope("All rules", ALL_RULES),
  ...inScope("Alert", ALERT),
  ...inScope("Recording rule", RECORDING_RULE),
  ...inScope("Group", GROUP),
]);
