import { shapeOf } from "../languages/promql/compare.js";
import { METRIC_NAME, type MatcherValue } from "../languages/promql/literals.js";
import { selects } from "../languages/promql/regexp.js";
import { withoutParens, type Expr } from "../languages/promql/tree.js";
import { entryNamed, type Rule } from "../rules/model.js";
import { addTo } from "../text/lists.js";
import { once } from "../text/once.js";
import {
  ALERT_NAME,
  readsInInputSeries,
  readsInQuery,
  readsInTemplates,
  readsInTestCases,
  type IndexedTest,
  type MetricRead,
} from "./metric-reads.js";

export const ALERTS = "ALERTS";
export const ALERTS_FOR_STATE = "ALERTS_FOR_STATE";
export const ALERT_METRICS = [ALERTS, ALERTS_FOR_STATE];

/** A matcher that the evaluator has compiled has `accepts`, which is used to test label values. */
type Matcher = MatcherValue & { readonly accepts?: (value: string) => boolean };

/** Returns the value that a label has on every series of the rule, or undefined if it can vary. */
export type FixedLabelOf = (rule: Rule, label: string) => string | undefined;

/** A label's value is fixed unless it is a template, or a tool such as Helm may still change it. */
const fixedLabelInSource: FixedLabelOf = ({ labels }, label) => {
  const entry = entryNamed(labels, label);
  if (!entry?.isFinal || entry.template !== entry.value) return undefined;
  return entry.value.value.includes("{{") ? undefined : entry.value.value;
};

/** Returns whether every matcher on this label accepts this value. */
export const accepts = (matchers: readonly Matcher[], label: string, value: string): boolean =>
  matchers.every((each) => each.label !== label || (each.accepts?.(value) ?? selects(each, value)));

/** Returns the value that a `=` matcher requires of this label, such as "up" for `__name__="up"`. */
export const requiredValue = (matchers: readonly Matcher[], label: string): string | undefined =>
  matchers.find((each) => each.label === label && each.operator === "=")?.value;

const asksFor = (matchers: readonly Matcher[], label: string): boolean =>
  matchers.some((each) => each.label === label && !each.operator.startsWith("!"));

/**
 * Knows which rules write each metric, and which rules and unit tests read it. An alerting rule
 * writes `ALERTS` and `ALERTS_FOR_STATE`. The readers are worked out when they are first asked for.
 */
export class MetricIndex {
  private readonly records = new Map<string, SameNamedRules>();
  private readonly alerts = new Map<string, SameNamedRules>();

  constructor(
    private readonly rules: readonly Rule[],
    private readonly tests: readonly IndexedTest[] = [],
    fixedLabelOf = fixedLabelInSource,
  ) {
    for (const rule of rules) {
      if (rule.kind === "query") continue;
      const byName = rule.kind === "alert" ? this.alerts : this.records;
      const sameNamed = byName.get(rule.name) ?? new SameNamedRules(fixedLabelOf);
      byName.set(rule.name, sameNamed);
      sameNamed.rules.push(rule);
    }
  }

  get alertNames(): string[] {
    return [...this.alerts.keys()];
  }

  get recordedNames(): string[] {
    return [...this.records.keys()];
  }

  recordersOf(metric: string | undefined): readonly Rule[] {
    return this.records.get(metric ?? "")?.rules ?? [];
  }

  /** Returns the recording rules whose whole query is this expression, apart from its layout. */
  recordersOfExpression(node: Expr): readonly Rule[] {
    return this.recordsByShape().get(shapeOf(node, true)) ?? [];
  }

  /** Returns every rule whose series the matchers may select, even if they name no metric. */
  writersOf(matchers: readonly Matcher[]): Rule[] {
    return [...select(this.records, METRIC_NAME, matchers), ...this.alertsSelectedBy(matchers)];
  }

