import { builders } from "prettier/doc";
import {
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
} from "../promql/print/context.js";
import { printNode as printPromQLNode } from "../promql/print/node.js";
import { firstToken, type Expr } from "../promql/tree.js";
import { asMetricsQL, type Definition, type ExtendedSelector, type With } from "./tree.js";

const { group, indent, line } = builders;

export function printNode(context: Context, node: Expr): Doc {
  const own = node.kind === "dialect" ? asMetricsQL(node) : undefined;
  switch (own?.type) {
    case "with":
      return printWith(context, own);
    case "definition":
      return printDefinition(context, own);
    case "tuple":
      return printBrackets(context, own.list, itemsOf(context, own.list.items), "as-needed");
    case "extended-selector":
      return printExtendedSelector(context, own);
    default:
      return printPromQLNode(context, node);
  }
}

/** Prints `WITH (…) body`. Two or more definitions each get a line, with the body below them. */
function printWith(context: Context, { keyword, definitions, body }: With): Doc {
  const items = itemsOf(context, definitions.items);
  const style = items.length > 1 ? "open" : "as-needed";
  const brackets = printBrackets(context, definitions, items, style);
  const head = [keyword.text, printGap(context, definitions.open, " "), brackets];
  return group([head, printAfter(context, line, body)]);
}

/** Prints `name = value`. A long value moves to the next line, unless its own brackets break. */
function printDefinition(context: Context, { name, parameters, equals, value }: Definition): Doc {
  const head: Doc[] = [name.text];
  if (parameters) {
    const names = printBrackets(
      context,
      parameters,
      parameters.items.map(itemOfToken),
      "as-needed",
    );
    head.push(printGap(context, parameters.open, ""), names);
  }
  head.push(printToken(context, equals, " "));
  const movesDown =
    value.kind === "chain" ||
    context.layout.staysWhole(value) ||
    hasComments(context, firstToken(value));
  return movesDown
    ? [head, group(indent(printAfter(context, line, value)))]
    : [head, " ", context.print(value)];
}

/** Prints a selector such as `{a="1" or b="2"}`. When it breaks, each `or` starts a line. */
function printExtendedSelector(context: Context, { name, sets }: ExtendedSelector): Doc {
  const alternatives = sets.items.map(({ or, filters }) => {
    const items = itemsOf(context, filters);
    const start = or &&
      items[0] && [printToken(context, or, line), printGap(context, items[0].first, " ")];
    return [start ?? "", group(joinItems(context, items))];
  });
  const first = sets.items[0]?.filters[0]?.name ?? sets.close;
  const braces = printBrackets(context, sets, [{ first, doc: alternatives }], "as-needed");
  return name ? [name.text, printGap(context, sets.open, ""), braces] : braces;
}
