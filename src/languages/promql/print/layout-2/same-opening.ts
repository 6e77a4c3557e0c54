import { childrenOf, functionNameOf, type Expr } from "../../tree.js";
import { isConstant } from "../constants.js";
import { perNode } from "../../per-node.js";

// Operands that mirror each other differ only in the details, which show best one above the other.

/** True if both start with the same parentheses and functions, as in `sum(rate(`. */
export function haveSameOpening(a: Expr, b: Expr): boolean {
  const opening = openingOf(a);
  return opening !== "" && opening === openingOf(b);
}

const openingOf = perNode((node): string => {
  const children = childrenOf(node);
  if (node.kind === "call" || node.kind === "aggregation") {
    const subject = children.find((argument) => !isConstant(argument));
    return `${functionNameOf(node)}(${subject ? openingOf(subject) : ""}`;
  }
  const bracket = node.kind === "paren" ? "(" : "";
  return bracket + (children[0] ? openingOf(children[0]) : "");
});
