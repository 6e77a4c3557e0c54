import { shapeOf } from "../../languages/promql/compare.js";
import { metricNameOf, signedValue } from "../../languages/promql/literals.js";
import { foldChain, hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { isComparison } from "../../languages/promql/precedence.js";
import {
  keywordOf,
  nodesOfKind,
  operandsOf,
  withoutParens,
  type Chain,
  type Expr,
  type Link,
} from "../../languages/promql/tree.js";
import { outputsOf } from "../labels/outputs.js";
import { passingValues, valuesAfter, valuesOf } from "./query-values.js";
import { exactly, isEmptyRange, rangeAfterFilter, type ValueRange } from "./value-range.js";

// A comparison is never true if `rangeAfterFilter` leaves an empty range of values.

/** A threshold is a comparison with a number and without `bool`, such as `> 5`. */
export interface Threshold {
  readonly operator: string;
  readonly value: number;
}

/** Splits `a > 1 < 5` into the measure `a` and two thresholds. Other expressions have no thresholds. */
export function splitThresholds(expr: Expr): { measure: Expr; thresholds: Threshold[] } {
  const node = withoutParens(expr);
  const links = node.kind === "chain" ? node.links : [];
  const thresholds = links.flatMap(({ operator, bool, operand }) => {
    const value = isComparison(operator) && !bool ? signedValue(operand, true) : undefined;
    return value === undefined ? [] : { operator: operator.text, value };
  });
  return node.kind === "chain" && thresholds.length === links.length
    ? { measure: withoutParens(node.first), thresholds }
    : { measure: node, thresholds: [] };
}

/** Replaces ±Inf with the largest float, because `rangeAfterFilter` cannot exclude an infinite bound. */
const finite = (value: number): number =>
  Math.min(Math.max(value, -Number.MAX_VALUE), Number.MAX_VALUE);

/** Returns whether some value passes all the thresholds. With `constant`, only that value is tried. */
export function canPassAll(thresholds: readonly Threshold[], constant?: number): boolean {
  let range = { min: finite(constant ?? -Infinity), max: finite(constant ?? Infinity) };
  // `!=` can only remove an end of the range, so it is applied after the other operators.
  const rankOf = ({ operator }: Threshold): number => (operator === "!=" ? 1 : 0);
  for (const { operator, value } of thresholds.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const hasNaN = Number.isNaN(value) || Number.isNaN(constant);
    if (hasNaN && operator !== "!=") return false;
    if (!hasNaN) range = rangeAfterFilter(range, operator, exactly(finite(value)));
  }
  return !isEmptyRange(range);
}

export interface ImpossibleComparison {
  readonly link: Link;
  /** This is the compared vector with its range, or undefined when two constants are compared. */
  readonly vector?: { readonly expr: Expr; readonly range: ValueRange };
}

function isFalseForConstants({ first, links }: Chain, link: Link): boolean {
  const outputs = outputsOf(first);
  const constant = outputs.length === 1 ? outputs[0]?.constant : undefined;
  const value = signedValue(link.operand, true);
  if (link !== links[0] || constant === undefined || value === undefined) return false;
  return !canPassAll([{ operator: link.operator.text, value }], constant);
}

/** Finds the comparisons in a chain of operators that no value passes, such as `count(a) == 0`. */
export function findImpossibleComparisons(chain: Chain): ImpossibleComparison[] {
  const found: ImpossibleComparison[] = [];
  foldChain(chain, valuesOf, ({ value: left }, link, { value: right }) => {
    const filters = isComparison(link.operator) && !link.bool && link.fills.length === 0;
    if (filters && isFalseForConstants(chain, link)) found.push({ link });
    else if (filters && isEmptyRange(passingValues(left, link, right))) {
      const [expr, { range }] = left.isVector ? [chain.first, left] : [link.operand, right];
      found.push({ link, vector: { expr, range } });
    }
    return valuesAfter(left, link, right);
  });
  return found;
}

/** Returns whether the `and` operators in `links` can pair a series of `measure` only with itself. */
function matchesOnlyItself(measure: Expr, links: readonly Link[]): boolean {
  const outputs = outputsOf(measure);
  const isOneSeries = outputs.every(({ labels }) => labels.isWithin([]));
  const isOneMetric = nodesOfKind(measure, "selector").every((each) => metricNameOf(each));
  const matchesAll = ({ matching }: Link): boolean =>
    !matching || (isOneSeries && hasKeyword(matching, "on") && labelsOf(matching).length === 0);
  return outputs.length === 1 && isOneMetric && links.every(matchesAll);
}

/** A chain of `and` with more operands than this is not analysed, since that would take too long. */
const MAX_OPERANDS = 50;

/** Finds the first `and` that joins contradictory thresholds, as in `hour() >= 22 and hour() < 6`. */
export function findImpossibleConjunction(chain: Chain): Link | undefined {
  const { links } = chain;
  if (links.length >= MAX_OPERANDS || links.some(({ operator }) => keywordOf(operator) !== "and"))
    return undefined;
  const byMeasure = new Map<string, Threshold[]>();
  for (const [index, operand] of operandsOf(chain).entries()) {
    const { measure, thresholds } = splitThresholds(operand);
    if (thresholds.length === 0 || !canPassAll(thresholds) || !matchesOnlyItself(measure, links))
      continue;
    const shape = shapeOf(measure, true);
    const all = [...(byMeasure.get(shape) ?? []), ...thresholds];
    if (!canPassAll(all)) return links[index - 1];
    byMeasure.set(shape, all);
  }
  return undefined;
}
