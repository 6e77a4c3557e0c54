import { childrenOf, withoutSignOrSuffix, type Expr, type List, type Matcher } from "../../tree.js";
import { isConstant } from "../constants.js";
import type { Measurer } from "./measurer.js";
import { partOf } from "./parts.js";

/**
 * Returns true for one selector that is wrapped only in parentheses, calls and aggregations without
 * `by` or `without`, such as `sum(rate(a[5m]))`. Any other arguments must be numbers.
 * `docs/style.md` calls this a series, and gives it a higher length limit.
 */
export function isWrappedSelector(measurer: Measurer, node: Expr): boolean {
  const core = withoutSignOrSuffix(node);
  if (core.kind === "selector") return true;
  if (core.kind === "paren") return isWrappedSelector(measurer, partOf(measurer, core.expr).core);
  if (!isUngroupedCall(core)) return false;
  const [only, another] = childrenOf(core).filter((child) => !isNumeric(child));
  return only !== undefined && another === undefined && isWrappedSelector(measurer, only);
}

const isNumeric = (node: Expr): boolean => node.kind !== "string" && isConstant(node);

export const isGrouped = (node: Expr): boolean =>
  node.kind === "aggregation" && node.grouping !== undefined;

const isUngroupedCall = (node: Expr): boolean =>
  node.kind === "call" || (node.kind === "aggregation" && !node.grouping);

/** Returns the single argument of a call or an ungrouped aggregation; otherwise undefined. */
export function onlyArgumentOf(node: Expr): Expr | undefined {
  const args = isUngroupedCall(node) ? childrenOf(node) : [];
  return args.length === 1 ? args[0] : undefined;
}

/**
 * Returns the matchers of a selector, or of a call whose only argument is a selector. Such a node
 * breaks inside its braces only. Returns undefined for other nodes, and when there is a comment.
 */
export function matchersOf(measurer: Measurer, node: Expr): List<Matcher> | undefined {
  const selector = withoutSignOrSuffix(onlyArgumentOf(node) ?? node);
  if (selector.kind !== "selector" || measurer.holdsComment(node)) return undefined;
  return selector.matchers?.items.length ? selector.matchers : undefined;
}
