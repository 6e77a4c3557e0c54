import type { ProblemKind } from "../../editions.js";
import { isAbsent } from "../../languages/promql/absent.js";
import { outputsOf } from "../../analysis/labels/outputs.js";
import { foldChain } from "../../languages/promql/operations.js";
import { childrenOf, keywordOf, type Expr, type Link } from "../../languages/promql/tree.js";
import type { Finding } from "../../text/diagnostic.js";

/** Describes a part of a query that can never have its intended effect, such as `count(a) == 0`. */
export interface ImpossiblePart extends Pick<Finding, "at" | "message" | "firstMessage"> {
  readonly kind: ProblemKind;
  /** This is the expression or operation that the fault leaves empty, whatever the data. */
  readonly empties?: Expr | Link | undefined;
}

/** Returns the impossible parts that make the whole query empty, or none if it can return a series. */
export function causesOfEmptiness(root: Expr, parts: ImpossiblePart[]): Set<ImpossiblePart> {
  const byEmptied = new Map(parts.map((part) => [part.empties, [part]]));
  const causesAt = (node: Expr | Link): ImpossiblePart[] => byEmptied.get(node) ?? [];

  const causesIn = (node: Expr): ImpossiblePart[] => {
    // A scalar and `absent()` have a result even when their input is empty.
    const isScalar = outputsOf(node).length === 0;
    if (isScalar || isAbsent(node)) return [];
    if (node.kind !== "chain") return [...causesAt(node), ...childrenOf(node).flatMap(causesIn)];
    return foldChain(node, causesIn, ({ value: left }, link, { value: right }) => {
      const operator = keywordOf(link.operator);
      const needsOneSide = operator === "or" || link.fills.length > 0;
      if (needsOneSide && (left.length === 0 || right.length === 0)) return [];
      return left.concat(causesAt(link), operator === "unless" ? [] : right);
    });
  };

  return new Set(causesIn(root));
}
