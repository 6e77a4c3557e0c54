import { outputsOf } from "../../analysis/labels/outputs.js";
import * as comparisons from "../../analysis/values/comparisons.js";
import { MAX_COUNT, type ValueRange } from "../../analysis/values/value-range.js";
import { isAbsent } from "../../languages/promql/absent.js";
import { functionNameOf, nodesOfKind, type Chain, type Expr } from "../../languages/promql/tree.js";
import type { ImpossiblePart } from "./impossible-part.js";

/** A bound above this number stems from `MAX_COUNT`, so messages treat it as no bound at all. */
const UNBOUNDED = Math.sqrt(MAX_COUNT);

function describeRange({ min, max }: ValueRange): string {
  // After `> 5` the bound is the float next to 5, so it is rounded back for the message.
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

export function checkComparisons(chain: Chain): ImpossiblePart[] {
  const found = comparisons
    .findImpossibleComparisons(chain)
    .map(({ link, vector }): ImpossiblePart => {
      const message = vector
        ? `this is never true: ${explain(vector.expr, vector.range)}`
        : "this comparison of two constants is never true; remove it";
      const kind = vector ? "exclusive-values" : "contradiction";
      return { at: link.operator, message, kind, empties: link };
    });
  const link = comparisons.findImpossibleConjunction(chain);
  const message =
    'no value is within the limits on both sides, so nothing is left; join them with "or"';
  if (link) found.push({ at: link.operator, message, kind: "exclusive-values", empties: link });
  return found;
}
