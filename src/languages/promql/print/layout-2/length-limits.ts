import { isSetChain } from "../../precedence.js";
import { childrenOf, functionNameOf, withoutParens, type Chain, type Expr } from "../../tree.js";
import { hasMatching } from "../links.js";
import { haveSameOpening } from "./same-opening.js";
import { movableConstantsLength, partOf, type Part } from "./parts.js";
import type { Measurer } from "./measurer.js";
import { isGrouped, isWrappedSelector } from "./wrapped-selectors.js";

// This file decides which length limit applies to which part, as the table in `docs/style.md` does.

/** A measured part is an operand or argument of a parent node that takes several lines. */
export interface MeasuredPart extends Part {
  readonly parent: Expr;
  /** This field is true when the part exceeds its own length limit, regardless of its siblings. */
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

/** Returns true for a form like `(sum(a) > 0)`, where a break would open two nested brackets. */
function isEnclosedThreshold(measurer: Measurer, node: Expr): boolean {
  if (node.kind !== "paren" || node.expr.kind !== "chain") return false;
  const { core } = partOf(measurer, node.expr);
  return core.kind === "call" || core.kind === "aggregation";
}

/** Returns true for an aggregation of a wrapped selector, such as `sum by (le) (rate(a[5m]))`. */
const aggregatesSelector = (measurer: Measurer, node: Expr): boolean =>
  childrenOf(node).every((argument) => isWrappedSelector(measurer, argument));

/**
 * Returns the operands that get the higher `stacked` limit, because each has a line to itself.
 * Those are all operands of a chain when none has to break, or else the ones after `on (…)` or
 * other matching modifiers.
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
  // An operand that is itself a chain can break into one line per operand, so it may be long.
  const isStack = parts.every(
    (part) =>
      part.core.kind === "chain" ||
      fitsStack(measurer, part) ||
      !isOverLimit(measurer, part, parent),
  );
  return isStack ? new Set(childrenOf(parent)) : undefined;
}

/** Returns true for a chain of exactly two operands that open alike, such as `sum(a) / sum(b)`. */
function isParallelPair({ first, links }: Chain): boolean {
  const [link, another] = links;
  return link !== undefined && !another && haveSameOpening(first, link.operand);
}

const fitsStack = (measurer: Measurer, { node, core }: Part): boolean =>
  core.kind !== "chain" &&
  !measurer.holdsComment(core) &&
  !isConditionList(withoutParens(core)) &&
  measurer.lengthOf(node) <= measurer.limits.stacked;

/** Returns true for a chain of `and`, `or` or `unless`, except the idiom `a or vector(0)`. */
const isConditionList = (node: Expr): boolean =>
  node.kind === "chain" &&
  isSetChain(node) &&
  !node.links.every((link) => isVectorCall(link.operand));

const isVectorCall = (node: Expr): boolean =>
  node.kind === "call" && functionNameOf(node) === "vector";
