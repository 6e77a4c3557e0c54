import { isSetChain } from "../../precedence.js";
import { childrenOf, functionNameOf, withoutParens, type Chain, type Expr } from "../../tree.js";
import { hasMatching } from "../links.js";
import { mirrorEachOther } from "./mirrors.js";
import { movableConstantsLength, partOf, type Part } from "./parts.js";
import type { Ruler } from "./ruler.js";
import { isGrouped, isSeries } from "./series.js";

// This file is the table of limits in `docs/style.md`.

/** A part of a node that breaks. */
export interface Child extends Part {
  readonly parent: Expr;
  /** True if it breaks for its own length. */
  readonly isTooLong: boolean;
}

export function measureChildren(ruler: Ruler, parent: Expr): Child[] {
  const parts = childrenOf(parent).map((child) => partOf(ruler, child));
  const stacked = stackedOperands(ruler, parent, parts);
  return parts.map((part) => {
    const staysInStack = stacked?.has(part.node) && fitsStack(ruler, part);
    const isTooLong = !staysInStack && isOverLimit(ruler, part, parent);
    return { node: part.node, core: part.core, wrappers: part.wrappers, parent, isTooLong };
  });
}

function isOverLimit(ruler: Ruler, { node, core }: Part, parent: Expr): boolean {
  const { generous, stacked, line, labelled, setChain } = ruler.limits;
  const length = ruler.lengthOf(node);
  if (isSeries(ruler, core)) return length - movableConstantsLength(ruler, node) > generous;
  if (isGrouped(core)) {
    if (parent.kind === "call" && aggregatesSeries(ruler, core)) return length > stacked;
    const isArgument = parent.kind === "call" || parent.kind === "aggregation";
    if (!isArgument && ruler.lengthOf(core) > labelled) return true;
  }
  const inside = withoutParens(core);
  if (listsConditions(inside) && ruler.lengthOf(inside) > setChain) return true;
  const isCondition =
    parent.kind === "chain" &&
    isSetChain(parent) &&
    (core.kind === "chain" || isEnclosedThreshold(ruler, core));
  return length > (isCondition ? generous : line);
}

/** As in `(sum(a) > 0)`, which has no operator to break at and would open two pairs of brackets. */
function isEnclosedThreshold(ruler: Ruler, node: Expr): boolean {
  if (node.kind !== "paren" || node.expr.kind !== "chain") return false;
  const { core } = partOf(ruler, node.expr);
  return core.kind === "call" || core.kind === "aggregation";
}

/** As in `histogram_quantile(0.9, sum by (le) (rate(…)))`, an idiom that readers take in at once. */
const aggregatesSeries = (ruler: Ruler, node: Expr): boolean =>
  childrenOf(node).every((argument) => isSeries(ruler, argument));

/**
 * A stack is a chain with each operand on one line. Behind matching modifiers an operand can always
 * have such a line, but the other operands of that chain do not line up with it.
 */
function stackedOperands(
  ruler: Ruler,
  parent: Expr,
  parts: readonly Part[],
): ReadonlySet<Expr> | undefined {
  if (parent.kind !== "chain") return undefined;
  const matched = parent.links.filter(hasMatching);
  if (matched.length > 0 && !joinsMirrors(parent))
    return new Set(matched.map((link) => link.operand));
  // A tighter chain can be a stack itself, so its length is no obstacle.
  const isStack = parts.every(
    (part) =>
      part.core.kind === "chain" || fitsStack(ruler, part) || !isOverLimit(ruler, part, parent),
  );
  return isStack ? new Set(childrenOf(parent)) : undefined;
}

/** Two mirrors line up even around matching modifiers. */
function joinsMirrors({ first, links }: Chain): boolean {
  const [link, another] = links;
  return link !== undefined && !another && mirrorEachOther(first, link.operand);
}

const fitsStack = (ruler: Ruler, { node, core }: Part): boolean =>
  core.kind !== "chain" &&
  !ruler.holdsComment(core) &&
  !listsConditions(withoutParens(core)) &&
  ruler.lengthOf(node) <= ruler.limits.stacked;

/** `a or vector(0)` does not count: it is an idiom for one value. */
const listsConditions = (node: Expr): boolean =>
  node.kind === "chain" && isSetChain(node) && !node.links.every((link) => isVector(link.operand));

const isVector = (node: Expr): boolean => node.kind === "call" && functionNameOf(node) === "vector";
