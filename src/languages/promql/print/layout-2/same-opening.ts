import { childrenOf, functionNameOf, type Expr } from "../../tree.js";
import { isConstant } from "../constants.js";
import { perNode } from "../../per-node.js";

// Two operands that open with the same functions are easiest to compare when one is printed
// directly above the other. `docs/style.md` calls such operands mirrors.

/** Returns true when both nodes start with the same parentheses and functions, like `sum(rate(`. */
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
