import { SourceError } from "../../../text/diagnostic.js";
import { exceedsBytes } from "../../../text/limits.js";
import { orderedMatchers } from "../absent.js";
import { signedValue } from "../literals.js";
import { hasUnknownPrecedence, isPowerChain } from "../precedence.js";
import { spell } from "../tokens.js";
import {
  functionNameOf,
  nodesOfKind,
  withoutModifiers,
  type Chain,
  type Expr,
  type Modifier,
  type Query,
} from "../tree.js";
import {
  withoutPlusOnInf,
  printAggregator,
  printLine,
  printModifiers,
  printOperator,
  printRange,
} from "./promtool-line.js";

/** Prometheus breaks a node above this length, not counting indentation. It is not configurable. */
const WIDTH = 100;

/** Limits a chain's length: each operator adds a level of indentation, so output is quadratic. */
const MAX_LEVEL = 1000;

/**
 * Returns false when the promtool style would damage the query. Prometheus's printer drops
 * comments, sorts the matchers of `absent`, and can change how many of the following operators an
 * `offset` takes in.
 */
export function isSafeInPromtoolStyle(query: Query): boolean {
  const { source, expr, comments } = query;
  const swallowsOperator = (node: Modifier): boolean =>
    printModifiers(node).includes(" offset (") && /^\s*[-+*/%^]/.test(source.slice(node.end));
  const hasTwoSigns = ({ value }: Modifier): boolean => !!value && /^[-+]{2}/.test(spell(value));
  return (
    comments.length === 0 &&
    !hasUnknownPrecedence(query) &&
    nodesOfKind(expr, "call").every((call) => orderedMatchers(call).length === 0) &&
    !nodesOfKind(expr, "modifier").some((node) => swallowsOperator(node) || hasTwoSigns(node))
  );
}

/** Prints an expression as `promtool promql format` does. */
export const printPromtool = (expr: Expr): string => print(expr, 0);

const indentation = (level: number): string => "  ".repeat(level);

function print(node: Expr, level: number): string {
  const indent = indentation(level);
  const line = printLine(node);
  const fits = !exceedsBytes(line, WIDTH);
  const subject = withoutModifiers(node);
  if (subject.kind === "range" && subject.colon) {
    // Prometheus does not indent a subquery that fits on one line, and this style copies that.
    if (fits) return line;
    const modifiers = node.kind === "modifier" ? printModifiers(node) : "";
    return print(subject.expr, level) + printRange(subject) + modifiers;
  }
  if (fits) return indent + line;

  const bracket = (head: string, items: readonly Expr[]): string =>
    `${indent}${head}(\n${items.map((item) => print(item, level + 1)).join(",\n")}\n${indent})`;
  switch (node.kind) {
    case "chain":
      return printChain(node, level);
    case "unary":
      if (signedValue(node) !== undefined) return indent + line;
      return indent + node.sign.text + print(node.expr, level).trimStart();
    case "paren":
      return bracket("", [node.expr]);
    case "call":
      return bracket(functionNameOf(node), node.args.items);
    case "aggregation":
      return bracket(printAggregator(node), node.args.items);
    default:
      return indent + line;
  }
}

/** Splits a chain at the operator that is evaluated last, as Prometheus's binary tree does. */
function printChain(chain: Chain, level: number): string {
  if (level + chain.links.length > MAX_LEVEL) {
    const message = `the promtool style cannot indent a chain of more than ${MAX_LEVEL} operators`;
    throw new SourceError(message, chain, "limit");
  }
  const join = (first: Expr, links: Chain["links"]): Expr =>
    links.length === 0 ? first : { ...chain, first, links };
  const at = isPowerChain(chain) ? 0 : chain.links.length - 1;
  const link = chain.links[at];
  if (!link) return print(chain.first, level);
  const left = print(join(chain.first, chain.links.slice(0, at)), level + 1);
  return [
    isPowerChain(chain) ? withoutPlusOnInf(chain.first, left) : left,
    indentation(level) + printOperator(link),
    print(join(link.operand, chain.links.slice(at + 1)), level + 1),
  ].join("\n");
}
