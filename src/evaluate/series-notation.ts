import type { Term } from "../languages/series/tree.js";
import { add, subtract } from "./histogram/arithmetic.js";
import { hasCustomBounds, type Histogram } from "./histogram/histogram.js";
import { storedSize } from "./storage.js";
import type { Value } from "./values.js";

/** Returns why Prometheus cannot expand a term such as `{{…}}+{{…}}x3`, or undefined if it can. */
export function whyUnusable(term: Term): string | undefined {
  if (term.kind !== "histograms" || !term.step || term.length === 1) return undefined;
  if (hasCustomBounds(term.first) !== hasCustomBounds(term.step.by))
    return "a histogram with custom_values and one without cannot be added";
  return term.first.schema > term.step.by.schema
    ? "the step needs a schema at least as high as that of the first histogram"
    : undefined;
}

/** Returns how many floats the term's samples count as towards a limit on stored samples. */
export function sizeOfTerm(term: Term): number {
  if (term.kind !== "histograms") return term.length;
  return term.length * (storedSize(term.first) + (term.step ? storedSize(term.step.by) : 0));
}

/** Yields each sample's index and value. Steps are added one by one, to round as promtool does. */
export function* valuesOf(terms: readonly Term[]): Generator<[number, Value | "stale"], undefined> {
  let index = 0;
  for (const term of terms) {
    const end = index + term.length;
    if (term.kind === "stale") yield [index, "stale"];
    if (term.kind === "floats") {
      for (let value = term.first; index < end; index++) {
        yield [index, value];
        if (term.step !== undefined) value += term.step;
      }
    }
    if (term.kind === "histograms") {
      const { first, step } = term;
      const combine = step?.sign === "-" ? subtract : add;
      for (let value: Histogram = first; index < end; index++) {
        yield [index, value];
        if (step) value = combine(value, step.by) ?? value;
      }
    }
    index = end;
  }
}
