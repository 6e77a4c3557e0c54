import {
  METRIC_NAME,
  matcherValues,
  metricNameOf,
  type MatcherValue,
} from "../languages/promql/literals.js";
import { selects } from "../languages/promql/regexp.js";
import { shapeOf } from "../languages/promql/compare.js";
import { withoutParens, type Expr, type Selector } from "../languages/promql/tree.js";
import { entryNamed, type Rule } from "../rules/model.js";
import { addTo } from "../text/lists.js";

const ALERT_METRICS = ["ALERTS", "ALERTS_FOR_STATE"];

/** Finds the rules whose output a selector reads. */
export class MetricIndex {
  private readonly records = new Map<string, Namesakes>();
  private readonly alerts = new Map<string, Namesakes>();
  private recordsByShape: Map<string, Rule[]> | undefined;

  constructor(rules: readonly Rule[]) {
    for (const rule of rules) {
      if (rule.kind === "query") continue;
      const byName = rule.kind === "alert" ? this.alerts : this.records;
      const namesakes = byName.get(rule.name) ?? new Namesakes();
      byName.set(rule.name, namesakes);
      namesakes.rules.push(rule);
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

  /** The rules that record just this expression. */
  recordersOfExpression(node: Expr): readonly Rule[] {
    if (!this.recordsByShape) {
      this.recordsByShape = new Map();
      for (const rule of [...this.records.values()].flatMap(({ rules }) => rules))
        if (rule.query)
          addTo(this.recordsByShape, shapeOf(withoutParens(rule.query.expr), true), rule);
    }
    return this.recordsByShape.get(shapeOf(node, true)) ?? [];
  }

  of(selector: Selector): Rule[] {
    const metric = metricNameOf(selector);
    const matchers = matcherValues(selector);
    const isAlerts = ALERT_METRICS.includes(metric ?? "");
    const byName = isAlerts ? this.alerts : this.records;
    const names =
      isAlerts || metric === undefined
        ? namesSelected(byName, matchers, isAlerts ? "alertname" : METRIC_NAME)
        : [metric];
    return names.flatMap((name) => byName.get(name)?.selectedBy(matchers) ?? []);
  }
}

/** A selector that does not ask for a name depends on no rule in particular. */
function namesSelected(
  byName: ReadonlyMap<string, Namesakes>,
  all: readonly MatcherValue[],
  label: string,
): string[] {
  const matchers = all.filter((matcher) => matcher.label === label);
  if (matchers.every(({ operator }) => operator.startsWith("!"))) return [];
  const exact = matchers.find(({ operator }) => operator === "=");
  return (exact ? [exact.value] : [...byName.keys()]).filter((name) =>
    matchers.every((matcher) => selects(matcher, name)),
  );
}

/** Rules of one name, which differ in the labels that they set. Generators of SLOs write thousands. */
class Namesakes {
  readonly rules: Rule[] = [];
  /** For a label, the places in `rules` by its value. `undefined` has those that do not fix it. */
  private readonly indexes = new Map<string, Map<string | undefined, number[]>>();

  selectedBy(matchers: readonly MatcherValue[]): Rule[] {
    const [fewest] = matchers
      .filter(({ operator }) => operator === "=")
      .map(({ label, value }) => {
        const index = this.indexFor(label);
        const [fixed, open] = [index.get(value) ?? [], index.get(undefined) ?? []];
        return { fixed, open, count: fixed.length + open.length };
      })
      .sort((a, b) => a.count - b.count);
    const places = fewest && [...fewest.fixed, ...fewest.open].sort((a, b) => a - b);
    const candidates = places?.flatMap((place) => this.rules[place] ?? []) ?? this.rules;
    return candidates.filter((rule) => matchers.every((matcher) => mayMatch(rule, matcher)));
  }

  private indexFor(label: string): Map<string | undefined, number[]> {
    let index = this.indexes.get(label);
    if (!index) {
      index = new Map();
      for (const [place, rule] of this.rules.entries())
        addTo(index, fixedValue(rule, label), place);
      this.indexes.set(label, index);
    }
    return index;
  }
}

function fixedValue({ labels }: Rule, label: string): string | undefined {
  const entry = entryNamed(labels, label);
  return entry?.isFinal && !entry.value.value.includes("{{") ? entry.value.value : undefined;
}

function mayMatch(rule: Rule, matcher: MatcherValue): boolean {
  const value = fixedValue(rule, matcher.label);
  return value === undefined || selects(matcher, value);
}
