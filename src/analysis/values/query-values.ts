import { signedValue } from "../../languages/promql/literals.js";
import { foldChain, hasKeyword } from "../../languages/promql/operations.js";
import { perNode } from "../../languages/promql/per-node.js";
import { isComparison } from "../../languages/promql/precedence.js";
import {
  functionNameOf,
  keywordOf,
  notInPromQL,
  type Aggregation,
  type Call,
  type Expr,
  type Link,
} from "../../languages/promql/tree.js";
import { outputsOf } from "../labels/outputs.js";
import {
  ANY_VALUE,
  exactly,
  isEmptyRange,
  mirrored,
  rangeAfterArithmetic,
  rangeAfterFilter,
  rangeAfterFunction,
  rangeOverAll,
  ZERO_OR_ONE,
  type ValueRange,
} from "./value-range.js";

// This file works out which values a valid query can return. When unsure, it gives `ANY_VALUE`.

export interface Values {
  readonly range: ValueRange;
  readonly isVector: boolean;
}

export const valuesOf = perNode((node): Values => ({
  range: analyse(node),
  isVector: outputsOf(node).length > 0,
}));

function analyse(node: Expr): ValueRange {
  switch (node.kind) {
    case "number":
      return exactly(signedValue(node) ?? NaN);
    case "string":
    case "selector":
      return ANY_VALUE;
    case "chain":
      return foldChain(node, valuesOf, (left, link, right) =>
        valuesAfter(left.value, link, right.value),
      ).range;
    case "aggregation":
    case "call":
      return rangeOfCall(node);
    case "unary": {
      const { min, max } = valuesOf(node.expr).range;
      return node.sign.text === "-" ? { min: -max, max: -min } : { min, max };
    }
    case "dialect":
      return notInPromQL(node);
    case "paren":
    case "range":
    case "modifier":
      return valuesOf(node.expr).range;
  }
}

function rangeOfCall(node: Call | Aggregation): ValueRange {
  const name = functionNameOf(node);
  const args = node.args.items.map(valuesOf);
  const [first = ANY_VALUE, second = ANY_VALUE, third = ANY_VALUE] = args.map(({ range }) => range);
  if (name === "vector") return first;
  if (name === "clamp_min") return { min: second.min, max: Infinity };
  if (name === "clamp_max") return { min: -Infinity, max: second.max };
  if (name === "clamp") return second.min < third.max ? rangeOverAll([second, third]) : ANY_VALUE;
  return rangeAfterFunction(name, args.find(({ isVector }) => isVector)?.range ?? ANY_VALUE);
}

/** Returns the range of the values that pass a comparison without `bool`. It is empty if none can. */
export function passingValues(left: Values, { operator }: Link, right: Values): ValueRange {
  return left.isVector
    ? rangeAfterFilter(left.range, operator.text, right.range)
    : rangeAfterFilter(right.range, mirrored(operator.text), left.range);
}

export function valuesAfter(left: Values, link: Link, right: Values): Values {
  return { range: rangeAfter(left, link, right), isVector: left.isVector || right.isVector };
}

function rangeAfter(left: Values, link: Link, right: Values): ValueRange {
  const operator = keywordOf(link.operator);
  if (operator === "or") return rangeOverAll([left.range, right.range]);
  if (operator === "and" || operator === "unless") return left.range;
  if (link.bool) return ZERO_OR_ONE;
  if (link.fills.length > 0 || hasKeyword(link.group, "group_right")) return ANY_VALUE;
  if (!isComparison(link.operator)) return rangeAfterArithmetic(left.range, operator, right.range);
  // An empty range is not passed on, or every later comparison would be reported as impossible too.
  const passing = passingValues(left, link, right);
  return isEmptyRange(passing) ? ANY_VALUE : passing;
}
