import { accepts, requiredValue } from "../../analysis/metric-index.js";
import type { Labels } from "../../evaluate/labels.js";
import type { Selection } from "../../evaluate/plan.js";
import type { Series } from "../../evaluate/series.js";
import { formatTime } from "../../evaluate/values.js";
import { LOOKBACK } from "../../evaluate/versions.js";
import { METRIC_NAME, quoteString } from "../../languages/promql/literals.js";
import { lastIndexAtOrBefore } from "../../text/lines.js";
import { isTypoOf, quote } from "../../text/words.js";
import type { Simulation } from "../simulate/simulation.js";
import { someOf, type IsWanted } from "./case-context.js";

// This file explains why a selector finds nothing among a test's input series.

/** This is the period that a selector reads. Without `range`, the instant lookback applies. */
export interface Period {
  readonly end: number;
  readonly range?: number;
}

export function whyNothingSelected(
  selection: Selection,
  period: Period,
  isWanted: IsWanted,
  simulation: Simulation,
): string {
  const { storage, feed, timeline } = simulation;
  const stored = storage.select(selection.matches).filter(({ labels }) => isWanted(labels));
  const [latest] = stored.toSorted(
    (a, b) => lastSampleTime(b, period.end) - lastSampleTime(a, period.end) || 0,
  );
  if (latest) return whyOutOfPeriod(latest, period, simulation);

  const upcoming = feed
    .upcoming()
    .find(({ series }) => selection.matches(series.labels) && isWanted(series.labels));
  if (!upcoming) return whyNoSeries(selection, simulation);
  const series = upcoming.series.labels.toString();
  if (upcoming.firstTime === Infinity) return `${series} has no values`;
  const first = `its first sample is at ${timeline.describe(upcoming.firstTime)}`;
  return upcoming.firstTime > period.end
    ? `${series} has not begun: ${first}`
    : `${series} is not loaded: ${first}, and samples are loaded only up to the last evaluation, at ${timeline.describe(timeline.timeOf(timeline.lastTick))}`;
}

const lastSampleTime = ({ times }: Series, end: number): number =>
  times[lastIndexAtOrBefore(times, end)] ?? -Infinity;

function whyOutOfPeriod(series: Series, { end, range }: Period, { timeline }: Simulation): string {
  const name = series.labels.toString();
  const [last, stale] = [lastSampleTime(series, end), series.lastStaleTime(end)];
  if (stale > last && range === undefined)
    return `${name} is marked stale at ${timeline.describe(stale)}`;
  if (last === -Infinity) return `${name} has no sample yet at ${timeline.describe(end)}`;
  const where =
    range === undefined
      ? `the lookback of ${formatTime(LOOKBACK)}`
      : `the range [${formatTime(range)}]`;
  return `${name} has no sample in ${where}: its last is at ${timeline.describe(last)}`;
}

function whyNoSeries(selection: Selection, simulation: Simulation): string {
  const input = simulation.input.map(({ labels }) => labels);
  const { matchers } = selection;
  const named = input.filter((labels) => accepts(matchers, METRIC_NAME, labels.get(METRIC_NAME)));
  const matching = named.filter(selection.matches);
  if (matching.length > 0)
    return `this finds no series with the expected labels, only ${someOf(matching.map(String))}`;

  const refusalsOf = (labels: Labels): Selection["matchers"] =>
    matchers.filter((matcher) => !matcher.accepts(labels.get(matcher.label)));
  const [nearest] = named.toSorted((a, b) => refusalsOf(a).length - refusalsOf(b).length);
  if (nearest) {
    const refusals = refusalsOf(nearest).map(
      ({ label, operator, value }) => label + operator + quoteString(value),
    );
    return `no input series matches: ${nearest.toString()} fails ${refusals.join(" and ")}`;
  }
  const name = requiredValue(matchers, METRIC_NAME);
  if (name === undefined) return "no input series has a name that matches";
  const alike = input
    .map((labels) => labels.get(METRIC_NAME))
    .find((each) => isTypoOf(each, name.toLowerCase()));
  return `no input series is named ${quote(name)}${alike ? `; the input has ${quote(alike)}` : ""}`;
}
