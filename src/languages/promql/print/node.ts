import { builders } from "prettier/doc";
import { addedLabels } from "../tokens.js";
import {
  firstToken,
  functionNameOf,
  isNode,
  keywordOf,
  type Aggregation,
  type Clause,
  type DialectNode,
  type Expr,
  type List,
  type Matcher,
  type Piece,
  type Range,
  type Selector,
  type Token,
} from "../tree.js";
import {
  concat,
  hasComments,
  itemOfToken,
  itemsOf,
  joinItems,
  printAfter,
  printBrackets,
  printGap,
  printToken,
  unbroken,
  type Context,
  type Doc,
} from "./context.js";

const { fill, group, indent, line } = builders;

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

const isLiteral = (node: Expr): boolean =>
  node.kind === "unary" ? isLiteral(node.expr) : node.kind === "number" || node.kind === "string";

/** Prints a call's arguments. Trailing literals, as in `label_replace`, try to share a line. */
export function printArguments(context: Context, args: List<Expr>): Doc {
  const items = itemsOf(context, args.items);
  const literals = items.splice(args.items.findLastIndex((arg) => !isLiteral(arg)) + 1);
  if (literals[0]) items.push({ ...literals[0], doc: group(joinItems(context, literals)) });
  return printBrackets(context, args, items);
}

function printMatchers(context: Context, matchers: List<Matcher>): Doc {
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

/** Prints a dialect node by its pieces: on one line, or broken at every piece with `mayBreak`. */
function printPieces(context: Context, { pieces }: DialectNode): Doc {
  const printContent = ({ content }: Piece): Doc =>
    isNode(content) ? context.print(content) : content.text;

  const printBeforePiece = ({ content, separator, mayBreak }: Piece): Doc => {
    const token = isNode(content) ? firstToken(content) : content;
    const space = separator === "" ? "" : " ";
    return [separator.trim(), printGap(context, token, mayBreak ? line : space)];
  };

  const [first, ...rest] = pieces;
  const others = rest.map((piece) => [printBeforePiece(piece), printContent(piece)]);
  return [first ? printContent(first) : "", group(indent(others))];
}
