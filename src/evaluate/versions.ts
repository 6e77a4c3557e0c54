import { METRIC_NAME } from "../languages/promql/literals.js";
import { perSeries, type Relabel } from "./labels.js";

/** Each key is a way in which Prometheus 2.42 differs from 3.16, and its text tells a user so. */
export const PROMETHEUS_2_BEHAVIOURS = {
  closedRanges:
    "Prometheus 2 counts a sample at the very start of a range or of the lookback, and Prometheus 3 does not",
  dotSkipsNewline: 'in Prometheus 3, "." in a pattern also matches a line break',
  clampsBeforeExtrapolating:
    "Prometheus 3 extrapolates less in rate() and increase() when a counter starts within the range",
  olderArithmetic: "Prometheus 3 rounds sums, averages, quantiles and angles differently",
  olderLabels:
    "Prometheus 3 drops __type__ and __unit__ with a metric's name, and its atan2 drops the name",
  filtersBeforeMatching:
    "Prometheus 3 refuses an ambiguous match even between series for which the comparison is false",
  olderSampleCount: "the two versions count differently towards the limit of 10,000 samples",
  olderLanguage: "the two versions know different functions, keys and syntax",
  olderTemplates: "the two versions expand templates differently",
  noDefaultInterval: 'without "interval", promtool 2 loads only the first value of each series',
} as const;

export type Prometheus2Behaviour = keyof typeof PROMETHEUS_2_BEHAVIOURS;

export const PROMETHEUS_2 = Object.keys(PROMETHEUS_2_BEHAVIOURS) as readonly Prometheus2Behaviour[];

/** promtool's `--enable-feature` accepts these values. The last two features are always on. */
export const FEATURES = [
  "promql-experimental-functions",
  "promql-delayed-name-removal",
  "promql-binop-fill-modifiers",
  "promql-unquoted-utf8-names",
  "promql-duration-expr",
  "promql-extended-range-selectors",
] as const;

export type Feature = (typeof FEATURES)[number];

/** An engine says which version of Prometheus to imitate, and with which feature flags. */
export interface Engine {
  /** This set is empty when Prometheus 3 is imitated. */
  readonly prometheus2Behaviour: ReadonlySet<Prometheus2Behaviour>;
  readonly features: ReadonlySet<Feature>;
}

export const LOOKBACK = 5 * 60_000;

/** Lists the labels that describe the metric itself, which functions and arithmetic drop. */
export const metadataLabels = ({ prometheus2Behaviour }: Engine): string[] =>
  prometheus2Behaviour.has("olderLabels") ? [METRIC_NAME] : [METRIC_NAME, "__type__", "__unit__"];

/** Returns a function that keeps these labels (`by`, `on`) or drops them with the metric name. */
export function groupingBy(names: string[], keepsThem: boolean, engine: Engine): Relabel {
  const dropped = [...names, ...metadataLabels(engine)];
  return perSeries((labels) => (keepsThem ? labels.only(names) : labels.without(dropped)));
}

export const delaysNameRemoval = ({ features }: Engine): boolean =>
  features.has("promql-delayed-name-removal");

export function nameRemover(engine: Engine): Relabel {
  const names = metadataLabels(engine);
  const isDelayed = delaysNameRemoval(engine);
  return perSeries((labels) => (isDelayed ? labels.droppingName(true) : labels.without(names)));
}

/** Returns the age of the oldest sample in a range. Prometheus 3 excludes the range's start. */
export const maxAgeIn = (length: number, { prometheus2Behaviour }: Engine): number =>
  prometheus2Behaviour.has("closedRanges") ? length : length - 1;
