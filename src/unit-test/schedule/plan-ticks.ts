import { accepts, ALERTS_FOR_STATE } from "../../analysis/metric-index.js";
import { lookbackOf, type Plan } from "../../evaluate/plan.js";
import type { PreparedQuery } from "../../evaluate/query.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import { addTo } from "../../text/lists.js";
import { callsQuery, selectionsIn, type RunnableRule } from "../rules/model.js";
import type { RunnableIndex } from "../rules/rule-index.js";
import type { RuleRun } from "../simulate/rule-run.js";
import type { Simulation } from "../simulate/simulation.js";
import type { TickRange } from "../simulate/timeline.js";
import type { AlertCase, QueryCase } from "../suite/model.js";
import { findSkippable } from "./skippable.js";

/** Narrows the `dueTicks` of each skippable rule to the ticks that can affect one of the test's cases. */
export function planTicks(
  simulation: Simulation,
  index: RunnableIndex,
  alertCases: readonly AlertCase[],
  queries: ReadonlyMap<QueryCase, PreparedQuery>,
): void {
  const { runs, timeline } = simulation;
  const wanted = new Map<RunnableRule, TickRange[]>();
  const ticksIn = (duration: number): number => Math.ceil(duration / timeline.step);

  /** Requests the ticks of the rules that a query reads. The query runs `lag` ms before each tick. */
  const read = (plan: Plan, ranges: readonly TickRange[], lag: number): void => {
    const reach = lookbackOf(plan);
    for (const selection of selectionsIn(plan)) {
      // `ALERTS_FOR_STATE` holds the time when an alert became active, so it needs all earlier
      // ticks.
      const readsAllHistory = accepts(selection.matchers, METRIC_NAME, ALERTS_FOR_STATE);
      for (const writer of index.writersFor(selection)) {
        for (const { from, to } of ranges) {
          const first = readsAllHistory ? 0 : from - ticksIn(reach + lag);
          const last = reach === Infinity ? Infinity : to + ticksIn(writer.queryOffset);
          addTo(wanted, writer, { from: first, to: last });
        }
      }
    }
  };

  const tickOf = ({ time }: AlertCase | QueryCase): TickRange => {
    const tick = timeline.tickAt(timeline.start + time);
    return { from: tick, to: tick };
  };
  for (const [queryCase, { plan }] of queries) read(plan, [tickOf(queryCase)], 0);
  const asked = new Map<string, TickRange[]>();
  for (const alertCase of alertCases) addTo(asked, alertCase.name.value, tickOf(alertCase));
  const askedOf = ({ kind, name }: RunnableRule): TickRange[] =>
    kind === "alert" ? (asked.get(name) ?? []) : [];

  // A template's `query` is known only when it runs, so it may read the series of any rule.
  const mayReadAnything = ({ rule }: RuleRun): boolean =>
    rule.labels.some(callsQuery) || (askedOf(rule).length > 0 && rule.annotations.some(callsQuery));
  if (runs.some(mayReadAnything)) return;

  const skippable = findSkippable(simulation, index);
  const isSkippable = new Set(skippable);
  // Each rule is scheduled after its readers, because they decide which of its ticks are needed.
  for (const { rule, dueTicks } of runs.filter((run) => !isSkippable.has(run)))
    read(rule.query.plan, dueTicks, rule.queryOffset);
  for (const run of skippable.toReversed()) {
    const { rule } = run;
    // With `keep_firing_for`, an alert's state can depend on any earlier tick.
    const memory = rule.keepFiringFor > 0 ? Infinity : ticksIn(rule.for);
    const observed = [...askedOf(rule), ...(wanted.get(rule) ?? [])];
    const needed = observed.map(({ from, to }) => ({ from: from - memory, to }));
    run.dueTicks = joinRanges(needed, timeline.lastTick).reverse();
    read(rule.query.plan, run.dueTicks, rule.queryOffset);
  }
}

/** Sorts the ranges, clips them to 0…`lastTick`, and merges those that overlap or touch. */
function joinRanges(ranges: readonly TickRange[], lastTick: number): TickRange[] {
  const joined: TickRange[] = [];
  for (const range of ranges.toSorted((a, b) => a.from - b.from || 0)) {
    const [from, to] = [Math.max(range.from, 0), Math.min(range.to, lastTick)];
    const previous = joined.at(-1);
    if (from > to) continue;
    if (!previous || from > previous.to + 1) joined.push({ from, to });
    else joined[joined.length - 1] = { from: previous.from, to: Math.max(previous.to, to) };
  }
  return joined;
}