  /** Returns the rules that a read asks for by name. `{job="a"}` depends on no particular rule. */
  dependenciesOf({ matchers }: MetricRead): Rule[] {
    return [
      ...(asksFor(matchers, METRIC_NAME) ? select(this.records, METRIC_NAME, matchers) : []),
      ...(asksFor(matchers, ALERT_NAME) ? this.alertsSelectedBy(matchers) : []),
    ];
  }

  /** Returns the reads that ask for this metric by name or by pattern, whether or not it is recorded. */
  readsOfMetric(metric: string): MetricRead[] {
    return this.allReads().filter(
      ({ matchers }) => asksFor(matchers, METRIC_NAME) && accepts(matchers, METRIC_NAME, metric),
    );
  }

  /** Returns the reads that depend on this recording rule or alert. */
  readsOfRule(rule: Rule): readonly MetricRead[] {
    return this.readsByDependency().get(rule) ?? [];
  }

  private alertsSelectedBy(matchers: readonly Matcher[]): Rule[] {
    const readsAlerts = ALERT_METRICS.some((metric) => accepts(matchers, METRIC_NAME, metric));
    return readsAlerts ? select(this.alerts, ALERT_NAME, matchers) : [];
  }

  private readonly recordsByShape = once(() => {
    const byShape = new Map<string, Rule[]>();
    for (const rule of [...this.records.values()].flatMap(({ rules }) => rules))
      if (rule.query) addTo(byShape, shapeOf(withoutParens(rule.query.expr), true), rule);
    return byShape;
  });

  private readonly allReads = once(() => [
    ...this.rules.flatMap((rule) => [...readsInQuery(rule), ...readsInTemplates(rule)]),
    ...this.tests.flatMap((test) => [...readsInInputSeries(test), ...readsInTestCases(test)]),
  ]);

  private readonly readsByDependency = once(() => {
    const byRule = new Map<Rule, MetricRead[]>();
    for (const read of this.allReads())
      for (const rule of this.dependenciesOf(read)) addTo(byRule, rule, read);
    return byRule;
  });
}

/** Returns the rules that the matchers may select. `nameLabel` is the label that holds a rule's name. */
function select(
  byName: ReadonlyMap<string, SameNamedRules>,
  nameLabel: string,
  matchers: readonly Matcher[],
): Rule[] {
  const required = requiredValue(matchers, nameLabel);
  return (required === undefined ? [...byName.keys()] : [required])
    .filter((name) => byName.has(name) && accepts(matchers, nameLabel, name))
    .flatMap((name) => byName.get(name)?.selectedBy(matchers) ?? []);
}

/** Holds the rules of one name. SLO generators write thousands, so they are indexed by their labels. */
class SameNamedRules {
  readonly rules: Rule[] = [];
  /** Maps a label and its value to positions in `rules`. The value is undefined where it can vary. */
  private readonly indexes = new Map<string, Map<string | undefined, number[]>>();

  constructor(private readonly fixedLabelOf: FixedLabelOf) {}

  selectedBy(matchers: readonly Matcher[]): Rule[] {
    const [fewest] = matchers
      .filter(({ label, operator }) => operator === "=" && label !== METRIC_NAME)
      .map(({ label, value }) => {
        const index = this.indexFor(label);
        const [fixed, varying] = [index.get(value) ?? [], index.get(undefined) ?? []];
        return { fixed, varying, count: fixed.length + varying.length };
      })
      .sort((a, b) => a.count - b.count);
    const positions = fewest && [...fewest.fixed, ...fewest.varying].sort((a, b) => a - b);
    const candidates = positions?.flatMap((position) => this.rules[position] ?? []) ?? this.rules;
    return candidates.filter((rule) =>
      matchers.every((matcher) => {
        const value = this.fixedLabelOf(rule, matcher.label);
        return value === undefined || accepts([matcher], matcher.label, value);
      }),
    );
  }

  private indexFor(label: string): Map<string | undefined, number[]> {
    let index = this.indexes.get(label);
    if (!index) {
      index = new Map();
      for (const [position, rule] of this.rules.entries())
        addTo(index, this.fixedLabelOf(rule, label), position);
      this.indexes.set(label, index);
    }
    return index;
  }
}
