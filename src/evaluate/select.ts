import { matcherValues, METRIC_NAME, type MatcherValue } from "../languages/promql/literals.js";
import { compileRegexp } from "../languages/promql/regexp.js";
import { isRegexp } from "../languages/promql/rewrite/simplify.js";
import type { Selector } from "../languages/promql/tree.js";
import type { Span } from "../text/edits.js";
import { smoothedValue } from "./functions/extended.js";
import { shifted, type Matcher, type Selection, type SelectorPlan, type Shift } from "./plan.js";
import type { Series } from "./series.js";
import type { Sample, Value } from "./values.js";
import { LOOKBACK, maxAgeIn, type Engine } from "./versions.js";

export function compileMatcher(matcher: MatcherValue, { prometheus2Behaviour }: Engine): Matcher {
  const isNegated = matcher.operator.startsWith("!");
  if (!isRegexp(matcher))
    return { ...matcher, accepts: (value) => (value === matcher.value) !== isNegated };
  const pattern = (prometheus2Behaviour.has("dotSkipsNewline") ? "" : "(?s)") + matcher.value;
  const answers = new Map<string, boolean>();
  const accepts = (value: string): boolean => {
    let answer = answers.get(value);
    if (answer === undefined) {
      const regexp = compileRegexp(pattern);
      answer = (typeof regexp === "object" && regexp.matches(value)) !== isNegated;
      answers.set(value, answer);
    }
    return answer;
  };
  return { ...matcher, accepts };
}

export const selectionBy = (at: Span, matchers: readonly Matcher[]): Selection => ({
  at,
  matchers,
  matches: (labels) => matchers.every(({ label, accepts }) => accepts(labels.get(label))),
});

export function compileSelection(selector: Selector, engine: Engine): Selection {
  const name = selector.name
    ? [{ label: METRIC_NAME, operator: "=", value: selector.name.text }]
    : [];
  const matchers = [...name, ...matcherValues(selector)];
  const compiled = matchers.map((matcher) => compileMatcher(matcher, engine));
  return selectionBy(selector, compiled);
}

/** A reader returns the value that a selector sees in a series at a time, or undefined if none. */
type Reader = (series: Series, time: number) => Value | undefined;

export function valueReader({ extension }: Shift, engine: Engine): Reader {
  const maxAge = maxAgeIn(LOOKBACK, engine);
  if (extension === "smoothed")
    return (series, time) => smoothedValue(series.between(time - maxAge, time + LOOKBACK), time);
  return (series, time) => {
    const index = series.indexAt(time, time - maxAge);
    return index < 0 ? undefined : series.values[index];
  };
}

/** Makes the reader for `timestamp(x)`, which returns the time of the sample, in seconds. */
export function timeReader({ pinnedTo, offset }: Shift, engine: Engine): Reader {
  // With both `@` and `offset`, the sample must also be in the lookback window of the `@` time.
  const lag = pinnedTo ? offset : 0;
  const maxAge = maxAgeIn(LOOKBACK, engine) - Math.max(lag, 0);
  return (series, time) => {
    const sampleTime = series.times[series.indexAt(time + Math.min(lag, 0), time - maxAge)];
    return sampleTime === undefined ? undefined : sampleTime / 1000;
  };
}

export function selectorPlan(
  at: Span,
  selection: Selection,
  shift: Shift,
  read: Reader,
): SelectorPlan {
  return {
    kind: "selector",
    at,
    inputs: [],
    selection,
    shift,
    compute(time, run) {
      const instant = shifted(time, shift, run);
      const samples: Sample[] = [];
      for (const series of run.storage.select(selection.matches)) {
        const value = read(series, instant);
        if (value !== undefined) samples.push({ labels: series.labels, value });
      }
      return samples;
    },
  };
}
