import { byStart, type Span } from "../text/edits.js";
import { lastIndexAtOrBefore } from "../text/lines.js";
import type { ReviewedRule } from "./linter.js";

/** Returns a function that finds the rule in which a span of the linted file starts. */
export function ruleFinder(rules: readonly ReviewedRule[]): (at: Span) => ReviewedRule | undefined {
  const extents = rules
    .map((reviewed) => {
      const { fields, expr } = reviewed.rule;
      // A rule without fields or `expr` is the query of a `.promql` file, and covers the whole file.
      const { start, end } = (fields ?? expr) ? reviewed.span : { start: 0, end: Infinity };
      return { start, end, reviewed };
    })
    .sort(byStart);
  const starts = extents.map(({ start }) => start);

  return ({ start }) => {
    const nearest = extents[lastIndexAtOrBefore(starts, start)];
    return nearest && start <= nearest.end ? nearest.reviewed : undefined;
  };
}
