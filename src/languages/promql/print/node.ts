import {
  firstToken,
  functionNameOf,
  keywordOf,
  type Aggregation,
  type Expr,
  type Range,
  type Selector,
} from "../tree.js";
import {
  concat,
  printGap,
  hasComments,
  itemsOf,
  printAfter,
  printBrackets,
  printToken,
  unbroken,
  type Context,
  type Doc,
} from "./context.js";
import { printArguments, printClause, printMatchers } from "./lists.js";
import { printPieces } from "./pieces.js";

/** Prints one node. Children go through `context.print`, which lets a dialect print its own. */
export function printNode(context: Context, node: Expr): Doc {
  switch (node.kind) {
    case "number":
    case "string":
      return node.token.text;
    case "chain":
      return context.layout.printChain(context, node);
    case "unary":
      return [node.sign.text, printAfter(context, "", node.expr)];
    case "paren":
      return printBrackets(context, node, itemsOf(context, [node.expr]));
    case "selector":
      return printSelector(context, node);
    case "call":
      return [
        concat(functionNameOf(node), printGap(context, node.args.open, "")),
        printArguments(context, node.args),
      ];
    case "aggregation":
      return printAggregation(context, node);
    case "range":
      return concat(context.print(node.expr), printRangeBrackets(context, node));
    case "modifier":
      return [
        context.print(node.expr),
        printToken(context, node.keyword, " ", keywordOf(node.keyword)),
        node.value ? unbroken(printAfter(context, " ", node.value)) : "",
      ];
    case "dialect":
      return printPieces(context, node);
  }
}

function printSelector(context: Context, { name, matchers }: Selector): Doc {
  if (!matchers) return name?.text ?? "";
  const braces = printMatchers(context, matchers);
  if (!name) return braces;
  return concat(concat(name.text, printGap(context, matchers.open, "")), braces);
}

function printAggregation(context: Context, node: Aggregation): Doc {
  const grouping = printClause(context, node.grouping);
  const staysLast = node.isGroupingFixed ?? context.placement.keepsGroupingLast(node);
  const groupsFirst = node.grouping && !staysLast;
  const beforeArgs = printGap(context, node.args.open, groupsFirst ? " " : "");
  const args = printArguments(context, node.args);
  const rest = groupsFirst ? [grouping, beforeArgs, args] : [beforeArgs, args, grouping];
  return rest.reduce(concat, functionNameOf(node));
}

function printRangeBrackets(context: Context, range: Range): Doc {
  const { open, duration, colon, step, close } = range;
  const inside = [
    context.print(duration),
    colon ? printToken(context, colon, "") : "",
    step ? printAfter(context, "", step) : "",
  ].reduce(concat);
  const first = firstToken(duration);
  const isPlainText =
    typeof inside === "string" && !hasComments(context, first) && !hasComments(context, close);
  const brackets = isPlainText
    ? `[${inside}]`
    : unbroken(printBrackets(context, range, [{ first, doc: inside }]));
  return concat(printGap(context, open, ""), brackets);
}
