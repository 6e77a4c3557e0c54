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

/** Prometheus measures a node without its indentation, and has no setting for the width. */
const WIDTH = 100;

/** Each operator of a chain indents all before it, so the output grows with the square. */
const MAX_LEVEL = 1000;

/**
 * Prometheus's printer drops comments, sorts matchers even where their order counts, and can change
 * where an offset ends: one that opens with a parenthesis or two signs takes in the operators behind it.
 */
export function suitsPromtool(query: Query): boolean {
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

/** What `promtool promql format` prints. */
export const printPromtool = (expr: Expr): string => print(expr, 0);

const indentation = (level: number): string => "  ".repeat(level);

function print(node: Expr, level: number): string {
  const indent = indentation(level);
  const line = printLine(node);
  const fits = !exceedsBytes(line, WIDTH);
  const subject = withoutModifiers(node);
  if (subject.kind === "range" && subject.colon) {
    // Prometheus forgets to indent a subquery that fits.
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

/** Prometheus's tree is binary: the chain is split at the operator that it evaluates last. */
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
