import { isComparison, isSetChain, precedenceOf } from "../../precedence.js";
import type { Chain, Expr, Link } from "../../tree.js";
import { isConstant } from "../constants.js";
import type { Context } from "../context.js";
import { hasMatching, isBareOperator } from "../links.js";
import type { Breaks } from "./breaks.js";
import { haveSameOpening } from "./same-opening.js";
import { MAX_CONSTANTS_LENGTH, partOf } from "./parts.js";
import { spanFromTo, type Measurer } from "./measurer.js";

export interface ChainContext extends Context {
  readonly measurer: Measurer;
  readonly breaks: Breaks;
}

/** A chain that breaks at its operators, as the lines that start at one indentation. */
interface Rows {
  readonly first: Expr;
  /** The links that go on where the first operand ends. */
  readonly leading: readonly Link[];
  /** Each row starts a line with its first operator. */
  readonly rows: readonly (readonly Link[])[];
}

export function rowsOf(context: ChainContext, chain: Chain): Rows {
  const { first, links } = flatten(context, chain);
  if (isSetChain(chain)) return { first, leading: [], rows: links.map((link) => [link]) };

  const leading = leadingLinks(context, first, links);
  const rows: Link[][] = [];
  for (const link of links.slice(leading.length)) {
    const row = rows.at(-1) ?? leading;
    if (continuesRow(context, first, row, link)) row.push(link);
    else rows.push([link]);
  }
  return { first, leading, rows: withFactorsMovedUp(context, first, rows) };
}

/** True if the link is not worth a line of its own. `first` is the chain's first operand. */
function continuesRow(
  context: ChainContext,
  first: Expr,
  row: readonly Link[],
  link: Link,
): boolean {
  if (!isBareOperator(context.placement, link)) return false;
  const last = row.at(-1);
  if (!isConstant(link.operand)) {
    // As in `) / (`.
    return [last?.operand ?? first, link.operand].every((each) => opensWithParen(context, each));
  }
  const subjectAt = row.findLastIndex(({ operand }) => !isConstant(operand));
  const constants = spanFromTo((row[subjectAt + 1] ?? link).operator, link.operand);
  if (context.measurer.lengthOf(constants) > MAX_CONSTANTS_LENGTH) return false;
  const subject = row[subjectAt];
  // As in `* 100 > 5`.
  if (!subject) return last !== undefined;
  // As in `) > 5`. Behind any other bracket, constants would seem to apply to that operand alone.
  return opensWithParen(context, subject.operand);
}

/** A row of constants moves up if it starts by scaling the operand above it. */
function withFactorsMovedUp(context: ChainContext, first: Expr, rows: readonly Link[][]): Link[][] {
  const joined: Link[][] = [];
  for (const row of rows) {
    const above = joined.at(-1);
    const subject = above?.at(-1);
    // Below two mirrors, a factor and its threshold keep their row, so that the two end sameAggregator.
    const keepsRow = !subject || (row.length > 1 && haveSameOpening(first, subject.operand));
    if (!keepsRow && scalesOperand(context, subject, row)) above?.push(...row);
    else joined.push(row);
  }
  return joined;
}

/** True for the `* 100 > 5` in `/ b * 100 > 5`. */
function scalesOperand(context: ChainContext, subject: Link, row: readonly Link[]): boolean {
  const { breaks, placement, measurer } = context;
  const [factor, last] = [row[0], row.at(-1)];
  if (!factor || !last) return false;
  return (
    isConstant(factor.operand) &&
    !isConstant(subject.operand) &&
    isBareOperator(placement, factor) &&
    precedenceOf(factor.operator) === precedenceOf(subject.operator) &&
    !isComparison(factor.operator) &&
    !hasMatching(subject) &&
    breaks.staysWhole(subject.operand) &&
    measurer.lengthOf(spanFromTo(subject.operator, last.operand)) <= measurer.limits.line
  );
}

/**
 * The first line takes one operand with the constants on both sides of it, as in `100 * a / 8`.
 * Constants at the chain's end are not among them, since they apply to all that is above.
 */
function leadingLinks(context: ChainContext, first: Expr, links: readonly Link[]): Link[] {
  const lastOperand = links.findLastIndex(({ operand }) => !isConstant(operand));
  const leading: Link[] = [];
  let subject = isConstant(first) ? undefined : first;
  for (const link of links.slice(0, lastOperand + 1)) {
    if (!isBareOperator(context.placement, link)) break;
    if (subject && (!isConstant(link.operand) || context.breaks.isSplit(subject))) break;
    if (!isConstant(link.operand)) subject = link.operand;
    const length = context.measurer.lengthOf(spanFromTo(first, link.operand));
    if (length - (subject ? context.measurer.lengthOf(subject) : 0) > MAX_CONSTANTS_LENGTH) break;
    leading.push(link);
  }
  return leading;
}

/** In `a / b > c`, both operators start in one column, as they evaluate from top to bottom. */
function flatten(context: ChainContext, chain: Chain): Pick<Chain, "first" | "links"> {
  const { first, links } = chain;
  if (isSetChain(chain) || first.kind !== "chain" || !context.breaks.isSplit(first)) return chain;
  const inner = flatten(context, first);
  return { first: inner.first, links: [...inner.links, ...links] };
}

/** True if the node breaks inside its brackets, and at no operator outside them. */
export const isOpen = ({ breaks }: ChainContext, node: Expr): boolean =>
  !breaks.staysWhole(node) && !breaks.isSplit(node);

/** True if the node is open, and its first line is only an opening parenthesis. */
export function opensWithParen(context: ChainContext, node: Expr): boolean {
  if (!isOpen(context, node)) return false;
  const { core } = partOf(context.measurer, node);
  return core.kind === "paren" && core.start === node.start;
}

/** True if the node's first line ends in an open bracket. */
export function beginsOpen(context: ChainContext, node: Expr): boolean {
  if (node.kind !== "chain" || !context.breaks.isSplit(node)) return isOpen(context, node);
  const { first, leading } = rowsOf(context, node);
  return [first, ...leading.map((link) => link.operand)].some((each) => beginsOpen(context, each));
}

/**
 * A block is a chain that begins with an open bracket and goes on below it. Its operators must not
 * be indented, or they would hang below a bracket that closes further left.
 */
export const isBlock = (context: ChainContext, node: Expr): boolean =>
  node.kind === "chain" &&
  context.breaks.isSplit(node) &&
  beginsOpen(context, node) &&
  rowsOf(context, node).rows.length > 0;
