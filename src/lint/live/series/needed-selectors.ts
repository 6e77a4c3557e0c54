import { outputsOf } from "../../../analysis/labels/outputs.js";
import {
  childrenOf,
  keywordOf,
  operandsOf,
  type Chain,
  type Expr,
  type Selector,
} from "../../../languages/promql/tree.js";

/** Lists the selectors that must have series. `a` in `a or vector(0)` need not, and is left out. */
export function neededSelectors(node: Expr): Selector[] {
  if (node.kind === "selector") return [node];
  const parts = node.kind === "chain" ? neededOperands(node) : childrenOf(node);
  // The second argument of `info()` only chooses the labels to add, so it need not have series.
  const isInfo = node.kind === "call" && node.name.text === "info";
  return (isInfo ? parts.slice(0, 1) : parts).flatMap(neededSelectors);
}

function neededOperands(chain: Chain): Expr[] {
  const hasFallback = chain.links.some(
    ({ operator, operand }) =>
      keywordOf(operator) === "or" && outputsOf(operand).some((each) => each.isAlwaysThere),
  );
  if (hasFallback) return [];
  // In `a unless b`, `b` may well be absent. In `a unless b > 5`, `b` is expected to exist.
  const optional = chain.links
    .filter(({ operator }) => keywordOf(operator) === "unless")
    .map(({ operand }) => operand)
    .filter((operand) => !outputsOf(operand).some(({ isFiltered }) => isFiltered));
  return operandsOf(chain).filter((operand) => !optional.includes(operand));
}
