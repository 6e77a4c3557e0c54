import { childrenOf, type Expr } from "../tree.js";
import { perNode } from "../per-node.js";

/** Returns true for literals, calls without arguments such as `time()`, and operations on them. */
export function isConstant(node: Expr): boolean {
  switch (node.kind) {
    case "number":
    case "string":
      return true;
    case "unary":
    case "paren":
      return isConstant(node.expr);
    case "chain":
      // Most chains start with a non-constant, so testing that operand first avoids a cache entry.
      return isConstant(node.first) && holdsOnlyConstants(node);
    case "call":
      return node.args.items.length === 0;
    default:
      return false;
  }
}

const holdsOnlyConstants = perNode((node): boolean => childrenOf(node).every(isConstant));
