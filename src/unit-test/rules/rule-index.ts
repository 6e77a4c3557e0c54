import { ALERTS, MetricIndex, type FixedLabelOf } from "../../analysis/metric-index.js";
import { ALERT_NAME } from "../../analysis/metric-reads.js";
import type { Selection } from "../../evaluate/plan.js";
import { entryNamed, type Rule } from "../../rules/model.js";
import { addTo } from "../../text/lists.js";
import type { RunnableRule } from "./model.js";

/** A test loads rules as they are written, so only Prometheus itself can change a label's value. */
const fixedLabelWhenLoaded: FixedLabelOf = ({ kind, labels }, label) => {
  const value = entryNamed(labels, label)?.value.value;
  const isReplaced = label === ALERT_NAME || label === "alertstate" || value?.includes("{{");
  return kind === "alert" && isReplaced ? undefined : value;
};

/** This metric index of a suite's rules also maps its answers to the compiled rules that tests run. */
export class RunnableIndex extends MetricIndex {
  private readonly runnables = new Map<Rule, { rule: RunnableRule; rank: number }>();
  private readonly writers = new Map<Selection, RunnableRule[]>();

  constructor(rules: readonly RunnableRule[]) {
    super([...new Set(rules.map(({ definition }) => definition))], [], fixedLabelWhenLoaded);
    const byMetric = new Map<string, RunnableRule[]>();
    for (const rule of rules) addTo(byMetric, rule.kind === "alert" ? ALERTS : rule.name, rule);
    for (const [rank, rule] of [...new Set([...byMetric.values()].flat())].entries())
      this.runnables.set(rule.definition, { rule, rank });
  }

  /** Returns the runnable form of these rules, grouped by metric and in the order in which they run. */
  runnable(rules: readonly Rule[]): RunnableRule[] {
    const found = rules.flatMap((rule) => this.runnables.get(rule) ?? []);
    return found.sort((a, b) => a.rank - b.rank).map(({ rule }) => rule);
  }

  /** Returns the rules whose series a compiled selector may read. */
  writersFor(selection: Selection): readonly RunnableRule[] {
    const rules = this.writers.get(selection) ?? this.runnable(this.writersOf(selection.matchers));
    this.writers.set(selection, rules);
    return rules;
  }
}
