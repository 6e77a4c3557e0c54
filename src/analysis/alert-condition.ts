import { matcherValues, type MatcherValue } from "../languages/promql/literals.js";
import { excludeEachOther } from "../languages/promql/regexp.js";
import { nodesOfKind, type Query } from "../languages/promql/tree.js";
import { applyEdits, byStart } from "../text/edits.js";
import { canPassAll, splitThresholds, type Threshold } from "./values/comparisons.js";

/** An alert's query, taken apart into what it measures and the thresholds that it sets. */
export interface Condition {
  /** The text without its matchers, thresholds and white space. */
  readonly subject: string;
  /** For each selector of the subject. */
  readonly matchers: readonly (readonly MatcherValue[])[];
  readonly thresholds: readonly Threshold[];
}

/** Comparing two conditions takes the square of their size. */
const MAX_SOURCE_LENGTH = 2000;

export function conditionOf({ source, expr }: Query): Condition | undefined {
  const { measure, thresholds } = splitThresholds(expr);
  const selectors = nodesOfKind(measure, "selector").sort(byStart);
  if (selectors.length === 0 || source.length > MAX_SOURCE_LENGTH) return undefined;
  const bare = selectors.map(({ start, end, name }) => ({ start, end, text: name?.text ?? "{}" }));
  const text = applyEdits(source.slice(0, measure.end), bare).slice(measure.start);
  return { subject: text.replace(/\s+/g, ""), matchers: selectors.map(matcherValues), thresholds };
}

/** Of two different patterns on one label nothing is known. */
const agree = (a: MatcherValue, b: MatcherValue): boolean =>
  a.label !== b.label ||
  (a.operator === b.operator && (a.value === b.value || a.operator === "!=")) ||
  ((a.operator === "=" || b.operator === "=") && !excludeEachOther(a, b));

/** True only where it is plain that one series can meet both. */
export const canHoldTogether = (a: Condition, b: Condition): boolean =>
  a.subject === b.subject &&
  a.matchers.every((own, i) => own.every((m) => b.matchers[i]?.every((n) => agree(m, n)))) &&
  canPassAll([...a.thresholds, ...b.thresholds]);
