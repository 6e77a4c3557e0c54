import type { ProblemKind } from "../../editions.js";
import { isAbsent } from "../../languages/promql/absent.js";
import { outputsOf } from "../../analysis/labels/outputs.js";
import { foldChain } from "../../languages/promql/operations.js";
import { childrenOf, keywordOf, type Expr, type Link } from "../../languages/promql/tree.js";
import type { Span } from "../../text/edits.js";

/** A part of a query that cannot do what it is there for. */
export interface ImpossiblePart {
  readonly at: Span;
  readonly message: string;
  readonly firstMessage?: string;
  readonly kind: ProblemKind;
  /** The expression or the operation that it leaves without a result, whatever the data. */
  readonly empties?: Expr | Link | undefined;
}

/** The dead ends because of which the whole query returns nothing. None if it can return something. */
export function causesOfEmptiness(root: Expr, parts: ImpossiblePart[]): Set<ImpossiblePart> {
  const byEmptied = new Map(parts.map((part) => [part.empties, [part]]));
  const causesAt = (node: Expr | Link): ImpossiblePart[] => byEmptied.get(node) ?? [];

  const causesIn = (node: Expr): ImpossiblePart[] => {
    // These two have a result even where their input has none.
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
