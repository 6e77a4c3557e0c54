import { outputsOf } from "../../../analysis/labels/outputs.js";
import {
  childrenOf,
  keywordOf,
  operandsOf,
  type Chain,
  type Expr,
  type Selector,
} from "../../../languages/promql/tree.js";

/** The selectors that a query counts on to match something. */
export function neededSelectors(node: Expr): Selector[] {
  if (node.kind === "selector") return [node];
  const parts = node.kind === "chain" ? neededOperands(node) : childrenOf(node);
  // The second argument of `info` only names labels.
  const isInfo = node.kind === "call" && node.name.text === "info";
  return (isInfo ? parts.slice(0, 1) : parts).flatMap(neededSelectors);
}

function neededOperands(chain: Chain): Expr[] {
  const hasFallback = chain.links.some(
    ({ operator, operand }) =>
      keywordOf(operator) === "or" && outputsOf(operand).some((each) => each.isAlwaysThere),
  );
  if (hasFallback) return [];
  // `a unless b` only asks whether there is a `b`, but `a unless b > 5` counts on one.
  const optional = chain.links
    .filter(({ operator }) => keywordOf(operator) === "unless")
    .map(({ operand }) => operand)
    .filter((operand) => !outputsOf(operand).some(({ isFiltered }) => isFiltered));
  return operandsOf(chain).filter((operand) => !optional.includes(operand));
}
