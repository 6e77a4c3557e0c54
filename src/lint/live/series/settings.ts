import type { Matchers } from "../selectors.js";

/** The settings of pint's `check "promql/series"` block. All times are in seconds. */
export interface SeriesSettings {
  readonly lookbackRange: number;
  readonly lookbackStep: number;
  readonly fallbackTimeout: number;
  readonly ignoreMetrics: readonly { test(name: string): boolean }[];
  readonly ignoreLabelsValue: readonly { selector: Matchers; labels: readonly string[] }[];
  readonly ignoreMatchingElsewhere: readonly Matchers[];
}

export const DEFAULT_SERIES_SETTINGS: SeriesSettings = {
  lookbackRange: 7 * 86_400,
  lookbackStep: 300,
  fallbackTimeout: 300,
  ignoreMetrics: [],
  ignoreLabelsValue: [],
  ignoreMatchingElsewhere: [],
};
