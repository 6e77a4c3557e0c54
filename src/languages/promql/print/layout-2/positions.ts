import { firstToken, type Chain, type Expr, type Link } from "../../tree.js";
import { isConstant } from "../constants.js";
import { hasComments } from "../context.js";
import { hasMatching } from "../links.js";
import { haveSameOpening } from "./same-opening.js";
import { partOf } from "./parts.js";
import {
  beginsOpen,
  isBlock,
  isOpen,
  opensWithParen,
  type ChainContext,
  type Rows,
} from "./rows.js";
import { spanFromTo } from "./measurer.js";
import { isGrouped, matchersOf } from "./wrapped-selectors.js";

/** A right operand starts beside its operator, directly below it, or below it and indented. */
export type Position = "beside" | "below" | "indented";

/** Returns a function that positions each right operand. A chain's operands are placed alike. */
export function positionsIn(
  context: ChainContext,
  chain: Chain,
  { first, rows }: Rows,
  startsWithBlock: boolean,
): (link: Link) => Position {
  const { measurer } = context;
  const links = rows.flat();
  const chainBeginsOpen = beginsOpen(context, chain);
  const someGoBelowModifiers = links.some((link) => goesBelowModifiers(context, link));
  const isParallelPair = hasBrokenParallelPair(context, first, links);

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

/** Returns true when a chain's only two non-constant operands open alike, and both are broken. */
function hasBrokenParallelPair(context: ChainContext, first: Expr, links: Link[]): boolean {
  const [second, third] = links.map((link) => link.operand).filter((each) => !isConstant(each));
  if (!second || third) return false;
  return isOpen(context, first) && isOpen(context, second) && haveSameOpening(first, second);
}

/**
 * Returns true when a comment is printed on its own line above the link's operator. The operand
 * then stays beside the operator, close to that comment. Only the first comment can trail code.
 */
const hasCommentAbove = ({ placement }: ChainContext, { operator }: Link): boolean =>
  placement.commentsBefore(operator).some(({ ownLine }, index) => ownLine || index > 0);

/** Returns true when the operand must start on the line below its `on (…)` or `ignoring (…)`. */
function goesBelowModifiers(context: ChainContext, link: Link): boolean {
  const { breaks, measurer } = context;
  const { operator, operand } = link;
  if (!hasMatching(link) || startsWithParen(context, operand)) return false;
  if (!breaks.staysWhole(operand)) return true;
  // `on (a) sum by (b) (…)` is hard to read on one line, so such an operand moves down sooner.
  const hasLabels = isGrouped(partOf(measurer, operand).core);
  if (hasLabels && measurer.lengthOf(operand) > measurer.limits.short) return true;
  return measurer.lengthOf(spanFromTo(operator, operand)) > measurer.limits.withLabels;
}

/** Returns true when a broken node starts with a lone `(`, as does the chain `(…) / (…)`. */
function startsWithParen(context: ChainContext, node: Expr): boolean {
  if (node.kind !== "chain" || !context.breaks.isSplit(node)) return opensWithParen(context, node);
  return !isBlock(context, node) && startsWithParen(context, node.first);
}

/**
 * Returns true for two long one-line operands that open alike, or two long divided selectors. They
 * are printed in one column, with the operator alone on the line between them.
 */
export function isAlignedPair(context: ChainContext, { first, links }: Chain): boolean {
  const { breaks, measurer } = context;
  const [link, another] = links;
  if (!link || another || hasCommentAbove(context, link)) return false;
  // A `+` alone on a line would make a simple sum look like a fraction, so sums are not aligned.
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
