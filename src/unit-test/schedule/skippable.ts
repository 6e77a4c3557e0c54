import { ALERT_METRICS } from "../../analysis/metric-index.js";
import { predictLabels, type ExpectedStorage } from "../../evaluate/predict-labels.js";
import { findRepeated, type Labels } from "../../evaluate/labels.js";
import type { Selection } from "../../evaluate/plan.js";
import { OLDEST_ACCEPTED } from "../../evaluate/storage.js";
import { TemplateLimitError } from "../../evaluate/template/limits.js";
import { delaysNameRemoval } from "../../evaluate/versions.js";
import { addTo } from "../../text/lists.js";
import { isStable, selectionsIn, type RunnableRule } from "../rules/model.js";
import type { RunnableIndex } from "../rules/rule-index.js";
import type { RuleRun } from "../simulate/rule-run.js";
import type { Simulation } from "../simulate/simulation.js";
import type { InputSeries } from "../suite/input.js";

// An error in any evaluation of any rule fails a test. So a rule's evaluations may be skipped only
// if it is proven that the rule cannot fail, and that nothing else writes the same series.

/** Predicted series take memory, so the rules after this many series are simply evaluated. */
const MAX_PREDICTED_SERIES = 300_000;

/** Returns the rules whose evaluations may be skipped. Each comes after the rules that it reads. */
export function findSkippable(simulation: Simulation, index: RunnableIndex): RuleRun[] {
  const { runs, settings } = simulation;
  const mayBeTooOld = runs.some(({ rule }) => rule.queryOffset > OLDEST_ACCEPTED);
  if (delaysNameRemoval(settings) || mayBeTooOld) return [];
  const excluded = new Set<RunnableRule>();
  for (;;) {
    const outputs = foreseeOutputs(simulation, index, excluded);
    const clashing = findClashes(outputs, simulation);
    if (clashing.length === 0) return [...outputs.keys()];
    for (const { rule } of clashing) excluded.add(rule);
  }
}

const hasHistograms = ({ terms }: InputSeries): boolean =>
  terms.some(({ kind }) => kind === "histograms");

const lengthOf = ({ terms }: InputSeries): number =>
  terms.reduce((sum, { length }) => sum + length, 0);

/** Predicts the series that each rule could write. Rules whose evaluation might fail are left out. */
function foreseeOutputs(
  { runs, input, feed, timeline }: Simulation,
  index: RunnableIndex,
  excluded: ReadonlySet<RunnableRule>,
): Map<RuleRun, Labels[]> {
  const outputs = new Map<RunnableRule, Labels[] | undefined>();
  const outlook: ExpectedStorage = {
    mostSamplesIn(length, selection) {
      const span = Math.min(length, timeline.lastTick * timeline.step);
      const given = input
        .filter(({ labels }) => selection.matches(labels))
        .reduce((most, series) => Math.max(most, lengthOf(series)), 0);
      const written =
        index.writersFor(selection).length > 0 ? Math.floor(span / timeline.step) + 1 : 0;
      return Math.max(written, Math.min(given, Math.floor(span / (feed.interval || Infinity)) + 1));
    },
    seriesFor(selection: Selection) {
      const given = input.filter(({ labels }) => selection.matches(labels));
      const written = index.writersFor(selection).map((rule) => outputs.get(rule));
      if (given.some(hasHistograms) || !written.every((each) => each !== undefined))
        return undefined;
      return [...given.map(({ labels }) => labels), ...written.flat().filter(selection.matches)];
    },
  };
  const foreseen = new Map<RuleRun, Labels[]>();
  let predicted = 0;
  for (const run of inDependencyOrder(runs, index)) {
    if (predicted > MAX_PREDICTED_SERIES) break;
    const results = excluded.has(run.rule)
      ? undefined
      : predictLabels(run.rule.query.plan, outlook);
    const series = results && seriesWrittenBy(run, results);
    outputs.set(run.rule, series);
    predicted += series?.length ?? 0;
    if (series) foreseen.set(run, series);
  }
  return foreseen;
}

/** Sorts each rule after the rules it reads. Rules in a cycle, and their readers, are omitted. */
function inDependencyOrder(runs: readonly RuleRun[], index: RunnableIndex): RuleRun[] {
  const readers = new Map<RunnableRule, RuleRun[]>();
  const waitsFor = new Map<RuleRun, number>();
  for (const run of runs) {
    const sources = new Set(
      selectionsIn(run.rule.query.plan).flatMap((each) => index.writersFor(each)),
    );
    waitsFor.set(run, sources.size);
    for (const source of sources) addTo(readers, source, run);
  }
  const ordered = runs.filter((run) => waitsFor.get(run) === 0);
  for (const { rule } of ordered) {
    for (const reader of readers.get(rule) ?? []) {
      const rest = (waitsFor.get(reader) ?? 0) - 1;
      waitsFor.set(reader, rest);
      if (rest === 0) ordered.push(reader);
    }
  }
  return ordered;
}

function seriesWrittenBy(
  { rule, alerts, recordedAs }: RuleRun,
  results: readonly Labels[],
): Labels[] | undefined {
  if (results.length === 0) return [];
  if ((rule.limit > 0 && results.length > rule.limit) || !rule.labels.every(isStable))
    return undefined;
  try {
    const series = results.flatMap((labels) => {
      if (!alerts) return recordedAs(labels);
      const alertLabels = alerts.labelsFor({ labels, value: NaN }, NaN);
      const { pending, firing, since } = alerts.seriesOf(alertLabels);
      return [pending, firing, since];
    });
    return findRepeated(series.map((labels) => ({ labels }))) ? undefined : series;
  } catch (error) {
    if (error instanceof TemplateLimitError) return undefined;
    throw error;
  }
}

/** Returns a key of the rule's kind and name. Only rules with the same key can write the same series. */
const kindAndNameOf = ({ kind, name }: RunnableRule): string => `${kind} ${name}`;

const recordsAlerts = ({ kind, name }: RunnableRule): boolean =>
  kind === "record" && ALERT_METRICS.includes(name);

/** Returns the rules that may write a series which the input or another rule also writes. */
function findClashes(
  outputs: ReadonlyMap<RuleRun, readonly Labels[]>,
  { runs, input }: Simulation,
): RuleRun[] {
  if (runs.some(({ rule }) => recordsAlerts(rule))) return [...outputs.keys()];
  const unforeseen = new Set(
    runs.filter((run) => !outputs.has(run)).map(({ rule }) => kindAndNameOf(rule)),
  );
  const writerCounts = new Map<string, number>();
  for (const { key } of [...input.map(({ labels }) => labels), ...[...outputs.values()].flat()])
    writerCounts.set(key, (writerCounts.get(key) ?? 0) + 1);
  return [...outputs]
    .filter(([{ rule }, series]) =>
      series.some(({ key }) => unforeseen.has(kindAndNameOf(rule)) || writerCounts.get(key) !== 1),
    )
    .map(([run]) => run);
}
