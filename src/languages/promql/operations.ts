import type { Span } from "../../text/edits.js";
import { nameValue } from "./literals.js";
import { isPowerChain } from "./precedence.js";
import { keywordOf, type Chain, type Clause, type Expr, type Link } from "./tree.js";

export interface Side<T> extends Span {
  readonly value: T;
}

/** Reduces a chain of binary operations in evaluation order: left first, but right for `^`. */
export function foldChain<T>(
  chain: Chain,
  evaluate: (operand: Expr) => T,
  combine: (left: Side<T>, link: Link, right: Side<T>) => T,
): T {
  const side = (node: Expr): Side<T> => ({
    value: evaluate(node),
    start: node.start,
    end: node.end,
  });
  const join = (left: Side<T>, link: Link, right: Side<T>): Side<T> => {
    return { value: combine(left, link, right), start: left.start, end: right.end };
  };
  const { first, links } = chain;
  const last = links.at(-1);
  if (!last || !isPowerChain(chain))
    return links.reduce((left, link) => join(left, link, side(link.operand)), side(first)).value;
  return links.reduceRight(
    (right, link, i) => join(side(links[i - 1]?.operand ?? first), link, right),
    side(last.operand),
  ).value;
}

export const labelsOf = (clause: Clause | undefined): string[] =>
  clause?.labels?.items.map(nameValue) ?? [];

export const hasKeyword = (clause: Clause | undefined, keyword: string): boolean =>
  clause !== undefined && keywordOf(clause.keyword) === keyword;

export const COMPARISONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
