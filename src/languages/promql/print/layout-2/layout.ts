import { builders } from "prettier/doc";
import {
  firstToken,
  operandsOf,
  type Chain,
  type Expr,
  type Link,
  type Query,
} from "../../tree.js";
import { isConstant } from "../constants.js";
import {
  concat,
  printGap,
  indentBy,
  printAfter,
  printComments,
  type Doc,
  type Layout,
} from "../context.js";
import { isBareOperator, printOperator, printOperatorAlone } from "../links.js";
import type { Placement } from "../place-comments.js";
import { Breaks } from "./breaks.js";
import { isAlignedPair, positionsIn, type Position } from "./positions.js";
import { isBlock, rowsOf, type ChainContext } from "./rows.js";
import { Measurer } from "./measurer.js";

const { hardline, indent } = builders;

/** Creates edition 2's layout, which breaks a node by its own length, whatever its column. */
export function createLayout2(query: Query, placement: Placement, width: number): Layout {
  const measurer = new Measurer(query, placement, width);
  const breaks = new Breaks(measurer, query.expr);
  return {
    staysWhole: (node) => breaks.staysWhole(node),
    styleOf: (brackets) => breaks.styleOf(brackets),
    printChain({ layout, print }, chain) {
      const context = { measurer, breaks, placement, width, layout, print };
      if (!breaks.isSplit(chain)) return printInOneRow(context, chain);
      return printRows(context, chain, { depth: 0, isOperand: false });
    },
  };
}

interface Nesting {
  /** The chain's operators are indented by this many levels. */
  readonly depth: number;
  readonly isOperand: boolean;
}

function printRows(context: ChainContext, chain: Chain, { depth, isOperand }: Nesting): Doc {
  const lines = rowsOf(context, chain);
  const { first, leading, rows } = lines;
  // A query's first line cannot be indented, so when the first operand is a block (see `isBlock`),
  // blank lines before the following operators set that operand apart.
  const startsWithBlock = isBlock(context, first);
  const hasBlankLines = startsWithBlock && !isOperand;
  // The second operand can line up with the first only when the operator is not indented.
  const linesUp = depth === 0 && isAlignedPair(context, chain);
  const positionOf = linesUp
    ? (): Position => "below"
    : positionsIn(context, chain, lines, startsWithBlock);

  const firstLine = [
    printOperand(context, first, startsWithBlock ? 0 : depth + 1),
    leading.map((link) => printLeading(context, link, depth)),
  ];
  const printLink = (link: Link, index: number): Doc => [
    index === 0 && hasBlankLines
      ? printAfterBlankLine(context, link)
      : printOperator(context, link, index === 0 ? hardline : " "),
    printAt(context, link.operand, positionOf(link)),
  ];
  const otherLines = rows.map((row) => row.map(printLink));
  return [firstLine, indentBy(depth, otherLines)];
}

/**
 * Prints a blank line, then the operator's comments and the operator. A comment that ends the
 * previous line of code stays above the blank line.
 */
function printAfterBlankLine(context: ChainContext, link: Link): Doc {
  const [comment] = context.placement.commentsBefore(link.operator);
  const blankLineAt = comment && !comment.ownLine ? 1 : 0;
  const above = printComments(context, link.operator).toSpliced(blankLineAt, 0, hardline);
  return [above, hardline, printOperatorAlone(context, link)];
}

function printOperand(context: ChainContext, node: Expr, depth: number): Doc {
  const isSplit = node.kind === "chain" && context.breaks.isSplit(node);
  return isSplit ? printRows(context, node, { depth, isOperand: true }) : context.print(node);
}

function printAt(context: ChainContext, operand: Expr, position: Position): Doc {
  if (position === "beside") return concat(" ", printOperand(context, operand, 1));
  const lines = [
    printGap(context, firstToken(operand), hardline),
    printOperand(context, operand, 0),
  ];
  return position === "indented" ? indent(lines) : lines;
}

/** Prints a chain with no line break at its operators. Its operands' brackets may still break. */
function printInOneRow(context: ChainContext, { first, links }: Chain): Doc {
  const rest = links.map((link) =>
    concat(printOperator(context, link, " "), printAfter(context, " ", link.operand)),
  );
  return [context.print(first), rest];
}

/**
 * Prints an operator and operand that continue a chain's first line. In `1 - (…) / x` with broken
 * parentheses, `/ x` stays beside the closing parenthesis, because `/` binds tighter than `-`.
 */
function printLeading(context: ChainContext, link: Link, depth: number): Doc {
  const { operand } = link;
  const operator = printOperator(context, link, " ");
  if (operand.kind !== "chain" || !isBlock(context, operand)) {
    return [operator, " ", printOperand(context, operand, depth + 1)];
  }
  return fitsOneRow(context, operand)
    ? [operator, " ", printInOneRow(context, operand)]
    : [operator, printAt(context, operand, "indented")];
}

/** Returns true for a chain of two non-constant operands that needs no break at an operator. */
function fitsOneRow({ breaks, placement }: ChainContext, chain: Chain): boolean {
  const operands = operandsOf(chain);
  return (
    chain.links.every((link) => isBareOperator(placement, link)) &&
    operands.filter((operand) => !isConstant(operand)).length === 2 &&
    !operands.some((operand) => breaks.isSplit(operand))
  );
}
