import { matcherValues, type MatcherValue } from "../languages/promql/literals.js";
import { excludeEachOther } from "../languages/promql/regexp.js";
import { nodesOfKind, type Query } from "../languages/promql/tree.js";
import { applyEdits, byStart } from "../text/edits.js";
import { canPassAll, splitThresholds, type Threshold } from "./values/comparisons.js";

/** A condition is an alert's query, split into the measured expression and its thresholds. */
export interface Condition {
  /** This is the text of the measured expression, without its matchers and white space. */
  readonly subject: string;
  /** This holds one list of matchers for each selector in `subject`, in the order of the text. */
  readonly matchers: readonly (readonly MatcherValue[])[];
  readonly thresholds: readonly Threshold[];
}

/** A longer query gets no condition, because comparing two conditions takes quadratic time. */
const MAX_SOURCE_LENGTH = 2000;

export function conditionOf({ source, expr }: Query): Condition | undefined {
  const { measure, thresholds } = splitThresholds(expr);
  const selectors = nodesOfKind(measure, "selector").sort(byStart);
  if (selectors.length === 0 || source.length > MAX_SOURCE_LENGTH) return undefined;
  const bare = selectors.map(({ start, end, name }) => ({ start, end, text: name?.text ?? "{}" }));
  const text = applyEdits(source.slice(0, measure.end), bare).slice(measure.start);
  return { subject: text.replace(/\s+/g, ""), matchers: selectors.map(matcherValues), thresholds };
}

/** Returns true when one series can satisfy both matchers. Two different patterns count as unable to. */
const agree = (a: MatcherValue, b: MatcherValue): boolean =>
  a.label !== b.label ||
  (a.operator === b.operator && (a.value === b.value || a.operator === "!=")) ||
  ((a.operator === "=" || b.operator === "=") && !excludeEachOther(a, b));

/** Returns true only when it is clear that one series can meet the conditions of both alerts. */
export const canHoldTogether = (a: Condition, b: Condition): boolean =>
  a.subject === b.subject &&
  a.matchers.every((own, i) => own.every((m) => b.matchers[i]?.every((n) => agree(m, n)))) &&
  canPassAll([...a.thresholds, ...b.thresholds]);
