import { isSetChain } from "../../precedence.js";
import { childrenOf, functionNameOf, withoutParens, type Chain, type Expr } from "../../tree.js";
import { hasMatching } from "../links.js";
import { haveSameOpening } from "./same-opening.js";
import { movableConstantsLength, partOf, type Part } from "./parts.js";
import type { Measurer } from "./measurer.js";
import { isGrouped, isWrappedSelector } from "./wrapped-selectors.js";

// This file is the table of limits in `docs/style.md`.

/** A part of a node that breaks. */
export interface MeasuredPart extends Part {
  readonly parent: Expr;
  /** True if it breaks for its own length. */
  readonly isTooLong: boolean;
}

export function measureChildren(measurer: Measurer, parent: Expr): MeasuredPart[] {
  const parts = childrenOf(parent).map((child) => partOf(measurer, child));
  const stacked = stackedOperands(measurer, parent, parts);
  return parts.map((part) => {
    const staysInStack = stacked?.has(part.node) && fitsStack(measurer, part);
    const isTooLong = !staysInStack && isOverLimit(measurer, part, parent);
    return { node: part.node, core: part.core, wrappers: part.wrappers, parent, isTooLong };
  });
}

function isOverLimit(measurer: Measurer, { node, core }: Part, parent: Expr): boolean {
  const { extended, stacked, line, withLabels, setChain } = measurer.limits;
  const length = measurer.lengthOf(node);
  if (isWrappedSelector(measurer, core))
    return length - movableConstantsLength(measurer, node) > extended;
  if (isGrouped(core)) {
    if (parent.kind === "call" && aggregatesSelector(measurer, core)) return length > stacked;
    const isArgument = parent.kind === "call" || parent.kind === "aggregation";
    if (!isArgument && measurer.lengthOf(core) > withLabels) return true;
  }
  const inside = withoutParens(core);
  if (isConditionList(inside) && measurer.lengthOf(inside) > setChain) return true;
  const isCondition =
    parent.kind === "chain" &&
    isSetChain(parent) &&
    (core.kind === "chain" || isEnclosedThreshold(measurer, core));
  return length > (isCondition ? extended : line);
}

/** As in `(sum(a) > 0)`, which has no operator to break at and would open two pairs of brackets. */
function isEnclosedThreshold(measurer: Measurer, node: Expr): boolean {
  if (node.kind !== "paren" || node.expr.kind !== "chain") return false;
  const { core } = partOf(measurer, node.expr);
  return core.kind === "call" || core.kind === "aggregation";
}

/** As in `histogram_quantile(0.9, sum by (le) (rate(…)))`, an idiom that readers take in at once. */
const aggregatesSelector = (measurer: Measurer, node: Expr): boolean =>
  childrenOf(node).every((argument) => isWrappedSelector(measurer, argument));

/**
 * A stack is a chain with each operand on one line. Behind matching modifiers an operand can always
 * have such a line, but the other operands of that chain do not line up with it.
 */
function stackedOperands(
  measurer: Measurer,
  parent: Expr,
  parts: readonly Part[],
): ReadonlySet<Expr> | undefined {
  if (parent.kind !== "chain") return undefined;
  const matched = parent.links.filter(hasMatching);
  if (matched.length > 0 && !isParallelPair(parent))
    return new Set(matched.map((link) => link.operand));
  // A tighter chain can be a stack itself, so its length is no obstacle.
  const isStack = parts.every(
    (part) =>
      part.core.kind === "chain" ||
      fitsStack(measurer, part) ||
      !isOverLimit(measurer, part, parent),
  );
  return isStack ? new Set(childrenOf(parent)) : undefined;
}

/** Two mirrors line up even around matching modifiers. */
function isParallelPair({ first, links }: Chain): boolean {
  const [link, another] = links;
  return link !== undefined && !another && haveSameOpening(first, link.operand);
}

const fitsStack = (measurer: Measurer, { node, core }: Part): boolean =>
  core.kind !== "chain" &&
  !measurer.holdsComment(core) &&
  !isConditionList(withoutParens(core)) &&
  measurer.lengthOf(node) <= measurer.limits.stacked;

/** `a or vector(0)` does not count: it is an idiom for one value. */
const isConditionList = (node: Expr): boolean =>
  node.kind === "chain" &&
  isSetChain(node) &&
  !node.links.every((link) => isVectorCall(link.operand));

const isVectorCall = (node: Expr): boolean =>
  node.kind === "call" && functionNameOf(node) === "vector";
