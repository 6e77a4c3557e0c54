import { accepts, ALERTS_FOR_STATE } from "../../analysis/metric-index.js";
import type { Plan } from "../../evaluate/plan.js";
import { lookbackOf } from "../../evaluate/lookback.js";
import { METRIC_NAME } from "../../languages/promql/literals.js";
import { addTo } from "../../text/lists.js";
import { asksStorage, selectionsIn, type RunnableRule } from "../rules/model.js";
import type { RunnableIndex } from "../rules/rule-index.js";
import type { RuleRun } from "../simulate/rule-run.js";
import type { Schedule, Simulation } from "../simulate/simulation.js";
import { findHarmless } from "./harmless.js";
import { ALL_TICKS, joinRanges, type TickRange } from "./ticks.js";

/** What the cases of a test look at, and at which tick. */
export interface Questions {
  readonly alerts: readonly { readonly name: string; readonly tick: number }[];
  readonly queries: readonly { readonly plan: Plan; readonly tick: number }[];
}

export const everyTick = ({ runs, timeline }: Simulation): Schedule =>
  new Map(runs.map((run) => [run, joinRanges([ALL_TICKS], timeline.lastTick)]));

/** Runs a harmless rule only at the ticks that can change the answer to a question. */
export function planTicks(
  simulation: Simulation,
  index: RunnableIndex,
  questions: Questions,
): Schedule {
  const { runs, timeline } = simulation;
  const wanted = new Map<RunnableRule, TickRange[]>();
  const ticksIn = (duration: number): number => Math.ceil(duration / timeline.step);

  /** `lag` is how long before a tick the query is evaluated. */
  const read = (plan: Plan, ranges: readonly TickRange[], lag: number): void => {
    const reach = lookbackOf(plan);
    for (const selection of selectionsIn(plan)) {
      // This series tells since when an alert has been active, however long ago that was.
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

  for (const { plan, tick } of questions.queries) read(plan, [{ from: tick, to: tick }], 0);
  const asked = new Map<string, TickRange[]>();
  for (const { name, tick } of questions.alerts) addTo(asked, name, { from: tick, to: tick });
  const askedOf = ({ kind, name }: RunnableRule): TickRange[] =>
    kind === "alert" ? (asked.get(name) ?? []) : [];

  // What a template asks for is known only when it runs.
  const mayReadAnything = ({ rule }: RuleRun): boolean =>
    rule.labels.some(asksStorage) ||
    (askedOf(rule).length > 0 && rule.annotations.some(asksStorage));
  const readsRules = runs.some(mayReadAnything);

  const harmless = findHarmless(simulation, index);
  const isHarmless = new Set(harmless);
  const schedule = new Map<RuleRun, readonly TickRange[]>();
  // Each rule is planned after all that read it.
  for (const run of [...runs.filter((each) => !isHarmless.has(each)), ...harmless.toReversed()]) {
    const { rule } = run;
    // `keep_firing_for` can carry an alert over gaps for any length of time.
    const memory = rule.keepFiringFor > 0 ? Infinity : ticksIn(rule.for);
    const observed = [...askedOf(rule), ...(wanted.get(rule) ?? [])];
    const needed = observed.map(({ from, to }) => ({ from: from - memory, to }));
    const canSkip = isHarmless.has(run) && !readsRules;
    const ranges = joinRanges(canSkip ? needed : [ALL_TICKS], timeline.lastTick);
    schedule.set(run, ranges);
    read(rule.query.plan, ranges, rule.queryOffset);
  }
  return schedule;
}
