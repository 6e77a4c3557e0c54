import { accepts, ALERTS_FOR_STATE } from "../../analysis/metric-index.js";
import type { Plan } from "../../evaluate/plan.js";
import { lookbackOf } from "../../evaluate/lookback.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import { addTo } from "../../text/lists.js";
import { callsQuery, selectionsIn, type RunnableRule } from "../rules/model.js";
import type { RunnableIndex } from "../rules/rule-index.js";
import type { RuleRun } from "../simulate/rule-run.js";
import type { Schedule, Simulation } from "../simulate/simulation.js";
import { findSkippable } from "./skippable.js";
import { ALL_TICKS, joinRanges, type TickRange } from "./ticks.js";

/** Lists the alerts and queries that a test's cases check, each with the evaluation (tick) it needs. */
export interface CheckedResults {
  readonly alerts: readonly { readonly name: string; readonly tick: number }[];
  readonly queries: readonly { readonly plan: Plan; readonly tick: number }[];
}

export const everyTick = ({ runs, timeline }: Simulation): Schedule =>
  new Map(runs.map((run) => [run, joinRanges([ALL_TICKS], timeline.lastTick)]));

/** Schedules a skippable rule only at the ticks that can affect a case, and other rules at every tick. */
export function planTicks(
  simulation: Simulation,
  index: RunnableIndex,
  checked: CheckedResults,
): Schedule {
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

  for (const { plan, tick } of checked.queries) read(plan, [{ from: tick, to: tick }], 0);
  const asked = new Map<string, TickRange[]>();
  for (const { name, tick } of checked.alerts) addTo(asked, name, { from: tick, to: tick });
  const askedOf = ({ kind, name }: RunnableRule): TickRange[] =>
    kind === "alert" ? (asked.get(name) ?? []) : [];

  // A template's `query` is known only when it runs, so it may read the series of any rule.
  const mayReadAnything = ({ rule }: RuleRun): boolean =>
    rule.labels.some(callsQuery) || (askedOf(rule).length > 0 && rule.annotations.some(callsQuery));
  const readsRules = runs.some(mayReadAnything);

  const skippable = findSkippable(simulation, index);
  const isSkippable = new Set(skippable);
  const schedule = new Map<RuleRun, readonly TickRange[]>();
  // Each rule is scheduled after its readers, because they decide which of its ticks are needed.
  for (const run of [...runs.filter((each) => !isSkippable.has(each)), ...skippable.toReversed()]) {
    const { rule } = run;
    // With `keep_firing_for`, an alert's state can depend on any earlier tick.
    const memory = rule.keepFiringFor > 0 ? Infinity : ticksIn(rule.for);
    const observed = [...askedOf(rule), ...(wanted.get(rule) ?? [])];
    const needed = observed.map(({ from, to }) => ({ from: from - memory, to }));
    const canSkip = isSkippable.has(run) && !readsRules;
    const ranges = joinRanges(canSkip ? needed : [ALL_TICKS], timeline.lastTick);
    schedule.set(run, ranges);
    read(rule.query.plan, ranges, rule.queryOffset);
  }
  return schedule;
}
