import { keywordOf, type Link } from "../tree.js";
import { concat, printGap, printToken, unbroken, type Context, type Doc } from "./context.js";
import { printArguments, printClause } from "./node.js";
import type { Placement } from "./place-comments.js";

export const hasMatching = (link: Link): boolean =>
  link.matching !== undefined || link.fills.length > 0;

/** Returns true when an operator has no matching or fill modifier, and no comment before it. */
export const isBareOperator = (placement: Placement, link: Link): boolean =>
  !hasMatching(link) && placement.commentsBefore(link.operator).length === 0;

/** Prints an operator and its modifiers, preceded by its comments or else by `separator`. */
export const printOperator = (context: Context, link: Link, separator: Doc): Doc =>
  concat(printGap(context, link.operator, separator), printOperatorAlone(context, link));

export function printOperatorAlone(context: Context, link: Link): Doc {
  return [
    keywordOf(link.operator),
    link.bool ? printToken(context, link.bool, " ", "bool") : "",
    printClause(context, link.matching),
    printClause(context, link.group),
    ...link.fills.map(({ keyword, value }) => [
      printToken(context, keyword, " ", keywordOf(keyword)),
      printGap(context, value.open, " "),
      unbroken(printArguments(context, value)),
    ]),
  ].reduce(concat);
}
