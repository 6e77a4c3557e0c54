import { childrenOf, type Expr, type List, type Matcher } from "../../tree.js";
import { isConstant } from "../constants.js";
import { partOf, withoutSignOrSuffix } from "./parts.js";
import { spanFromTo, type Measurer } from "./measurer.js";

/**
 * A series is one selector with nothing around it but parentheses, calls and aggregations without
 * `by` or `without`, and the numbers in those. It reads as one word, so it breaks late.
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

/** The argument of a call that has no other. */
export function onlyArgumentOf(node: Expr): Expr | undefined {
  const args = isUngroupedCall(node) ? childrenOf(node) : [];
  return args.length === 1 ? args[0] : undefined;
}

/**
 * The matchers in which a node breaks: those of a selector, also where it is the only argument of
 * a call. That call stays closed around it, unless it holds a comment.
 */
export function matchersOf(measurer: Measurer, node: Expr): List<Matcher> | undefined {
  const selector = withoutSignOrSuffix(onlyArgumentOf(node) ?? node);
  if (selector.kind !== "selector" || measurer.holdsComment(node)) return undefined;
  return selector.matchers?.items.length ? selector.matchers : undefined;
}

export function matchersFitOneLine(measurer: Measurer, { open, close }: List<Matcher>): boolean {
  return measurer.lengthOf(spanFromTo(open, close)) - "{}".length <= measurer.limits.line;
}
