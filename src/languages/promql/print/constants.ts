import { childrenOf, type Expr } from "../tree.js";
import { perNode } from "../per-node.js";

/** `time()` and `pi()` count: like numbers, they have no brackets to break in. */
export function isConstant(node: Expr): boolean {
  switch (node.kind) {
    case "number":
    case "string":
      return true;
    case "unary":
    case "paren":
      return isConstant(node.expr);
    case "chain":
      // The first operand settles most chains, and spares them an entry in the cache.
      return isConstant(node.first) && holdsOnlyConstants(node);
    case "call":
      return node.args.items.length === 0;
    default:
      return false;
  }
}

const holdsOnlyConstants = perNode((node): boolean => childrenOf(node).every(isConstant));
