import { isSetChain } from "../../precedence.js";
import { operandsOf, type Chain, type Expr } from "../../tree.js";
import { isConstant } from "../constants.js";
import { isBareOperator } from "../links.js";
import { spanFromTo, type Measurer } from "./measurer.js";

/**
 * An operand or an argument. Its constants, sign, range and modifiers count towards its length,
 * but what breaks is the core in their midst: in `100 * -sum(a)[5m:] > 1`, that is `sum(a)`.
 */
export interface Part {
  readonly node: Expr;
  readonly core: Expr;
  /** The nodes around the core, from the outside in. */
  readonly wrappers: readonly Expr[];
}

export function partOf(measurer: Measurer, node: Expr): Part {
  const wrappers: Expr[] = [];
  let core = node;
  let constantsLength = 0;
  for (let inner = unwrap(measurer, core); inner; inner = unwrap(measurer, core)) {
    if (core.kind === "chain")
      constantsLength += measurer.lengthOf(core) - measurer.lengthOf(inner);
    if (constantsLength > MAX_CONSTANTS_LENGTH) break;
    wrappers.push(core);
    core = inner;
  }
  return { node, core, wrappers };
}

function unwrap(measurer: Measurer, node: Expr): Expr | undefined {
  return node.kind === "chain" ? operandAmongConstants(measurer, node) : insideSignOrSuffix(node);
}

/** What a sign, a range or a modifier applies to. */
const insideSignOrSuffix = (node: Expr): Expr | undefined =>
  node.kind === "unary" || node.kind === "range" || node.kind === "modifier"
    ? node.expr
    : undefined;

/** The node without its sign, range and modifiers. */
export function withoutSignOrSuffix(node: Expr): Expr {
  const inner = insideSignOrSuffix(node);
  return inner ? withoutSignOrSuffix(inner) : node;
}

/** How much constants may add to a line, with their operators, at any width. */
export const MAX_CONSTANTS_LENGTH = 50;

/** Constants of up to this length, such as ` > 0.05`, are not worth a line of their own. */
const SHORT_CONSTANTS_LENGTH = 10;

/** The chain's only operand that is no constant, if the constants may stay beside it. */
function operandAmongConstants(measurer: Measurer, chain: Chain): Expr | undefined {
  if (isSetChain(chain)) return undefined;
  if (!chain.links.every((link) => isBareOperator(measurer.placement, link))) return undefined;
  const others = operandsOf(chain).filter((operand) => !isConstant(operand));
  return others.length === 1 ? others[0] : undefined;
}

/** The length of the constants at the node's end, if they are worth a line; otherwise 0. */
export function movableConstantsLength(measurer: Measurer, node: Expr): number {
  const operand = node.kind === "chain" ? operandAmongConstants(measurer, node) : undefined;
  if (!operand) return 0;
  const length = measurer.lengthOf(node) - measurer.lengthOf(spanFromTo(node, operand));
  return length > SHORT_CONSTANTS_LENGTH ? length : 0;
}
