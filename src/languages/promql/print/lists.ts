import { builders } from "prettier/doc";
import { addedLabels } from "../tokens.js";
import { keywordOf, type Clause, type Expr, type List, type Matcher, type Token } from "../tree.js";
import {
  concat,
  printGap,
  hasComments,
  itemOfToken,
  itemsOf,
  joinItems,
  printAfter,
  printBrackets,
  printToken,
  type Context,
  type Doc,
} from "./context.js";

const { fill, group, line } = builders;

const isLiteral = (node: Expr): boolean =>
  node.kind === "unary" ? isLiteral(node.expr) : node.kind === "number" || node.kind === "string";

/** Prints a call's arguments. Trailing literals, as in `label_replace`, try to share a line. */
export function printArguments(context: Context, args: List<Expr>): Doc {
  const items = itemsOf(context, args.items);
  const literals = items.splice(args.items.findLastIndex((arg) => !isLiteral(arg)) + 1);
  if (literals[0]) items.push({ ...literals[0], doc: group(joinItems(context, literals)) });
  return printBrackets(context, args, items);
}

export function printMatchers(context: Context, matchers: List<Matcher>): Doc {
  const items = matchers.items.map(({ name, operator, value }) => {
    const rest = [operator, value].map((token) => (token ? printToken(context, token, "") : ""));
    return { first: name, doc: rest.reduce(concat, name.text) };
  });
  return printBrackets(context, matchers, items);
}

/** Prints a clause such as ` by (job)` or ` on (job)`, including the space before it. */
export function printClause(context: Context, clause: Clause | undefined): Doc {
  if (!clause) return "";
  const { keyword, labels, suffix } = clause;
  return [
    printToken(context, keyword, " ", keywordOf(keyword)),
    labels ? printGap(context, labels.open, " ") : "",
    labels ? printLabels(context, labels) : addedLabels(clause),
    suffix ? printAfter(context, " ", suffix) : "",
  ].reduce(concat);
}

/** Prints a label list. A broken list wraps like prose, or has one label per line if commented. */
function printLabels(context: Context, labels: List<Token>): Doc {
  const { items, close } = labels;
  const isClosed = context.layout.styleOf(labels) === "closed";
  if (!items[0] || isClosed || [...items, close].some((token) => hasComments(context, token)))
    return printBrackets(context, labels, items.map(itemOfToken));
  const parts = items.flatMap(({ text }, i) => (i < items.length - 1 ? [`${text},`, line] : text));
  return printBrackets(context, labels, [{ first: items[0], doc: fill(parts) }]);
}
