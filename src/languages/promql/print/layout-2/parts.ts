import { isSetChain } from "../../precedence.js";
import { insideSignOrSuffix, operandsOf, type Chain, type Expr } from "../../tree.js";
import { isConstant } from "../constants.js";
import { isBareOperator } from "../links.js";
import { spanFromTo, type Measurer } from "./measurer.js";

/**
 * A part is an operand or an argument. Its constants, sign, range and modifiers count towards its
 * length, but only its core breaks: the core of `100 * -sum(a)[5m:] > 1` is `sum(a)`.
 */
export interface Part {
  readonly node: Expr;
  readonly core: Expr;
  /** Lists the nodes that enclose `core`, such as its sign or range, from the outermost inwards. */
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

const unwrap = (measurer: Measurer, node: Expr): Expr | undefined =>
  node.kind === "chain" ? operandAmongConstants(measurer, node) : insideSignOrSuffix(node);

/** Constants and their operators stay beside an operand up to this length, at any width. */
export const MAX_CONSTANTS_LENGTH = 50;

/** Trailing constants of up to this length, such as ` > 0.05`, never move to their own line. */
const SHORT_CONSTANTS_LENGTH = 10;

/** Returns the chain's only non-constant operand, unless an operator needs a line of its own. */
function operandAmongConstants(measurer: Measurer, chain: Chain): Expr | undefined {
  if (isSetChain(chain)) return undefined;
  if (!chain.links.every((link) => isBareOperator(measurer.placement, link))) return undefined;
  const others = operandsOf(chain).filter((operand) => !isConstant(operand));
  return others.length === 1 ? others[0] : undefined;
}

/** Returns the length of trailing constants like ` > 14.4 * 0.001`, or 0 if too short to move. */
export function movableConstantsLength(measurer: Measurer, node: Expr): number {
  const operand = node.kind === "chain" ? operandAmongConstants(measurer, node) : undefined;
  if (!operand) return 0;
  const length = measurer.lengthOf(node) - measurer.lengthOf(spanFromTo(node, operand));
  return length > SHORT_CONSTANTS_LENGTH ? length : 0;
}
