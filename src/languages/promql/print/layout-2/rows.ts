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

/** This is a broken chain, divided into the lines that start at the same indentation. */
export interface Rows {
  readonly first: Expr;
  /** These operators and operands continue the line on which the first operand ends. */
  readonly leading: readonly Link[];
  /** Each row holds the operators and operands of one further line, which starts at an operator. */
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

/** Returns true when `link` joins `row` and starts no new line. `first` is the first operand. */
function continuesRow(
  context: ChainContext,
  first: Expr,
  row: readonly Link[],
  link: Link,
): boolean {
  if (!isBareOperator(context.placement, link)) return false;
  const last = row.at(-1);
  if (!isConstant(link.operand)) {
    // Two operands in broken parentheses share the line between them, as in `) / (`.
    return [last?.operand ?? first, link.operand].every((each) => opensWithParen(context, each));
  }
  const subjectAt = row.findLastIndex(({ operand }) => !isConstant(operand));
  const constants = spanFromTo((row[subjectAt + 1] ?? link).operator, link.operand);
  if (context.measurer.lengthOf(constants) > MAX_CONSTANTS_LENGTH) return false;
  const subject = row[subjectAt];
  // A constant joins a row that holds only constants, as in `* 100 > 5`.
  if (!subject) return last !== undefined;
  // A constant may follow an operand in broken parentheses, as in `) > 5`. After a call's closing
  // bracket, the constant would seem to apply to that call alone.
  return opensWithParen(context, subject.operand);
}

/** Appends a row like `* 100 > 5` to the row above, when its constant scales that row's operand. */
function withFactorsMovedUp(context: ChainContext, first: Expr, rows: readonly Link[][]): Link[][] {
  const joined: Link[][] = [];
  for (const row of rows) {
    const above = joined.at(-1);
    const subject = above?.at(-1);
    // Below two operands that open alike, `* 100 > 5` keeps its own row, so both also end alike.
    const keepsRow = !subject || (row.length > 1 && haveSameOpening(first, subject.operand));
    if (!keepsRow && scalesOperand(context, subject, row)) above?.push(...row);
    else joined.push(row);
  }
  return joined;
}

/** Returns true when `row`, such as `* 100 > 5`, may share a line with `subject`, such as `/ b`. */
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
 * Returns the links on a chain's first line: one operand and the constants around it, as in `100 *
 * a / 8`. Constants that end the chain are left out, since they apply to all lines above.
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

/** Merges a broken first operand into its chain, so `/` and `>` in `a / b > c` share a column. */
function flatten(context: ChainContext, chain: Chain): Pick<Chain, "first" | "links"> {
  const { first, links } = chain;
  if (isSetChain(chain) || first.kind !== "chain" || !context.breaks.isSplit(first)) return chain;
  const inner = flatten(context, first);
  return { first: inner.first, links: [...inner.links, ...links] };
}

/** Returns true when the node breaks inside its brackets, and at no operator outside them. */
export const isOpen = ({ breaks }: ChainContext, node: Expr): boolean =>
  !breaks.staysWhole(node) && !breaks.isSplit(node);

/** Returns true when the node breaks inside parentheses that start it, so its first line is `(`. */
export function opensWithParen(context: ChainContext, node: Expr): boolean {
  if (!isOpen(context, node)) return false;
  const { core } = partOf(context.measurer, node);
  return core.kind === "paren" && core.start === node.start;
}

/** Returns true when the node's first line ends in an opening bracket. */
export function beginsOpen(context: ChainContext, node: Expr): boolean {
  if (node.kind !== "chain" || !context.breaks.isSplit(node)) return isOpen(context, node);
  const { first, leading } = rowsOf(context, node);
  return [first, ...leading.map((link) => link.operand)].some((each) => beginsOpen(context, each));
}

/**
 * Returns true for a block: a chain whose first line ends in an opening bracket, and that has more
 * operators below the closing bracket. Those operators must not be indented past that bracket.
 */
export const isBlock = (context: ChainContext, node: Expr): boolean =>
  node.kind === "chain" &&
  context.breaks.isSplit(node) &&
  beginsOpen(context, node) &&
  rowsOf(context, node).rows.length > 0;
