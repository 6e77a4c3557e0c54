import { builders } from "prettier/doc";
import { isSetChain } from "../../precedence.js";
import { spell } from "../../tokens.js";
import {
  firstToken,
  operandsOf,
  withoutSignOrSuffix,
  type Chain,
  type Expr,
  type Link,
} from "../../tree.js";
import { isConstant } from "../constants.js";
import {
  printGap,
  hasComments,
  indentBy,
  unbroken,
  type Context,
  type Doc,
  type Layout,
} from "../context.js";
import { hasMatching, isBareOperator, printOperator } from "../links.js";

const { group, indent, line } = builders;

/** Creates edition 1's layout, which breaks a node when it does not fit the rest of its line. */
export const createLayout1 = (): Layout => ({
  staysWhole: () => false,
  styleOf: () => "as-needed",
  printChain,
});

/** Prints a chain of binary operators. If it breaks, they are indented by `depth` levels. */
function printChain(context: Context, chain: Chain, depth = 0): Doc {
  const subject = findSubject(context, chain);
  if (subject) return printAroundSubject(context, chain, subject);

  const first = printOperand(context, chain.first, depth + (isSetChain(chain) ? 1 : 0));
  let onlyConstantsSoFar = isConstant(chain.first) && !isConstant(chain);
  const links = chain.links.map((link, index) => {
    // A leading constant is never left alone on a line: `100 * a` stays together in `100 * a / b`.
    const staysOnLine = onlyConstantsSoFar && index < 3 && !hasComments(context, link.operator);
    onlyConstantsSoFar = staysOnLine && isConstant(link.operand);
    return staysOnLine
      ? printLink(context, link, " ", depth + 1)
      : indentBy(depth, printLink(context, link, line, 1));
  });
  return group([first, links]);
}

const printOperand = (context: Context, node: Expr, depth: number): Doc =>
  node.kind === "chain" ? printChain(context, node, depth) : context.print(node);

function printLink(context: Context, link: Link, separator: Doc, depth: number): Doc {
  const { operand } = link;
  const start = firstToken(operand);
  const operator = printOperator(context, link, separator);
  const staysBeside = !hasMatching(link) || opensWithParen(context, operand);
  if (staysBeside && !hasComments(context, start)) {
    return [operator, " ", printOperand(context, operand, depth)];
  }
  return [
    operator,
    group(indent([printGap(context, start, line), printOperand(context, operand, 0)])),
  ];
}

function opensWithParen(context: Context, node: Expr): boolean {
  const subject = node.kind === "chain" ? findSubject(context, node) : node;
  return subject?.kind === "paren" && subject.start === node.start;
}

function canBreakInside(node: Expr): boolean {
  const core = withoutSignOrSuffix(node);
  if (core.kind === "selector") return (core.matchers?.items.length ?? 0) > 0;
  return core.kind === "paren" || core.kind === "call" || core.kind === "aggregation";
}

/**
 * Returns a chain's only non-constant operand, such as `sum(…)` in `100 * sum(…) > 5`, if it has
 * brackets to break in and the constants are short enough to stay beside those brackets.
 */
function findSubject(context: Context, chain: Chain): Expr | undefined {
  const subjects: Expr[] = [];
  let constantsWidth = 0;
  const collect = (node: Expr): boolean => {
    if (node.kind === "chain") {
      return (
        node.links.every((link) => isBareOperator(context.placement, link)) &&
        operandsOf(node).every(collect)
      );
    }
    if (!isConstant(node)) return subjects.push(node) === 1 && canBreakInside(node);
    constantsWidth += spell(node).length + " * ".length;
    return constantsWidth <= Math.max(context.width / 2, 50);
  };
  return collect(chain) ? subjects[0] : undefined;
}

function printAroundSubject(context: Context, node: Expr, subject: Expr): Doc {
  if (node === subject) return context.print(node);
  if (node.kind !== "chain") return unbroken(context.print(node));
  const links = node.links.map((link) => [
    printOperator(context, link, " "),
    printGap(context, firstToken(link.operand), " "),
    printAroundSubject(context, link.operand, subject),
  ]);
  return [printAroundSubject(context, node.first, subject), links];
}
