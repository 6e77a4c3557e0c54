import { isAbsent } from "../../languages/promql/absent.js";
import { shapeOf } from "../../languages/promql/compare.js";
import { outputsOf } from "../../analysis/labels/outputs.js";
import { isEmptyRange, MAX_COUNT, type ValueRange } from "../../analysis/labels/value-range.js";
import { passingValues, valuesAfter, valuesOf } from "../../analysis/labels/values.js";
import { metricNameOf, signedValue } from "../../languages/promql/literals.js";
import { COMPARISONS, foldChain, hasKeyword, labelsOf } from "../../languages/promql/operations.js";
import { isComparison } from "../../languages/promql/precedence.js";
import {
  functionNameOf,
  keywordOf,
  nodesOfKind,
  operandsOf,
  type Chain,
  type Expr,
  type Link,
} from "../../languages/promql/tree.js";
import { isSatisfiable, splitLimits, type Limit } from "../alert-condition.js";
import type { DeadEnd } from "./dead-end.js";

// Comparisons that no value can pass.

/** A bound beyond this comes from the limit on a count, and means nothing to a reader. */
const UNBOUNDED = Math.sqrt(MAX_COUNT);

function describeRange({ min, max }: ValueRange): string {
  // A bound that a filter has left out is one float away from the number that was written.
  const [lowest, highest] = [min, max].map((bound) => Number(bound.toPrecision(12)));
  if (lowest === highest) return `always ${lowest}`;
  if (max > UNBOUNDED) return `never below ${lowest}`;
  return min < -UNBOUNDED ? `never above ${highest}` : `always from ${lowest} to ${highest}`;
}

function explain(vector: Expr, range: ValueRange): string {
  const [{ origin } = { origin: vector }] = outputsOf(vector);
  const name =
    origin.kind === "call" || origin.kind === "aggregation" ? functionNameOf(origin) : "";
  if (isAbsent(origin) && range.min === 1)
    return `${name}() returns 1 or nothing; to test that a series exists, select it without ${name}()`;
  const counter = [...nodesOfKind(vector, "aggregation"), ...nodesOfKind(vector, "call")]
    .map(functionNameOf)
    .find((each) => each.startsWith("count"));
  if (counter && range.min > 0 && range.min <= 1 && range.max > UNBOUNDED)
    return `${counter}() returns nothing, not 0, when there is nothing to count; use absent(), or add "or vector(0)"`;
  if (name === "sum" && range.min === 0 && range.max === 0)
    return "this adds up zeros; to count the series that pass, use count()";
  return `the value is ${describeRange(range)}; change the limit`;
}

function areUnequalConstants({ first, links: [firstLink] }: Chain, link: Link): boolean {
  const outputs = outputsOf(first);
  const value = outputs.length === 1 ? outputs[0]?.constant : undefined;
  const limit = signedValue(link.operand, true);
  if (link !== firstLink || value === undefined || limit === undefined) return false;
  return COMPARISONS[link.operator.text]?.(value, limit) === false;
}

export function checkComparisons(chain: Chain): DeadEnd[] {
  const found: DeadEnd[] = [];
  foldChain(chain, valuesOf, ({ value: left }, link, { value: right }) => {
    const place = { at: link.operator, empties: link };
    const filters = isComparison(link.operator) && !link.bool && link.fills.length === 0;
    if (filters && areUnequalConstants(chain, link)) {
      const message = "this comparison of two constants is never true; remove it";
      found.push({ ...place, message, kind: "contradiction" });
    } else if (filters && isEmptyRange(passingValues(left, link, right))) {
      const why = left.isVector
        ? explain(chain.first, left.range)
        : explain(link.operand, right.range);
      found.push({ ...place, message: `this is never true: ${why}`, kind: "exclusive-values" });
    }
    return valuesAfter(left, link, right);
  });
  return found;
}

/** Whether `and` can only pair each series of the measure with itself. */
function meetsItself(measure: Expr, links: readonly Link[]): boolean {
  const outputs = outputsOf(measure);
  const isOneSeries = outputs.every(({ labels }) => labels.isWithin([]));
  const isOneMetric = nodesOfKind(measure, "selector").every((each) => metricNameOf(each));
  const matchesAll = ({ matching }: Link): boolean =>
    !matching || (isOneSeries && hasKeyword(matching, "on") && labelsOf(matching).length === 0);
  return outputs.length === 1 && isOneMetric && links.every(matchesAll);
}

/** Comparing the operands of a longer chain would take too long. */
const MAX_OPERANDS = 50;

/** `hour() >= 22 and hour() < 6`. */
export function checkConjunction(chain: Chain): DeadEnd[] {
  const { links } = chain;
  if (links.length >= MAX_OPERANDS || links.some(({ operator }) => keywordOf(operator) !== "and"))
    return [];
  const limitsByMeasure = new Map<string, Limit[]>();
  for (const [index, operand] of operandsOf(chain).entries()) {
    const { measure, limits } = splitLimits(operand);
    if (limits.length === 0 || !isSatisfiable(limits) || !meetsItself(measure, links)) continue;
    const shape = shapeOf(measure, true);
    const all = [...(limitsByMeasure.get(shape) ?? []), ...limits];
    limitsByMeasure.set(shape, all);
    const link = links[index - 1];
    if (!link || isSatisfiable(all)) continue;
    const message =
      'no value is within the limits on both sides, so nothing is left; join them with "or"';
    return [{ at: link.operator, message, kind: "exclusive-values", empties: link }];
  }
  return [];
}
