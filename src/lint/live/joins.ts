import { outputsOf } from "../../analysis/labels/outputs.js";
import { foldChain } from "../../languages/promql/operations.js";
import { isComparison } from "../../languages/promql/precedence.js";
import {
  childrenOf,
  keywordOf,
  type Expr,
  type Link,
  type Query,
} from "../../languages/promql/tree.js";
import { applyEdits, type Span } from "../../text/edits.js";

/** One side of a binary operation, with its thresholds removed: `a > 5` becomes `a`. */
export interface Operand {
  readonly text: string;
  readonly isVector: boolean;
  /** Whether the operand still filters its series by the data, as `topk` and `unless` do. */
  readonly isFiltered: boolean;
}

/** A binary operation that matches the series of two vectors by their labels, such as `a / b`. */
export interface Join extends Span {
  readonly left: Operand;
  readonly link: Link;
  readonly right: Operand;
}

/** Lists a query's operations that match two vectors, from the innermost to the outermost. */
export function joinsIn({ source, expr }: Query): Join[] {
  const joins: Join[] = [];

  const operandOf = (node: Expr): Operand => {
    if (node.kind !== "chain") {
      const children = childrenOf(node).map((child) => ({ child, ...operandOf(child) }));
      const edits = children.map(({ child, text }) => {
        return { start: child.start - node.start, end: child.end - node.start, text };
      });
      const picksSeries = node.kind === "aggregation" && node.args.items.length > 1;
      return {
        text: applyEdits(source.slice(node.start, node.end), edits),
        isVector: outputsOf(node).length > 0,
        isFiltered: picksSeries || children.some(({ isFiltered }) => isFiltered),
      };
    }
    return foldChain(node, operandOf, (leftSide, link, rightSide) => {
      const [left, right] = [leftSide.value, rightSide.value];
      const operator = keywordOf(link.operator);
      const compares = isComparison(link.operator) && !link.bool;
      if (compares && left.isVector !== right.isVector) return left.isVector ? left : right;
      const needsPairs = !["or", "unless"].includes(operator) && link.fills.length === 0;
      if (left.isVector && right.isVector && needsPairs)
        joins.push({ left, link, right, start: leftSide.start, end: rightSide.end });
      return {
        text: left.text + source.slice(leftSide.end, rightSide.start) + right.text,
        isVector: left.isVector || right.isVector,
        isFiltered: compares || operator === "unless" || left.isFiltered || right.isFiltered,
      };
    });
  };

  operandOf(expr);
  return joins;
}
