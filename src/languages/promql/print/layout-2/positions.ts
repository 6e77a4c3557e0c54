import { firstToken, type Chain, type Expr, type Link } from "../../tree.js";
import { isConstant } from "../constants.js";
import { hasComments } from "../context.js";
import { hasMatching } from "../links.js";
import { haveSameOpening } from "./same-opening.js";
import { partOf } from "./parts.js";
import { beginsOpen, isBlock, isOpen, opensWithParen, rowsOf, type ChainContext } from "./rows.js";
import { spanFromTo } from "./measurer.js";
import { isGrouped, matchersOf } from "./wrapped-selectors.js";

/** Where a right operand starts, seen from its operator. */
export type Position = "beside" | "below" | "indented";

/** Decides once for all links of a chain, since a mix of positions reads badly. */
export function positionsIn(
  context: ChainContext,
  chain: Chain,
  links: readonly Link[],
  startsWithBlock: boolean,
): (link: Link) => Position {
  const { measurer } = context;
  const chainBeginsOpen = beginsOpen(context, chain);
  const someGoBelowModifiers = links.some((link) => goesBelowModifiers(context, link));
  const isParallelPair = hasBrokenParallelPair(context, chain, links);

  return (link) => {
    const { operand } = link;
    if (hasComments(context, firstToken(operand))) return "indented";
    if (isBlock(context, operand)) {
      return startsWithBlock && !hasMatching(link) ? "below" : "indented";
    }
    if (startsWithParen(context, operand)) return "beside";
    const linesUp = chainBeginsOpen && beginsOpen(context, operand);
    if (!hasMatching(link)) return linesUp && !hasCommentAbove(context, link) ? "below" : "beside";
    if (linesUp && matchersOf(measurer, partOf(measurer, operand).core)) return "below";
    if (isParallelPair && !isConstant(operand)) return "below";
    const follows = someGoBelowModifiers && measurer.lengthOf(operand) > measurer.limits.short;
    return follows || goesBelowModifiers(context, link) ? "indented" : "beside";
  };
}

/** True if the chain holds two broken operands that mirror each other, constants aside. */
function hasBrokenParallelPair(
  context: ChainContext,
  chain: Chain,
  links: readonly Link[],
): boolean {
  const { first } = rowsOf(context, chain);
  const [second, third] = links.map((link) => link.operand).filter((each) => !isConstant(each));
  if (!second || third) return false;
  return isOpen(context, first) && isOpen(context, second) && haveSameOpening(first, second);
}

/**
 * An operator alone on its line would part the comment above it from the operand. Only the first
 * comment can end a line of code; the others are printed on lines of their own.
 */
const hasCommentAbove = ({ placement }: ChainContext, { operator }: Link): boolean =>
  placement.commentsBefore(operator).some(({ ownLine }, index) => ownLine || index > 0);

/** True if the operand must go below its matching modifiers. */
function goesBelowModifiers(context: ChainContext, link: Link): boolean {
  const { breaks, measurer } = context;
  const { operator, operand } = link;
  if (!hasMatching(link) || startsWithParen(context, operand)) return false;
  if (!breaks.staysWhole(operand)) return true;
  // Two lists of labels in a row run together.
  const hasLabels = isGrouped(partOf(measurer, operand).core);
  if (hasLabels && measurer.lengthOf(operand) > measurer.limits.short) return true;
  return measurer.lengthOf(spanFromTo(operator, operand)) > measurer.limits.withLabels;
}

/** Also true for a chain such as `(…) / (…)` that has no row below its first. */
function startsWithParen(context: ChainContext, node: Expr): boolean {
  if (node.kind !== "chain" || !context.breaks.isSplit(node)) return opensWithParen(context, node);
  return !isBlock(context, node) && startsWithParen(context, node.first);
}

/** Two long operands that mirror each other start in one column, with the operator between them. */
export function isAlignedPair(context: ChainContext, { first, links }: Chain): boolean {
  const { breaks, measurer } = context;
  const [link, another] = links;
  if (!link || another || hasCommentAbove(context, link)) return false;
  // A lone plus gives a mere sum the weight of a fraction.
  if (link.operator.text === "+") return false;
  const isLongLine = (operand: Expr): boolean =>
    breaks.staysWhole(operand) &&
    partOf(measurer, operand).core.kind !== "chain" &&
    measurer.lengthOf(operand) > measurer.limits.sibling;
  const operands = [first, link.operand];
  const dividesSelectors =
    link.operator.text === "/" && operands.every((operand) => operand.kind === "selector");
  return operands.every(isLongLine) && (dividesSelectors || haveSameOpening(first, link.operand));
}
